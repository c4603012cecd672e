"""The geometry of SVG's elements: transforms, viewports, and each basic shape as a path. y runs down."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import svgelements

from rhomblang.formats.art.svg.values import extent_of, numbers_in, tokens_of
from rhomblang.formats.art.svg.vetting import tag_of
from rhomblang.language.path_data import subpaths_of
from rhomblang.model.motifs import Subpath
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import SEARCH_MARGIN

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
_ALIGNMENTS = {"min": 0, "mid": 0.5, "max": 1}


class Affine(NamedTuple):
    """It takes the point (x, y) to `origin` + x·`across` + y·`down`."""

    origin: complex = 0
    across: complex = 1
    down: complex = 1j

    def of(self, points: Array) -> Array:
        images: Array = self.origin + points.real * self.across + points.imag * self.down
        return images

    def after(self, first: Affine) -> Affine:
        across, down = Affine(0, self.across, self.down).of(np.array([first.across, first.down])).tolist()
        return Affine(complex(self.of(np.array(first.origin))), across, down)

    def inverse(self) -> Affine:
        across = complex(self.down.imag, -self.across.imag) / self.determinant
        down = complex(-self.down.real, self.across.real) / self.determinant
        return Affine(0, across, down).after(Affine(-self.origin))

    @property
    def determinant(self) -> float:
        return (self.across.conjugate() * self.down).imag

    @property
    def scale(self) -> float:
        """The mean factor for lengths."""
        return float(abs(self.determinant) ** 0.5)

    @property
    def is_similar(self) -> bool:
        """Whether circles stay round, as nearly as anyone could see."""
        distortion = min(abs(self.down - 1j * self.across), abs(self.down + 1j * self.across))
        return distortion < 10 * SEARCH_MARGIN * self.scale

    def carried(self, subpaths: Sequence[Subpath]) -> tuple[Subpath, ...]:
        return tuple(Subpath(tuple(self.of(np.array(points)).tolist()), closed) for points, closed in subpaths)


def transform_of(element: Element) -> Affine:
    matrix = svgelements.Matrix(element.get("transform", ""))
    return Affine(complex(matrix.e, matrix.f), complex(matrix.a, matrix.b), complex(matrix.c, matrix.d))


def diagonal_of(viewport: complex) -> float:
    """Return what a percentage is of, for a length that is neither across nor down."""
    return abs(viewport) / float(np.sqrt(2))


def _length(element: Element, name: str, whole: float, default: float) -> float:
    extent = extent_of(tokens_of(element.get(name, "")))
    return extent.of(whole) if extent else default


def pair_of(element: Element, across: str, down: str, viewport: complex, default: complex = 0) -> complex:
    """Read two lengths, whose percentages are of the viewport's width and height."""
    x = _length(element, across, viewport.real, default.real)
    y = _length(element, down, viewport.imag, default.imag)
    return complex(x, y)


def view_box_of(element: Element) -> tuple[complex, complex] | None:
    """Return its corner and its size."""
    numbers = numbers_in(element.get("viewBox", ""))
    return (complex(*numbers[:2]), complex(*numbers[2:])) if len(numbers) == 4 and min(numbers[2:]) > 0 else None


def into_viewport(element: Element, size: complex) -> Affine:
    """Return what takes an element's view box into a viewport of some size at the origin."""
    if not (view_box := view_box_of(element)):
        return Affine()
    corner, own_size = view_box
    words = element.get("preserveAspectRatio", "").casefold().split()
    scales = size.real / own_size.real, size.imag / own_size.imag
    if "none" in words:
        return Affine(0, scales[0], 1j * scales[1]).after(Affine(-corner))
    scale = max(scales) if "slice" in words else min(scales)
    alignment = next((word for word in words if word.startswith("x")), "")
    spare = size - scale * own_size
    shift = complex(spare.real * _ALIGNMENTS.get(alignment[1:4], 0.5), spare.imag * _ALIGNMENTS.get(alignment[5:], 0.5))
    return Affine(shift - scale * corner, scale, 1j * scale)


def corners_of(corner: complex, size: complex) -> Array:
    return np.array([corner, corner + size.real, corner + size, corner + 1j * size.imag])


def _radii(element: Element, viewport: complex) -> complex:
    """Read `rx` and `ry`. One that is missing is the same as the other."""
    radii = pair_of(element, "rx", "ry", viewport, -1 - 1j)
    return complex(radii.imag if radii.real < 0 else radii.real, radii.real if radii.imag < 0 else radii.imag)


def _rectangle(element: Element, viewport: complex) -> tuple[Subpath, ...]:
    corner = pair_of(element, "x", "y", viewport)
    size = pair_of(element, "width", "height", viewport)
    radii = _radii(element, viewport)
    if min(size.real, size.imag) <= 0:
        return ()
    if min(radii.real, radii.imag) <= 0:
        return (Subpath.through(corners_of(corner, size), closed=True),)
    return subpaths_of(svgelements.Rect(corner.real, corner.imag, size.real, size.imag, radii.real, radii.imag))


def _ellipse(element: Element, viewport: complex) -> tuple[Subpath, ...]:
    center = pair_of(element, "cx", "cy", viewport)
    radius = _length(element, "r", diagonal_of(viewport), 0)
    radii = complex(radius, radius) if tag_of(element) == "circle" else _radii(element, viewport)
    if min(radii.real, radii.imag) <= 0:
        return ()
    return subpaths_of(svgelements.Ellipse(center.real, center.imag, radii.real, radii.imag))


def subpaths_in(element: Element, viewport: complex) -> tuple[Subpath, ...]:
    """Return the path of one of the `SHAPES`, in its own coordinates."""
    match tag := tag_of(element):
        case "path":
            return subpaths_of(element.get("d", ""))
        case "rect":
            return _rectangle(element, viewport)
        case "circle" | "ellipse":
            return _ellipse(element, viewport)
        case "line":
            ends = [pair_of(element, f"x{end}", f"y{end}", viewport) for end in (1, 2)]
            return (Subpath.through(np.array(ends)),)
    numbers = numbers_in(element.get("points", ""))
    points = np.array(numbers[: len(numbers) // 2 * 2], float).view(complex)
    return (Subpath.through(points, closed=tag == "polygon"),) if len(points) > 1 else ()
