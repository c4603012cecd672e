"""The module and the page, each as one file that imports nothing.

The scripts are ordinary ES modules, so that they can be linted and type checked. No two define the same name, so it is
enough to put them one after another, without their imports and exports.
"""

from __future__ import annotations

import base64
import hashlib
import html
import json
import posixpath
import re
import string
from importlib import resources

from rhomblang.engine.tiles.plane_table import Json

_IMPORT = re.compile(r'^import \{[^}]*\} from "([^"]+)";\n', re.MULTILINE)
_TYPE_IMPORT = re.compile(r"^/\*\* @import .*\*/\n", re.MULTILINE)
_EXPORT = re.compile(r"^export (\{\};\n)?", re.MULTILINE)
_DOC_COMMENT = re.compile(r"^ */\*\*(?:(?!\*/).)*\*/\n", re.MULTILINE | re.DOTALL)

_MODULE_HEAD = """\
// An endless tiling, written by rhomblang. This module imports nothing, and exports `plane`:
//
//   for (const tile of plane.window(0, 0, 40, 25)) draw(tile.polygon, tile.type);
//
// The class Plane, near the end, has all that it can do.

"""


def _text_of(path: str) -> str:
    return resources.files(__package__).joinpath(path).read_text(encoding="utf-8")


def _joined(*paths: str) -> str:
    """Return some scripts and all that they import, each once and after what it needs."""
    texts: dict[str, str] = {}

    def add(path: str) -> None:
        if path in texts:
            return
        text = _text_of(path)
        for imported in _IMPORT.findall(text):
            add(posixpath.normpath(posixpath.join(posixpath.dirname(path), imported)))
        texts[path] = _EXPORT.sub("", _TYPE_IMPORT.sub("", _IMPORT.sub("", text)))

    for path in paths:
        add(path)
    return re.sub(r"\n{3,}", "\n\n", "\n".join(texts.values()))


def json_of(data: Json) -> str:
    """Write data so that no text in it can end a script, whether in a page or in a module that is pasted into one."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def module_of(table: Json) -> str:
    walker = _joined("walker/types.js", "walker/tiling.js", "walker/plane.js")
    data = f"/** @type {{Table}} */\nconst table = {json_of(table)};\n"
    return f"{_MODULE_HEAD}{walker}\n{data}\nexport const plane = new Plane(new Tiling(table));\n"


def page_of_plane(table: Json, look: Json) -> str:
    # No editor reads the types of a page's script.
    script = _DOC_COMMENT.sub("", _joined("page/main.js"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return string.Template(_text_of("page/page.html")).substitute(
        name=html.escape(table["name"]),
        data=json_of({"table": table, "look": look}),
        script=script,
        script_hash=f"sha256-{digest}",
    )
