"""The parser for grammars/rhomb.lark. Building its tables takes longer than most runs do, so they are kept in a cache.

The cache is only ever a short cut. A file that is missing, stale, damaged or someone else's is ignored.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import io
import os
import pickle
import sys
from pathlib import Path
from typing import Any

import lark

from rhomblang.shipped import folder

_DIGEST_SIZE = hashlib.sha256().digest_size
# The tables take about a hundredth of this.
_MOST_BYTES = 2**24


def built(text: str, *, strict: bool = False) -> lark.Lark:
    # Whenever interegular is installed, lark spends half a second comparing terminals. A test does that once.
    available = getattr(lark.lexer, "has_interegular", False)
    lark.lexer.has_interegular = available and strict
    try:
        return lark.Lark(text, parser="lalr", strict=strict)
    finally:
        lark.lexer.has_interegular = available


class _TablesOnly(pickle.Unpickler):
    """lark saves its tables as a pickle. Since this loads no class but lark's strings, a file cannot run any code."""

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) != ("lark.lexer", "Token"):
            raise pickle.UnpicklingError(f"{module}.{name} has no place in the tables")
        return lark.Token


def _parser_from(tables: bytes) -> lark.Lark:
    parser: lark.Lark = lark.Lark.load(_TablesOnly(io.BytesIO(tables)).load())
    return parser


def _cache_path(key: bytes) -> Path | None:
    """Return the file for these tables, or None if the user wants no cache or has no home."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    if os.environ.get("RHOMBLANG_NO_CACHE") or not os.path.isabs(home):
        return None
    return Path(home, "rhomblang", f"grammar-{key.hex()[:16]}")


def _sealed(key: bytes, tables: bytes) -> bytes:
    return hashlib.sha256(key + tables).digest() + tables


def _cached_parser(path: Path, key: bytes) -> lark.Lark | None:
    # pickle and lark each have errors of their own for tables that are wrong.
    with contextlib.suppress(Exception):
        is_own = not hasattr(os, "getuid") or path.stat().st_uid == os.getuid()
        if is_own and path.is_file() and path.stat().st_size < _MOST_BYTES:
            data = path.read_bytes()
            if data == _sealed(key, data[_DIGEST_SIZE:]):
                return _parser_from(data[_DIGEST_SIZE:])
    return None


def _keep(path: Path, data: bytes) -> None:
    draft = path.with_name(f"draft-{os.urandom(6).hex()}")
    with contextlib.suppress(OSError):
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def parser_for(text: str) -> lark.Lark:
    """Load the parser for a grammar from the cache, or else build it and put it there."""
    key = hashlib.sha256(f"{lark.__version__} {sys.version_info[:2]} {text}".encode()).digest()
    path = _cache_path(key)
    if path is None:
        return built(text)
    if parser := _cached_parser(path, key):
        return parser
    saved = io.BytesIO()
    built(text).save(saved)
    _keep(path, _sealed(key, saved.getvalue()))
    # The first run loads the tables too, so that it cannot behave otherwise than later ones.
    return _parser_from(saved.getvalue())


def grammar_text() -> str:
    return (folder("grammars") / "rhomb.lark").read_text(encoding="utf-8")


@functools.cache
def grammar() -> lark.Lark:
    return parser_for(grammar_text())
