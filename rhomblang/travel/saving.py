"""Writing a plane's table, module and page: all the files, or none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from rhomblang.compiler.keys.table import SETTING_KEYS
from rhomblang.engine.tiles.plane_table import Json
from rhomblang.errors import Diagnostic, LimitError, listed, warn
from rhomblang.formats.atomic import blamed_on, format_of, replacing
from rhomblang.formats.options import SaveOptions
from rhomblang.model.settings import Settings
from rhomblang.option_names import option_name
from rhomblang.tilers.tiler import WholePlane
from rhomblang.travel.bundles import json_of, module_of, page_of_plane

PLANE_FORMATS = ("html", "mjs", "json")
TABLE_VERSION = 1
# Besides the picture's keys, the page takes these.
_PAGE_KEYS = ("center", "rotate")


def _table(plane: WholePlane, settings: Settings) -> Json:
    table = plane.table()
    warn(*table.warnings)
    head = {"format": "rhomblang-plane", "version": TABLE_VERSION, "name": settings.name}
    return head | {"number": str(settings.start.plane or 0)} | table.data


def _page(plane: WholePlane, table: Json, settings: Settings, options: SaveOptions) -> str:
    from rhomblang.travel.look import Look

    if any(abs(part) > table["reach"] for part in settings.center or ()):
        message = f"this centre is past the page's reach of {table['reach']:.0e} edges"
        raise LimitError(message, "`rhomblang run` draws windows that are farther out", settings.places.get("center"))
    look = Look(plane, table, settings, options)
    data = look.data()
    warn(*look.warnings)
    return page_of_plane(table, data)


def _text(plane: WholePlane, table: Json, extension: str, settings: Settings, options: SaveOptions) -> str:
    match extension:
        case "html":
            return _page(plane, table, settings, options)
        case "mjs":
            return module_of(table)
    return json_of(table) + "\n"


def plane_text(plane: WholePlane, settings: Settings, extension: str, options: SaveOptions) -> str:
    return _text(plane, _table(plane, settings), extension, settings, options)


def endless_page(plane: WholePlane, settings: Settings) -> str:
    return plane_text(plane, settings, "html", SaveOptions())


def inputs_left_out(settings: Settings, formats: Sequence[str], options: SaveOptions) -> Iterator[Diagnostic]:
    """Name the overrides and options that none of the files shows. A file's own keys are there for other runs."""
    has_page = "html" in formats
    files = listed(f".{extension}" for extension in dict.fromkeys(formats))
    no_look = "it has the tiles alone; the look is in the page, `.html`"
    for key in SETTING_KEYS:
        places = [place for identity, place in settings.places.items() if identity.split()[0] == key.name]
        given = next((place for place in places if place.source.role != "file"), None)
        is_for_page = key.is_for_pictures or key.name in _PAGE_KEYS
        if key.name == "shuffle" and settings.shuffle:
            yield Diagnostic(
                "`shuffle` has no effect on a plane that travels", "only a patch can be shuffled", places[0]
            )
        elif key.name == "random" and given:
            yield Diagnostic("`random` has no effect on a plane that travels", "it leaves nothing to chance", given)
        elif given and is_for_page and not has_page:
            yield Diagnostic(f"`{key.name}` has no effect on {files}", no_look, given)
        elif given and not is_for_page and key.name not in ("name", "start"):
            yield Diagnostic(f"`{key.name}` has no effect on a plane that travels", "it has no border", given)
    if options.motif and not has_page:
        yield Diagnostic(f"{option_name('motif')} has no effect on {files}", no_look)


def plane_formats(paths: Sequence[Path]) -> list[str]:
    return [format_of(path, PLANE_FORMATS) for path in paths]


def save_plane(plane: WholePlane, settings: Settings, paths: Sequence[Path], options: SaveOptions) -> None:
    formats = plane_formats(paths)
    with replacing(paths) as streams:
        table = _table(plane, settings)
        for path, extension, stream in zip(paths, formats, streams, strict=True):
            text = _text(plane, table, extension, settings, options)
            with blamed_on(path):
                stream.write(text.encode(errors="replace"))
