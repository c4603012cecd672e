"""The preview's HTTP server. It listens on loopback, and answers only its own page."""

from __future__ import annotations

import contextlib
import errno
import json
import os
import socket
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from rhomblang.compiler.vocabulary import vocabulary
from rhomblang.errors import RhombError, Source
from rhomblang.formats.table import FORMATS
from rhomblang.language.source import is_own, locate, read_bytes
from rhomblang.serve.document import MAX_TEXT, MISSING, Conflict, Document, editable
from rhomblang.serve.workers import Workers, failure
from rhomblang.shipped import catalogue, entries

MAX_BODY = 2**21
MAX_PIXELS = 3000
_JOB_FIELDS: dict[str, tuple[str, ...]] = dict.fromkeys(
    ("picture", "tile", "sheet", "info", "check", "atlas", "classify", "sliders"), ()
)
_JOB_FIELDS |= {"motif": (), "edit": ("statement",), "download": ("format",)}
_PAGE_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def _json(data: Any, status: int = 200) -> Response:
    return Response(json.dumps(data), status, _HEADERS, "application/json")


def _only_own_page(app: ASGIApp, port: int) -> ASGIApp:
    """Answer only the server's own page.

    Another site can make a browser send requests here, but cannot forge these headers.
    """
    hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        foreign = host not in hosts or headers.get("origin", f"http://{host}") != f"http://{host}"
        if foreign or (scope["path"] != "/" and headers.get("sec-fetch-site", "none") not in ("none", "same-origin")):
            await JSONResponse(failure("this server answers only its own page"), 403)(scope, receive, send)
        else:
            await app(scope, receive, send)

    return guarded


async def _body(request: Request, fields: Sequence[str]) -> dict[str, Any]:
    """Return the request's JSON, in which these fields are strings."""
    too_large = HTTPException(413, f"the text is over the preview's limit of {MAX_TEXT >> 10} KiB")
    if request.headers.get("content-type", "").partition(";")[0] != "application/json":
        raise HTTPException(415, "the request must be JSON")
    data = bytearray()
    async for chunk in request.stream():
        data += chunk
        if len(data) > MAX_BODY:
            raise too_large
    try:
        body = json.loads(data)
    except (ValueError, RecursionError):
        raise HTTPException(400, "the request is not valid JSON") from None
    if not isinstance(body, dict) or not all(isinstance(body.get(field), str) for field in fields):
        raise HTTPException(400, f"the request needs {', '.join(fields)}")
    if any(len(body[field].encode(errors="replace")) > MAX_TEXT for field in fields):
        raise too_large
    return body


def _view(view: Any) -> dict[str, float] | None:
    if view is None:
        return None
    ranges = {"x": (-1e12, 1e12), "y": (-1e12, 1e12), "width": (0.001, 1e6), "height": (0.001, 1e6)}
    for key, (low, high) in ranges.items():
        value = view.get(key) if isinstance(view, dict) else None
        if not isinstance(value, int | float) or not low <= value <= high:
            raise HTTPException(400, f"the view's {key} must be a number from {low:g} to {high:g}")
    return {key: float(view[key]) for key in ranges}


