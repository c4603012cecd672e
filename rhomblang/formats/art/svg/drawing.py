"""Walking an SVG's elements, to list all that it paints from the bottom up."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from rhomblang.drawing.ornament.relief import filled_region
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.windows.box import Box
from rhomblang.errors import FileError, LimitError, RhombError
from rhomblang.formats.art.svg import geometry
from rhomblang.formats.art.svg.cascade import EFFECTS, INITIAL, Cascade, Computed
from rhomblang.formats.art.svg.geometry import SHAPES, Affine, corners_of, pair_of, view_box_of
from rhomblang.formats.art.svg.layering import Coat, clipped, seen_through
from rhomblang.formats.art.svg.paints import Paints
from rhomblang.formats.art.svg.strokes import Stroke, stroke_paths
from rhomblang.formats.art.svg.values import Link
from rhomblang.formats.art.svg.vetting import MAX_DEPTH, link_of, tag_of, too_many_curves, vetted
from rhomblang.model.motifs import MAX_CURVES, PaintedPath, Subpath

_LEFT_OUT = {"text": "text", "flowRoot": "text", "image": "images", "script": "scripts", "foreignObject": "HTML"}
_DRAWN = {*SHAPES, *_LEFT_OUT, "g", "a", "switch", "svg", "use"}
# In pixels, the size that a drawing is taken to have if it gives none.
_USUAL_SIZE = 1000 + 1000j
# Where curves are made into lines, those stray by at most this share of the page.
_TOLERANCE = 1 / 3000
# Dashes, clips and outlines of strokes make curves that the file does not list. This bounds the work on all of them.
_MOST_WORK = 10 * MAX_CURVES


class DrawnShape(NamedTuple):
    """A shape's own path on the page, whatever its paint is, and even if it is hidden."""

    path: PaintedPath
    id: str
    is_shown: bool


class Drawing(NamedTuple):
    """`page` is None if the file gives no size. `lost` names the sorts of thing in it that are not carried."""

    coats: list[Coat]
    shapes: list[DrawnShape]
    page: Box | None
    tolerance: float
    lost: set[str]


class _Place(NamedTuple):
    """What an element takes from its parent."""

    style: Computed
    affine: Affine
    viewport: complex
    depth: int = 0
    is_shown: bool = True
    is_clip: bool = False


def _is_for_us(element: Element) -> bool:
    """Say whether its conditions hold, for a reader that has no extensions and takes English."""
    languages = element.get("systemLanguage", "en").replace(",", " ").split()
    return "requiredExtensions" not in element.attrib and any(own.split("-")[0] == "en" for own in languages)


