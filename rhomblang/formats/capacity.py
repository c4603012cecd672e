"""Refusing, before any work, a file that would not be written within 8 GB of memory.

Memory goes by points and not by tiles: a rhomb has 4, a hat 14, and a hat with jigsaw sides several hundred. Each
limit is what takes about 6 GB at the measured cost of a point.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from rhomblang.drawing.extras import Extras
from rhomblang.drawing.views import reasons_to_hold
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import LimitError, counted, listed, spoken
from rhomblang.formats.table import Content, Format
from rhomblang.option_names import option_name

# For pictures that hold every tile. The points of a curve cost less than corners do.
MAX_HELD_CORNERS = 14_000_000
MAX_HELD_SHAPED = 25_000_000
MAX_PARTS_CORNERS = 40_000_000
MAX_LABELLED = 100_000
# For whatever joins polygons together.
MAX_JOINED = 200_000
# The most tiles of a room that are counted as whole or cut.
MAX_TALLIED = 200_000
# A decoration costs as much as so many more points for each corner.
_DECORATION_POINTS = {"arcs": 3, "arrows": 1, "truchet": 5, "straps": 3, "dots": 3, "bars": 8}
# Where a motif is cut or raised, its curves become so many points each.
_POINTS_IN_A_CURVE = 5


class _Limit(NamedTuple):
    """`remedy` is what would lift the limit, if anything would."""

    most: int
    points_each: int
    what: str
    remedy: str = ""


def _picture_limits(
    patch: TileSet, format_: Format, view: str, held_for: list[str], shaped: int, scored_points: int
) -> Iterator[_Limit]:
    corners = patch.shapes.width
    if view == "parts":
        yield _Limit(MAX_PARTS_CORNERS, corners, option_name("view", "parts"))
    if view == "parts" or format_.content is Content.SOLIDS:
        # These shape one tile of each type, and copy it.
        shaped = 0
    decoration_points = sum(_DECORATION_POINTS.get(own.name, 0) for own in patch.facts.style.decorations)
    points = (shaped or corners) + corners * decoration_points
    points += scored_points
    most_held = MAX_HELD_SHAPED if shaped else MAX_HELD_CORNERS
    if held_for:
        remedy = f"leave out {listed(held_for)}" + ("" if format_.is_drawn_by_cairo else " and write PDF or PNG")
        yield _Limit(most_held, points, f"a picture with {listed(held_for)}", remedy)
    if view == "lines":
        yield _Limit(most_held, points, option_name("view", "lines"))
    elif view == "parts":
        return
    elif format_.max_points is not None:
        remedy = "write PDF or PNG" if format_.content is Content.PICTURE else ""
        yield _Limit(format_.max_points, points, f"{format_} files", remedy)
    elif patch.stack is not None and (format_.has_pages or view == "signed" or patch.stream is None):
        remedy = "write only PNG" if view == "net" and patch.stream is not None else ""
        yield _Limit(most_held, points, "this picture of tiles that may overlap", remedy)


def check_capacity(patch: TileSet, format_: Format, *, view: str, extras: Extras, shaped_points: int = 0) -> None:
    """Refuse a patch that is too large for a format.

    `shaped_points` is the most in one tile's outline, where its sides are shaped and that is known.
    """
    tiles = patch.expected
    if view != "parts" and format_.max_tiles is not None and tiles > format_.max_tiles:
        message = f"about {spoken(tiles)} tiles is over the limit of {format_.max_tiles:,} for {format_} files"
        raise LimitError(message, "use a smaller patch")
    slow = {"walls": extras.wall, "a frame": extras.tray, "`merge`": patch.facts.style.merge is not None}
    if format_.is_made and tiles > MAX_JOINED and (what := next(filter(slow.get, slow), "")):
        raise LimitError(
            f"about {spoken(tiles)} tiles is over the limit of {MAX_JOINED:,} for {what}", "use a smaller patch"
        )
    if not format_.is_made:
        assert format_.max_points is not None
        # Exact coordinates are most of the cost where they are long.
        points = math.ceil(patch.shapes.width * max(1, patch.shapes.space.degree / 12))
        limits = [_Limit(format_.max_points, points, f"{format_} files", "read it with patch.chunks()")]
    elif patch.facts.style.decorated("labels") and tiles > MAX_LABELLED:
        message = f"about {spoken(tiles)} tiles is over the limit of {MAX_LABELLED:,} for `decorate = labels`"
        raise LimitError(message, "use a smaller patch, or no labels", patch.facts.places.get("decorate"))
    else:
        curves = [sum(path.curves for path in motif.paths) for motif in (*patch.facts.style.motifs, *extras.motifs)]
        is_flattened = view != "parts" and (
            view == "lines" or format_.is_lines_only or format_.content is Content.SOLIDS
        )
        scored = _POINTS_IN_A_CURVE * max(curves, default=0) if is_flattened else 0
        limits = list(_picture_limits(patch, format_, view, reasons_to_hold(patch, extras), shaped_points, scored))
    for most, points, what, remedy in limits:
        if tiles * points > most:
            message = (
                f"about {spoken(tiles)} tiles of {points:,} points is over the limit of {most:,} points for {what}"
            )
            raise LimitError(
                message, f"use at most {counted(most // points, 'tile')}" + (f", or {remedy}" if remedy else "")
            )
