"""A stencil: what a drawing fills, as the shape that a patch is cropped to."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.colors import rgba
from rhomblang.drawing.ornament.relief import filled_region
from rhomblang.drawing.picture import Paths
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.windows.box import Box
from rhomblang.errors import Diagnostic, RhombError, listed, warn
from rhomblang.formats.art.inputs import bytes_of, input_of
from rhomblang.formats.art.motif_template import GUIDE
from rhomblang.formats.art.svg.drawing import Drawing, read_drawing
from rhomblang.formats.art.svg.paints import GRADIENTS
from rhomblang.formats.art.svg.vetting import MAX_BYTES
from rhomblang.model.borders import Border
from rhomblang.model.lengths import UNITS
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import DISTINCT
from rhomblang.resolving.regions import mirrored, offset, solid_parts

MM_PER_PIXEL = float(UNITS["px"])
# Curves become lines that stray by at most this share of the shape's size.
_STRAY = 1 / 10_000


class Stencil(NamedTuple):
    """In millimetres, with y up. `border` is seen from the middle of its box, which is at `middle` in the drawing."""

    border: Border
    middle: complex
    area: float


def _filled(drawing: Drawing) -> Array:
    """Return the separate polygons that a drawing fills on its page."""
    paths = [path for path, _ in drawing.coats if path.fill and rgba(path.fill)[3]]
    if not paths:
        return np.empty(0, object)
    size = abs(Box.around(np.concatenate([subpath.points for path in paths for subpath in path.subpaths])).size)
    regions = [filled_region(path, _STRAY * size) for path in paths] if size else []
    # Shapes that were drawn side by side are one, though rounding has left a crack between them.
    crack = DISTINCT * size
    whole = offset(offset(shapely.union_all(regions), crack), -crack)
    if drawing.page:
        whole = whole.intersection(shapely.box(*pairs(np.array(drawing.page)).ravel()))
    return solid_parts(shapely.simplify(np.array([whole]), crack))[0]


def fills_in(data: bytes, name: str) -> Drawing:
    return read_drawing(data, name, GUIDE, has_strokes=False)


def stencil_of(drawing: Drawing, name: str) -> Stencil:
    lost = sorted(drawing.lost - {GRADIENTS})
    parts = _filled(drawing)
    if not len(parts):
        hint = "give its shapes a fill; in Inkscape, Path > Stroke to Path makes shapes of lines"
        if "text" in lost:
            hint = "turn its text into curves, as Path > Object to Path does in Inkscape"
        raise RhombError(f"{name} fills nothing, so there is no shape to crop to", hint)
    if lost:
        hint = "use plain paths; in Inkscape, Path > Object to Path turns text into curves"
        warn(Diagnostic(f"a crop cannot have {listed(lost, 'or')}, so {name} is used without", hint))
    rings = Paths.of_polygons(mirrored(parts))
    assert rings.holes is not None
    border = Border(rings.points * MM_PER_PIXEL, rings.counts, rings.holes)
    middle = Box.around(border.points).middle
    return Stencil(border.moved(1, -middle), middle, float(shapely.area(parts).sum()) * MM_PER_PIXEL**2)


def read_stencil(given: object) -> Stencil:
    path = input_of(given)
    return stencil_of(fills_in(bytes_of(path, MAX_BYTES, "a drawing"), str(path)), str(path))