class _Walk:
    def __init__(self, root: Element, name: str, tolerance: float, guide: str, *, has_strokes: bool) -> None:
        self._name = name
        self._tolerance = tolerance
        self._guide = guide
        self._has_strokes = has_strokes
        self.lost: set[str] = set()
        self.shapes: list[DrawnShape] = []
        self._by_address = {f"#{element.get('id')}": element for element in reversed(list(root.iter()))}
        self.cascade = Cascade(root, self.lost)
        self._paints = Paints(self.cascade, self._by_address)
        self._work = 0

    def _spend(self, curves: int) -> None:
        self._work += curves
        if self._work > _MOST_WORK:
            raise too_many_curves(self._name)

    def coats(self, element: Element, parent: _Place, user: Element | None = None) -> list[Coat]:
        """Return what an element paints. `user` is the `use` that it is a clone for."""
        tag = tag_of(element)
        if not (tag in _DRAWN or (tag == "symbol" and user is not None)) or not _is_for_us(element):
            return []
        if parent.depth > 2 * MAX_DEPTH:
            raise FileError(f"{self._name} has clips or clones of themselves without end", "unlink them")
        self._spend(1)
        style = self.cascade.computed(element, parent.style)
        affine = parent.affine.after(geometry.transform_of(element))
        if tag == "use":
            affine = affine.after(Affine(pair_of(element, "x", "y", parent.viewport)))
        if not np.isfinite(affine).all():
            raise ValueError
        if not affine.determinant:
            return []
        is_shown = parent.is_shown and style["display"] != "none"
        place = parent._replace(style=style, affine=affine, depth=parent.depth + 1, is_shown=is_shown)
        first_shape = len(self.shapes)
        coats = self._contents(element, place, user)
        if not coats:
            return []
        self.lost |= {what for name, what in EFFECTS.items() if style[name] not in ("none", "normal")}
        coats = self._clipped(coats, place, self.shapes[first_shape:])
        is_faded = style["opacity"] < 1 and not place.is_clip
        return seen_through(coats, style["opacity"], self._tolerance) if is_faded else coats

    def _children(self, elements: Sequence[Element], place: _Place) -> list[Coat]:
        return [coat for element in elements for coat in self.coats(element, place)]

    def _contents(self, element: Element, place: _Place, user: Element | None) -> list[Coat]:
        tag = tag_of(element)
        if tag in SHAPES:
            return self._shape(element, place)
        if tag in _LEFT_OUT:
            # Text in the colour of the guide is the template's own.
            if place.is_shown and self._paints.color(place.style, "fill", set()) != self._guide:
                self.lost.add(_LEFT_OUT[tag])
            return []
        if tag == "use":
            if not link_of(element).startswith("#"):
                self.lost.add("links to other files")
            original = self._by_address.get(link_of(element))
            return [] if original is None else self.coats(original, place, element)
        if tag == "switch":
            return self._children([own for own in element if tag_of(own) in _DRAWN and _is_for_us(own)][:1], place)
        is_inner_viewport = tag in ("svg", "symbol") and place.depth > 1
        return self._viewport(element, place, user) if is_inner_viewport else self._children(list(element), place)

    def _viewport(self, element: Element, place: _Place, user: Element | None) -> list[Coat]:
        corner = pair_of(element, "x", "y", place.viewport)
        size = pair_of(element, "width", "height", place.viewport, place.viewport)
        size = size if user is None else pair_of(user, "width", "height", place.viewport, size)
        affine = place.affine.after(Affine(corner)).after(geometry.into_viewport(element, size))
        _, viewport = view_box_of(element) or (corner, size)
        coats = self._children(list(element), place._replace(affine=affine, viewport=viewport))
        if place.style["overflow"] in ("visible", "auto"):
            return coats
        return clipped(coats, shapely.Polygon(pairs(place.affine.of(corners_of(corner, size)))), self._tolerance)

    def _clipped(self, coats: list[Coat], place: _Place, shapes: Sequence[DrawnShape]) -> list[Coat]:
        link = place.style["clip-path"]
        clip = self._by_address.get(link.address) if isinstance(link, Link) else None
        if clip is None or tag_of(clip) != "clipPath":
            self.lost |= set() if link == "none" else {"clips other than a `clipPath`"}
            return coats
        affine = place.affine.after(geometry.transform_of(clip))
        if clip.get("clipPathUnits") == "objectBoundingBox":
            subpaths = [subpath for shape in shapes if shape.is_shown for subpath in shape.path.subpaths]
            points = np.concatenate([subpath.flattened(self._tolerance) for subpath in subpaths])
            box = Box.around(place.affine.inverse().of(points))
            affine = affine.after(Affine(box.low, box.size.real, 1j * box.size.imag))
        inner = place._replace(style=self.cascade.in_its_own_place(clip), depth=place.depth + 1, is_clip=True)
        stencil = self._children(list(clip), inner._replace(affine=affine))
        if inner.depth <= 2 * MAX_DEPTH:
            stencil = self._clipped(stencil, inner, shapes)
        region = shapely.union_all([filled_region(coat.path, self._tolerance) for coat in stencil])
        self._spend(len(coats))
        return clipped(coats, region, self._tolerance)

    def _strokes(self, subpaths: Sequence[Subpath], color: str | None, place: _Place) -> list[PaintedPath]:
        style = place.style
        whole = geometry.diagonal_of(place.viewport)
        if not color or style["stroke-width"].of(whole) <= 0:
            return []
        stroke = Stroke(
            color=color,
            width=style["stroke-width"].of(whole),
            cap=style["stroke-linecap"],
            join=style["stroke-linejoin"],
            mitre_limit=style["stroke-miterlimit"].amount,
            dashes=tuple(dash.of(whole) for dash in style["stroke-dasharray"]),
            dash_offset=style["stroke-dashoffset"].of(whole),
        )
        return stroke_paths(subpaths, stroke, place.affine, self._tolerance / place.affine.scale)

    def _shape(self, element: Element, place: _Place) -> list[Coat]:
        style = place.style
        own_subpaths = geometry.subpaths_in(element, place.viewport)
        subpaths = place.affine.carried(own_subpaths)
        if not subpaths:
            return []
        if not all(np.isfinite(subpath.points).all() for subpath in subpaths):
            raise ValueError
        self._spend(PaintedPath(subpaths).curves)
        is_shown = place.is_shown and style["visibility"] == "visible"
        if place.is_clip:
            stencil = PaintedPath(subpaths, "#000000", even_odd=style["clip-rule"] == "evenodd")
            return [Coat(stencil, -1)] if is_shown else []
        lost = self.lost if is_shown else set()
        fill = None if tag_of(element) == "line" else self._paints.color(style, "fill", lost)
        stroke = self._paints.color(style, "stroke", lost)
        path = PaintedPath(subpaths, fill, even_odd=bool(fill) and style["fill-rule"] == "evenodd")
        self.shapes.append(DrawnShape(path._replace(stroke=stroke), element.get("id", ""), is_shown))
        if not is_shown or (fill or "").startswith(self._guide):
            return []
        strokes = self._strokes(own_subpaths, stroke, place) if self._has_strokes else []
        self._spend(sum(own.curves for own in strokes))
        paths = _in_order([path] if fill else [], strokes, is_stroke_first=style["paint-order"])
        return [Coat(own, len(self.shapes) - 1) for own in paths]