class _Site:
    def __init__(self, file: str | None, overrides: Sequence[Source]) -> None:
        if file == "-":
            raise RhombError("serve needs a file, not standard input")
        path = locate(file or "penrose")
        # A shipped rule that was named, not given by its path, is only shown.
        self.document = Document(path, overrides) if file and is_own(file, path) else None
        self.opening = {"name": path.name, "text": editable(read_bytes(path), path.name, overrides)}
        self.page = {page.name: page.read_bytes() for page in (Path(__file__).parent / "page").iterdir()}
        self.rules = catalogue()
        self.thumbnails: dict[str, bytes] = {}

    async def asset(self, request: Request) -> Response:
        name = request.path_params.get("name", "index.html")
        if name not in self.page:
            raise HTTPException(404, "there is no such page")
        return Response(self.page[name], 200, _HEADERS, _PAGE_TYPES[Path(name).suffix])

    async def start(self, request: Request) -> Response:
        gallery = [{"name": e.name, "family": e.family, "about": e.about, "notes": e.comments} for e in entries()]
        lists = {"rules": list(self.rules), "gallery": gallery, "keys": vocabulary(), "formats": list(FORMATS)}
        return _json(self.opening | {"file": self.document is not None} | lists)

    async def thumbnail(self, request: Request) -> Response:
        if (path := self.rules.get(name := request.path_params["name"])) is None:
            raise HTTPException(404, "there is no such shipped rule")
        if name not in self.thumbnails:
            body = {"text": editable(read_bytes(path), path.name, ()), "name": name}
            result = await request.app.state.workers.run("thumbnail", body, request.is_disconnected)
            if "file" not in result:
                return _json(result)
            self.thumbnails[name] = result["file"]
        return Response(self.thumbnails[name], 200, _HEADERS, "image/png")

    async def rule(self, request: Request) -> Response:
        if (path := self.rules.get(request.path_params["name"])) is None:
            raise HTTPException(404, "there is no such shipped rule")
        return _json({"name": path.name, "text": editable(read_bytes(path), path.name, ())})

    async def file(self, request: Request) -> Response:
        if self.document is None:
            raise HTTPException(404, "the server was started without a file")
        if request.method != "PUT":
            if request.query_params.get("known") == (version := self.document.version()):
                return _json({})
            if version == MISSING:
                return _json(
                    failure(f"{self.document.path.name} is gone", "Save writes it again") | {"missing": MISSING}
                )
            return _json(self.document.read())
        body = await _body(request, ("text", "version"))
        try:
            return _json({"version": self.document.save(body["text"], body["version"])})
        except Conflict:
            return _json({"conflict": self.document.version()}, 409)

    async def job(self, request: Request) -> Response:
        name = request.path_params["name"]
        if name not in _JOB_FIELDS:
            raise HTTPException(404, "there is no such job")
        body = await _body(request, ("text", *_JOB_FIELDS[name]))
        if name == "download" and body["format"] not in FORMATS:
            raise HTTPException(400, f"the format must be one of {', '.join(FORMATS)}")
        if not all(
            isinstance(body.get(key, ""), str)
            for key in ("page", "edgeLength", "drawing", "wall", "frame", "photo", "svg")
        ):
            raise HTTPException(400, "the page, the lengths, the drawing and the photograph must be text")
        if not (type(pixels := body.get("pixels", 1)) is int and 0 < pixels <= MAX_PIXELS):
            raise HTTPException(400, f"pixels must be a whole number from 1 to {MAX_PIXELS}")
        body |= {"view": _view(body.get("view")), "name": str(body.get("name", "tiling"))[:200]}
        result = await request.app.state.workers.run(name, body, request.is_disconnected)
        if "file" in result:
            return Response(result["file"], 200, _HEADERS, FORMATS[body["format"]].media_type)
        return _json(result)

    def application(self) -> Starlette:
        async def refuse(request: Request, error: Exception) -> Response:
            if isinstance(error, RhombError):
                return _json(failure(error.diagnostics[0].message, error.diagnostics[0].hint))
            return _json(
                failure(getattr(error, "detail", "the request was cut short")), getattr(error, "status_code", 400)
            )

        routes = [
            Route("/", self.asset),
            Route("/{name}", self.asset),
            Route("/api/start", self.start),
            Route("/api/rules/{name}", self.rule),
            Route("/api/thumbnails/{name}", self.thumbnail),
            Route("/api/file", self.file, methods=["GET", "PUT"]),
            Route("/api/{name}", self.job, methods=["POST"]),
        ]
        app = Starlette(
            routes=routes, exception_handlers=dict.fromkeys((HTTPException, RhombError, ClientDisconnect), refuse)
        )
        app.state.workers = Workers()
        return app


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        reason = "it is already in use" if error.errno == errno.EADDRINUSE else os.strerror(error.errno or 0)
        raise RhombError(
            f"cannot listen on port {port}: {reason}", "choose another with --port, or 0 for any free one"
        ) from None


def serve(file: str | None, overrides: Sequence[Source], port: int, announce: Callable[[str], None]) -> None:
    site = _Site(file, overrides)
    with _listen(port) as listener:
        port = listener.getsockname()[1]
        app = _only_own_page(site.application(), port)
        config = uvicorn.Config(
            app, log_level="error", lifespan="off", ws="none", limit_concurrency=128, timeout_graceful_shutdown=1
        )
        with contextlib.suppress(KeyboardInterrupt):
            announce(f"http://127.0.0.1:{port}/")
            uvicorn.Server(config).run([listener])
