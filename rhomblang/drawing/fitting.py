"""Fitting a patch to its page, with all that is drawn round it."""

from __future__ import annotations

import numpy as np

from rhomblang.drawing.extras import OUTER_MITRE_REACH, Extras
from rhomblang.drawing.layers import bulge
from rhomblang.drawing.page import Layout, Page
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.engine.windows.box import Box
from rhomblang.errors import RhombError
from rhomblang.model.numbers.geometry import cross
from rhomblang.model.numbers.tolerances import DISTINCT, SEARCH_MARGIN
from rhomblang.model.settings import SPOTS
from rhomblang.option_names import option_name

# The scale and the space that a wall takes depend on each other, and settle within so many rounds.
_ROUNDS = 12
# The share of the page by which the last round may still be out.
_OVERHANG = SEARCH_MARGIN


def _tiles_box(patch: TileSet, extras: Extras) -> Box:
    """Return the box round what is drawn of the tiles.

    A round tray is as wide in every direction as the farthest of them is.
    """
    facts = patch.facts
    is_clipped = facts.clip_outline is not None and not extras.is_raw
    if facts.window and (is_clipped or not len(patch)):
        return patch.facts.crop_box()
    if facts.window and facts.window.round and extras.tray:
        radius = float(np.abs(patch.lattice.points - facts.center).max())
        return Box(facts.center * facts.turn, facts.center * facts.turn).grown(radius + bulge(patch))
    return patch.bounds().grown(bulge(patch))


def _has_square_border(patch: TileSet) -> bool:
    """Say whether the patch is clipped to an upright rectangle, or to a disc, so that no mitre
    reaches beyond the rest.
    """
    window = patch.facts.window
    if window is None or patch.facts.clip_outline is None:
        return False
    size = patch.facts.crop_box().size
    area = float(cross(*window.border().sides()).sum()) / 2
    return window.round or area > size.real * size.imag * (1 - DISTINCT)


def _reach(patch: TileSet, extras: Extras, scale: float) -> float:
    """Return how many millimetres walls, a tray and spots reach beyond the tiles."""
    mitre = 1 if _has_square_border(patch) else OUTER_MITRE_REACH
    return max(extras.skin(patch.facts.style, scale) * mitre + extras.tray, _reach_of_spots(patch, extras, scale))


def _reach_of_spots(patch: TileSet, extras: Extras, scale: float) -> float:
    spots = patch.facts.style.decorated(*SPOTS)
    if not spots or extras.wall or patch.facts.clip_outline is not None:
        return 0
    from rhomblang.drawing.ornament.spots import spot_size

    # A bar lies along its edge, so only its width sticks out, unless it is longer than the edge.
    sizes = (spot_size(decoration, patch.shapes, scale) for decoration in spots)
    return max(width + max(length - max(width, patch.shapes.size), 0) for width, length in sizes) / 2 * scale


def _is_placed_by_its_crop(patch: TileSet, layout: Layout) -> bool:
    """Say whether the crop decides where the patch lies.

    On a filled page the crop is in the middle, and whole tiles at its border may run into the margin.
    """
    return patch.facts.window is not None and layout.page_size is not None and layout.edge_length is not None


def page_of(patch: TileSet, layout: Layout, extras: Extras | None = None) -> Page:
    """Return a page that holds all of any walls and tray, or else refuse."""
    extras = extras or Extras()
    has_surround = bool(extras.wall or extras.tray)
    box = patch.facts.crop_box() if _is_placed_by_its_crop(patch, layout) else _tiles_box(patch, extras)
    if patch.facts.periods is not None and layout.edge_length is None:
        # For some of the copies all round.
        box = box.grown(0.25 * max(box.size.real, box.size.imag))
    page = layout.page_for(box, patch.facts.turn, patch.shapes.fine_scale)
    if not (has_surround or _reach_of_spots(patch, extras, page.scale)):
        return page
    for _ in range(_ROUNDS):
        reach = _reach(patch, extras, page.scale)
        page = layout.page_for(box.grown(reach / page.scale), patch.facts.turn, patch.shapes.fine_scale)
    if not layout.edge_length and 4 * reach > max(page.width, page.height):
        what = "the walls and the frame" if has_surround else "the dots or the bars"
        message = f"{what} leave too little of the page for the tiles"
        raise RhombError(message, f"give {option_name('edge_length')}")
    if has_surround and runs_off(patch, page, extras):
        what = "the tray" if extras.tray else "the walls"
        hint = "use `border = clip` or `inside`, or a wider margin"
        raise RhombError(f"{what} would run off the {page.width:g} × {page.height:g} mm page", hint)
    return page


def runs_off(patch: TileSet, page: Page, extras: Extras) -> bool:
    """Say whether anything may be drawn beyond the page's edge."""
    box = _tiles_box(patch, extras).grown(_reach(patch, extras, page.scale) / page.scale)
    corners = (np.array(box) - page.middle) * page.scale
    allowed = complex(page.width, page.height) / 2 * (1 + _OVERHANG)
    return bool(np.abs(corners.real).max() > allowed.real or np.abs(corners.imag).max() > allowed.imag)
