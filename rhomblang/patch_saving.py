"""What `Patch.save` does with its arguments: where the file goes, and which keywords are options and which are keys."""

from __future__ import annotations

import io
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO, NamedTuple, cast

from rhomblang.compiler.keys.table import KEYS, LEXICON, SETTING_KEYS
from rhomblang.compiler.settings import with_keywords
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import FileError, RhombError, suggestion, warn
from rhomblang.formats.options import OPTIONS, SAVE_OPTIONS, SaveOptions
from rhomblang.formats.saving import save_patch, write_patch
from rhomblang.formats.table import FORMATS
from rhomblang.language.source import path_of
from rhomblang.model.settings import Settings
from rhomblang.resolving.net import Net

_PICTURE_KEYS = [key.name for key in SETTING_KEYS if key.is_for_pictures]


class UnknownKeyword(RhombError, TypeError):
    """Python itself raises a TypeError for a keyword that a function does not take."""


class SortedKeywords(NamedTuple):
    options: dict[str, object]
    keys: dict[str, object]


def sorted_keywords(keywords: Mapping[str, object]) -> SortedKeywords:
    options = {name: value for name, value in keywords.items() if name in SAVE_OPTIONS}
    keys = {name: value for name, value in keywords.items() if name not in SAVE_OPTIONS}
    for name in keys:
        key = LEXICON.key_of(name)
        if key not in _PICTURE_KEYS:
            hint = "it changes the tiles, so give it to `grow`" if key in KEYS or name in OPTIONS else ""
            raise UnknownKeyword(f"`save` takes no `{name}`", hint or suggestion(name, [*SAVE_OPTIONS, *_PICTURE_KEYS]))
    return SortedKeywords(options, keys)


def restyled(patch: TileSet, keys: Mapping[str, object], *, has_supertiles: bool) -> Settings:
    """Return the patch's settings with some of the picture's keys changed."""
    facts = patch.facts
    settings, warnings = with_keywords(
        facts.settings, keys, facts.source, type_names=patch.shapes.labels, has_supertiles=has_supertiles
    )
    warn(*warnings)
    return settings


def file_of(file: object, method: str) -> Path | BinaryIO:
    """Return a path, or a file that is open for this `method`, which is `read` or `write`."""
    if isinstance(file, io.TextIOBase):
        raise FileError("this file is open for text", f'open it with "{method[0]}b"')
    if getattr(file, "closed", False):
        raise FileError("this file is closed", "give its path, or open it again")
    return cast(BinaryIO, file) if hasattr(file, method) else path_of(cast(str, file))


def _extension_of(file: Path | BinaryIO, format_: object) -> str | None:
    """Return None for a path that says its own format."""
    if format_ is None and isinstance(file, Path):
        return None
    name = getattr(file, "name", None)
    if format_ is None and not (isinstance(name, str) and Path(name).suffix):
        raise FileError("an open file does not say what format it is to have", 'add one, as in format="png"')
    extension = str(Path(str(name)).suffix if format_ is None else format_).casefold().removeprefix(".")
    if extension not in FORMATS:
        raise FileError(f"`{extension[:40]}` is not a format", suggestion(extension, FORMATS))
    return extension


def save_to(file: object, format_: object, net: Net, options: SaveOptions) -> list[str]:
    """Write a path or an open file, and return the report."""
    target = file_of(file, "write")
    extension = _extension_of(target, format_)
    if isinstance(target, Path):
        return save_patch(net, [target], options, extension=extension)
    assert extension is not None
    return write_patch(net, target, extension, options)
