"""Checking a request before any work is done on it. All that a page sends is untrusted."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request

from rhomblang.errors import printable
from rhomblang.formats.table import FORMATS
from rhomblang.serve.document import MAX_TEXT

MAX_BODY = 2**21
MAX_PIXELS = 3000
_MOST_EDITS = 400
_MOST_FILES = 50
_FILE_OPTIONS = ("image", "crop_to", "motif", "drawing")
# The fields that each job needs as text, besides the rule's own.
_JOB_FIELDS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("picture", "tile", "sheet", "info", "check", "atlas", "classify", "sliders", "motif"), ()),
    **dict.fromkeys(("looks", "change", "photo", "thumbnail"), ()),
    **dict.fromkeys(("preview", "make"), ("product", "format")),
    "show": ("tab",),
    "edit": ("statement",),
    "download": ("format",),
}
_OTHER_TEXTS = ("page", "edgeLength", "drawing", "wall", "frame", "photo", "svg", "type")


async def bytes_in(request: Request, most: int, too_large: HTTPException) -> bytes:
    data = bytearray()
    async for chunk in request.stream():
        data += chunk
        if len(data) > most:
            raise too_large
    return bytes(data)


async def json_in(request: Request, fields: Sequence[str]) -> dict[str, Any]:
    """Return the request's JSON, in which these fields are strings."""
    too_large = HTTPException(413, f"the text is over the studio's limit of {MAX_TEXT >> 10} KiB")
    if request.headers.get("content-type", "").partition(";")[0] != "application/json":
        raise HTTPException(415, "the request must be JSON")
    data = await bytes_in(request, MAX_BODY, too_large)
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


def _file_name(name: object) -> str:
    """Return a name that has no folder in it, since it goes into a command."""
    return PurePosixPath(printable(str(name)[:200]).replace("\\", "/")).name or "tiling"


def _files(files: Any) -> list[dict[str, str]]:
    is_list = isinstance(files, list) and len(files) <= _MOST_FILES
    if not is_list or not all(isinstance(file, dict) and file.get("option") in _FILE_OPTIONS for file in files):
        raise HTTPException(400, f"each file must be for one of {', '.join(_FILE_OPTIONS)}")
    texts = [{field: str(file.get(field, "")) for field in ("option", "id", "type", "name")} for file in files]
    return [file | {"name": _file_name(file["name"])} for file in texts]


async def job_in(request: Request, name: str) -> dict[str, Any]:
    """Return the body of a request for a job, with every field that a job may read."""
    if name not in _JOB_FIELDS:
        raise HTTPException(404, "there is no such job")
    body: dict[str, Any] = {"type": "", "edits": [], "options": {}}
    body |= await json_in(request, ("text", *_JOB_FIELDS[name]))
    if name == "download" and body["format"] not in FORMATS:
        raise HTTPException(400, f"the format must be one of {', '.join(FORMATS)}")
    if not all(isinstance(body.get(key, ""), str) for key in _OTHER_TEXTS):
        raise HTTPException(400, "the page, the lengths, the drawing and the photograph must be text")
    pixels = body.get("pixels", None if name in ("show", "preview") else 1)
    if type(pixels) is not int or not 0 < pixels <= MAX_PIXELS:
        raise HTTPException(400, f"pixels must be a whole number from 1 to {MAX_PIXELS}")
    edits = body["edits"]
    options = body["options"]
    if not (isinstance(edits, list) and len(edits) <= _MOST_EDITS):
        raise HTTPException(400, f"the edits must be a list of up to {_MOST_EDITS}")
    if not (isinstance(options, dict) and all(isinstance(value, str) for value in options.values())):
        raise HTTPException(400, "the options must be text")
    name_given = _file_name(body.get("name", "tiling"))
    return body | {"view": _view(body.get("view")), "name": name_given, "files": _files(body.get("files", []))}
