"""The studio's HTTP server. It listens on loopback, and answers only its own page."""

from __future__ import annotations

import contextlib
import errno
import hashlib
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
from rhomblang.serve.document import MISSING, Conflict, Document, editable
from rhomblang.serve.products import PRODUCTS
from rhomblang.serve.uploads import MAX_FILE, Uploads
from rhomblang.serve.vetting import bytes_in, job_in, json_in
from rhomblang.serve.workers import Workers, failure
from rhomblang.shipped import catalogue, entries, matching

_PAGE_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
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


class _Site:
    def __init__(self, file: str | None, overrides: Sequence[Source]) -> None:
        if file == "-":
            raise RhombError("serve needs a file, not standard input")
        path = locate(file or "penrose")
        # A shipped rule that was named, not given by its path, is only shown.
        self.document = Document(path, overrides) if file and is_own(file, path) else None
        self.opening = {"name": path.name, "text": editable(read_bytes(path), path.name, overrides)}
        folder = Path(__file__).parent / "page"
        self.page = {own.relative_to(folder).as_posix(): own.read_bytes() for own in folder.rglob("*.*")}
        self.is_given = file is not None or bool(overrides)
        self.uploads = Uploads()
        self.rules = catalogue()
        self.thumbnails: dict[str, bytes] = {}

    async def asset(self, request: Request) -> Response:
        name = request.url.path.removeprefix("/") or "index.html"
        if name not in self.page:
            raise HTTPException(404, "there is no such page")
        return Response(self.page[name], 200, _HEADERS, _PAGE_TYPES[Path(name).suffix])

    async def start(self, request: Request) -> Response:
        gallery = [{"name": e.name, "family": e.family, "about": e.about, "notes": e.comments} for e in entries()]
        lists = {"rules": list(self.rules), "gallery": gallery, "keys": vocabulary(), "formats": list(FORMATS)}
        products = {name: {"about": own.about, "formats": own.formats} for name, own in PRODUCTS.items()}
        # The page keeps its work under this name, so that the work on one file never turns up in another.
        subject = bytes(self.document.path.resolve()) if self.document else json.dumps(self.opening).encode()
        place = hashlib.sha256(subject).hexdigest() if self.is_given else "scratch"
        studio = {"products": products, "place": place, "isGiven": self.is_given}
        return _json(self.opening | {"file": self.document is not None} | lists | studio)

    async def thumbnail(self, request: Request) -> Response:
        name = request.path_params["name"]
        if (path := self.rules.get(name)) is None:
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
        body = await json_in(request, ("text", "version"))
        try:
            return _json({"version": self.document.save(body["text"], body["version"])})
        except Conflict:
            return _json({"conflict": self.document.version()}, 409)

    async def job(self, request: Request) -> Response:
        name = request.path_params["name"]
        body = await job_in(request, name)
        for file in body["files"]:
            file["data"] = self.uploads.get(file["id"])
            if file["data"] is None:
                return _json(
                    failure(f"{file['name']} has not arrived", "drop it on the page again") | {"lacks": file["id"]}
                )
        result = await request.app.state.workers.run(name, body, request.is_disconnected)
        if "file" not in result:
            return _json(result)
        # Whatever the file is, the browser must only save it.
        media_type = FORMATS[body["format"]].media_type if name == "download" else "application/octet-stream"
        return Response(result["file"], 200, _HEADERS, media_type)

    async def upload(self, request: Request) -> Response:
        if request.headers.get("content-type") != "application/octet-stream":
            raise HTTPException(415, "a file must be sent as bytes")
        too_large = HTTPException(413, f"this file is over the studio's limit of {MAX_FILE >> 20} MiB")
        return _json({"id": self.uploads.add(await bytes_in(request, MAX_FILE, too_large))})

    async def search(self, request: Request) -> Response:
        return _json({"names": [entry.name for entry in matching([request.query_params.get("words", "")[:200]])]})

    def application(self) -> Starlette:
        async def refuse(request: Request, error: Exception) -> Response:
            if isinstance(error, RhombError):
                return _json(failure(error.diagnostics[0].message, error.diagnostics[0].hint))
            return _json(
                failure(getattr(error, "detail", "the request was cut short")), getattr(error, "status_code", 400)
            )

        routes = [
            Route("/", self.asset),
            Route("/api/start", self.start),
            Route("/api/rules/{name}", self.rule),
            Route("/api/thumbnails/{name}", self.thumbnail),
            Route("/api/file", self.file, methods=["GET", "PUT"]),
            Route("/api/search", self.search),
            Route("/api/uploads", self.upload, methods=["POST"]),
            Route("/api/{name}", self.job, methods=["POST"]),
            Route("/{name}", self.asset),
            *(
                Route(f"/{folder}/{{name}}", self.asset)
                for folder in {name.partition("/")[0] for name in self.page if "/" in name}
            ),
        ]
        app = Starlette(
            routes=routes, exception_handlers=dict.fromkeys((HTTPException, RhombError, ClientDisconnect), refuse)
        )
        app.state.workers = Workers()
        return app


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        reason = "it is already in use" if error.errno == errno.EADDRINUSE else os.strerror(error.errno or 0)
        raise RhombError(
            f"cannot listen on port {port}: {reason}", "choose another with --port, or 0 for any free one"
        ) from None
    # A short answer would otherwise wait some 40 ms behind its own headers. Each connection inherits this.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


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