def _in_order(fills: list[PaintedPath], strokes: list[PaintedPath], *, is_stroke_first: bool) -> list[PaintedPath]:
    if is_stroke_first:
        return strokes + fills
    if fills and len(strokes) == 1 and strokes[0].subpaths == fills[0].subpaths:
        return [strokes[0]._replace(fill=fills[0].fill, even_odd=fills[0].even_odd)]
    return fills + strokes


def _drawing_of(root: Element, name: str, guide: str, *, has_strokes: bool) -> Drawing:
    view_box = view_box_of(root)
    viewport = view_box[1] if view_box else _USUAL_SIZE
    size = pair_of(root, "width", "height", viewport, viewport)
    size = size if min(size.real, size.imag) > 0 else viewport
    tolerance = _TOLERANCE * abs(size)
    walk = _Walk(root, name, tolerance, guide, has_strokes=has_strokes)
    coats = walk.coats(root, _Place(INITIAL, geometry.into_viewport(root, size), viewport if view_box else size))
    page = Box(0j, size) if view_box or size != _USUAL_SIZE else None
    return Drawing(coats, walk.shapes, page, tolerance, walk.lost)


def read_drawing(data: bytes, name: str, guide: str, *, has_strokes: bool = True) -> Drawing:
    """Read an SVG, less whatever is filled in the colour of the `guide`, and less its strokes if asked."""
    root = vetted(data, name)
    try:
        with np.errstate(all="ignore"):
            return _drawing_of(root, name, guide, has_strokes=has_strokes)
    except (RhombError, MemoryError):
        raise
    except RecursionError:
        raise LimitError(f"{name} has a style or a clone that is nested too deeply", "simplify the drawing") from None
    # svgelements and GEOS have no one error for a value that makes no sense.
    except Exception:
        raise FileError(f"{name} has a number or a transform that cannot be read", "save it again") from None
