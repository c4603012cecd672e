"""The one place where rule files are found, read and decoded."""

from __future__ import annotations

import codecs
import os
import re
import sys
import unicodedata
from pathlib import Path

import attrs

from rhomblang.errors import Diagnostic, FileError, LimitError, Role, Source, suggestion, warn
from rhomblang.shipped import catalogue

MAX_BYTES = 4 * 2**20
STDIN = "<stdin>"

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def decode(data: bytes) -> str:
    """Decode text from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    if data.count(0) > len(data) // 4:
        return data.decode("utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be", "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("utf-8", "surrogateescape")
    # A stray byte in a UTF-8 file must not garble all its other accents.
    stray = len(_STRAY_BYTE.findall(text))
    if 2 * stray > sum(not character.isascii() for character in text):
        return data.decode("cp1252", "replace")
    return _STRAY_BYTE.sub(lambda byte: byte[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text)


def source_of(text: str | bytes, name: str, *, role: Role = "file") -> Source:
    """Return text made uniform in its line ends and its accents."""
    if len(text) > MAX_BYTES:
        raise LimitError(
            f"{name} is over the limit of {MAX_BYTES >> 20} MiB for a rule file",
            "check that it is a rule, or leave long `dissect` blocks for the compiler to find",
        )
    if isinstance(text, bytes):
        text = decode(text)
    # Old Windows tools end a file with Ctrl-Z.
    text = re.sub("\r*\n|[\r\x85\u2028\u2029]", "\n", text.removeprefix("\ufeff").removesuffix("\x1a"))
    return Source(name, unicodedata.normalize("NFC", text), role=role)


def path_of(file: str | os.PathLike[str]) -> Path:
    if not isinstance(file, str | os.PathLike) or "\0" in str(file):
        raise FileError(f"{file!r:.60} is not a path", "give a string or a pathlib.Path")
    return Path(os.fsdecode(file))


def locate(file: str | os.PathLike[str]) -> Path:
    """Return a path that exists, or else the shipped rule of that name, or else that path with `.rhomb` added."""
    name = str(path_of(file))
    if os.path.isfile(name):
        return Path(name)
    own = f"{name}.rhomb"
    if shipped := catalogue().get(name.casefold().removesuffix(".rhomb")):
        if os.path.isfile(own) and not os.path.samefile(own, shipped):
            warn(Diagnostic(f"this is the shipped rule {shipped.stem}, not your {own}", f"write {own} for yours"))
        return shipped
    if os.path.isfile(own):
        return Path(own)
    if not os.path.lexists(name):
        nearby = suggestion(Path(name).stem, [*catalogue(), *(path.name for path in Path().glob("*.rhomb"))])
        hint = nearby if nearby.endswith("?") else "give a path, or a name from `rhomblang list`"
        raise FileError(f"there is no file or shipped rule called {name}", hint)
    return Path(name)


def is_own(file: str | os.PathLike[str], path: Path) -> bool:
    """Say whether `locate` found the user's own file, and not a shipped rule by its name."""
    return path in (Path(file), Path(f"{os.fspath(file)}.rhomb"))


def read_bytes(path: Path) -> bytes:
    """Read a rule file, or just enough of it to show that it is too long."""
    try:
        with path.open("rb") as stream:
            return stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}") from None


def read_source(file: str | os.PathLike[str]) -> Source:
    """Read a path, `-` for standard input, or the name of a shipped rule."""
    if file == "-":
        return source_of(sys.stdin.buffer.read(MAX_BYTES + 1), STDIN)
    path = locate(file)
    source = source_of(read_bytes(path), str(path) if is_own(file, path) else path.name)
    shipped = catalogue().get(path.stem)
    return attrs.evolve(source, is_shipped=shipped is not None and path.samefile(shipped))


def stem_of(source: Source) -> str:
    """Return the default name of a rule and of its output files."""
    return "tiling" if source.name.startswith("<") else Path(source.name).stem
