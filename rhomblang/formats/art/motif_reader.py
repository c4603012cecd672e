"""Motifs from a template that has been drawn on. svgelements does the transforms, groups, styles, units and shapes."""

from __future__ import annotations

import io
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from rhomblang.engine.graph.lattice import pairs
from rhomblang.errors import Diagnostic, FileError, LimitError, RhombError, counted, listed, warn
from rhomblang.formats.art.inputs import bytes_of
from rhomblang.formats.art.motif_template import GUIDE, outline_color
from rhomblang.formats.art.svg_vetting import vetted
from rhomblang.language.path_data import subpaths_of
from rhomblang.model.motifs import MAX_CURVES, Motif, PaintedPath, Subpath
from rhomblang.model.numbers.columns import Array

MAX_BYTES = 8 * 2**20
# How far an outline's corners may be from where they should be, as a share of its size. Programs round them.
_ROUNDED = 0.005
# What is drawn this near to an outline, as a share of its size, may be on a knob or a bulge of it.
_NEAR = 0.12
_EFFECTS = {"clip-path": "clipping", "mask": "masks", "filter": "filters", "stroke-dasharray": "dashes"}
_EFFECTS |= dict.fromkeys(("marker", "marker-start", "marker-mid", "marker-end"), "markers")


class _Drawn(NamedTuple):
    """A path in the drawing's own coordinates, with y turned upwards."""

    path: PaintedPath
    id: str

    @property
    def nodes(self) -> Array:
        return np.concatenate([subpath.points[::3] for subpath in self.path.subpaths])


class _Frame(NamedTuple):
    """Where a prototile lies in the drawing: its point (x, y) is at `origin` + x·`axes`[0] + y·`axes`[1]."""

    origin: complex
    axes: Array

    def back(self, path: PaintedPath) -> PaintedPath:
        matrix = pairs(self.axes)
        inverse = np.linalg.inv(matrix) @ [1, 1j]
        subpaths = tuple(
            Subpath(tuple((pairs(np.array(points) - self.origin) @ inverse).tolist()), closed)
            for points, closed in path.subpaths
        )
        return path._replace(subpaths=subpaths, width=path.width / abs(np.linalg.det(matrix)) ** 0.5)


def _color(element: Any, paint: str, lost: set[str]) -> str | None:
    if str(element.values.get(paint, "")).startswith("url"):
        lost.add("gradients and patterns")
        return None
    color = getattr(element, paint)
    if color is None or color.value is None:
        return None
    alpha = round(color.alpha * min(max(float(element.values.get("opacity", 1)), 0), 1))
    return "#" + bytes([color.red, color.green, color.blue, *[alpha] * (alpha < 255)]).hex() if alpha else None


def _paths_in(data: bytes, lost: set[str]) -> Iterator[_Drawn]:
    import svgelements

    for element in svgelements.SVG.parse(io.BytesIO(data), reify=False, on_error="raise").elements():
        if not isinstance(element, svgelements.Shape) or element.values.get("visibility") == "hidden":
            continue
        values = element.values
        matrix = element.transform
        lost |= {name for key, name in _EFFECTS.items() if values.get(key, "none") != "none"}
        axes = np.array([complex(matrix.a, -matrix.b), complex(matrix.c, -matrix.d)])
        shift = complex(matrix.e, -matrix.f)
        subpaths = tuple(
            Subpath(tuple((shift + pairs(np.array(points)) @ axes).tolist()), closed)
            for points, closed in subpaths_of(element.segments(transformed=False))
        )
        width = float(element.stroke_width or 0) * abs(matrix.determinant) ** 0.5
        stroke = _color(element, "stroke", lost) if width > 0 else None
        fill = None if isinstance(element, svgelements.SimpleLine) else _color(element, "fill", lost)
        is_sharp = "round" not in (values.get("stroke-linecap"), values.get("stroke-linejoin"))
        path = PaintedPath(
            subpaths,
            fill,
            stroke,
            width if stroke else 0,
            sharp=bool(stroke) and is_sharp,
            even_odd=bool(fill) and values.get("fill-rule") == "evenodd",
        )
        if subpaths and (fill or stroke):
            yield _Drawn(path, element.id or "")


def _frame_of(corners: Array, drawn: _Drawn) -> _Frame | None:
    """Find the frame of a path, or return None unless that is this outline, moved, turned and scaled."""
    nodes = drawn.nodes
    if len(nodes) not in (len(corners), len(corners) + 1):
        return None
    size = np.abs(nodes - nodes[0]).max()
    if size == 0:
        return None
    table = np.column_stack([np.ones(len(corners)), corners.real, corners.imag])
    found = np.linalg.lstsq(table, nodes[: len(corners)])[0]
    origin, across, up = found
    distortion = min(abs(up - 1j * across), abs(up + 1j * across))
    is_similar = distortion < 4 * _ROUNDED * abs(across)
    fits = is_similar and np.abs(table @ found - nodes[: len(corners)]).max() < _ROUNDED * size
    return _Frame(complex(origin), found[1:]) if fits else None


def _outlines(drawing: list[_Drawn], prototiles: Mapping[str, Array]) -> dict[str, tuple[int, _Frame]]:
    """Find, for each type that has an outline, its place in the drawing and its frame.

    It is told by its name, or its colour.
    """
    found = {}
    for number, (name, corners) in enumerate(prototiles.items()):
        named = [place for place, drawn in enumerate(drawing) if drawn.id == f"outline-{name}"]
        colored = [place for place, drawn in enumerate(drawing) if drawn.path.stroke == outline_color(number)]
        frames = [(place, frame) for place in named + colored if (frame := _frame_of(corners, drawing[place]))]
        if frames:
            found[name] = frames[0]
    return found


def _region(path: PaintedPath, tolerance: float) -> shapely.Geometry:
    lines = shapely.MultiLineString([pairs(subpath.flattened(tolerance)) for subpath in path.subpaths])
    return lines.convex_hull if path.fill else lines


def _read(data: bytes, name: str) -> tuple[list[_Drawn], set[str]]:
    data, lost = vetted(data, name, GUIDE)
    try:
        with np.errstate(all="ignore"):
            drawing = [drawn for drawn in _paths_in(data, lost) if (drawn.path.fill or "")[:7] != GUIDE]
        if not all(np.isfinite(subpath.points).all() for drawn in drawing for subpath in drawn.path.subpaths):
            raise ValueError
    # svgelements has no error of its own for a value that makes no sense.
    except Exception:
        raise FileError(f"{name} has a number, a colour or a transform that cannot be read", "save it again") from None
    return drawing, lost


def motifs_in(data: bytes, name: str, prototiles: Mapping[str, Array]) -> tuple[Motif, ...]:
    """Read the motifs of a drawing.

    Whatever is drawn on an outline is that type's motif, in whichever layer or group it is.
    """
    drawing, lost = _read(data, name)
    outlines = _outlines(drawing, prototiles)
    if not outlines:
        raise RhombError(
            f"{name} has no outline of this rule's tiles", "draw on what `rhomblang sheet --template` writes"
        )
    bounds = {own: shapely.Polygon(pairs(drawing[place].nodes)) for own, (place, _) in outlines.items()}
    size = max(polygon.length for polygon in bounds.values()) / 4
    places = {place for place, _ in outlines.values()}
    paths = {own: list[PaintedPath]() for own in outlines}
    astray = 0
    for drawn in (drawn for place, drawn in enumerate(drawing) if place not in places):
        owners = np.array(list(bounds))[
            shapely.dwithin(_region(drawn.path, size / 200), list(bounds.values()), _NEAR * size)
        ]
        astray += not len(owners)
        for own in owners:
            paths[own].append(outlines[own][1].back(drawn.path))
    if sum(path.curves for own in paths.values() for path in own) > MAX_CURVES:
        raise LimitError(f"{name} is over the limit of {MAX_CURVES:,} curves", "simplify the drawing")
    if lost:
        hint = "use plain paths and flat colours; in Inkscape, Path > Object to Path turns text into curves"
        warn(Diagnostic(f"a motif cannot have {listed(sorted(lost), 'or')}, so {name} is used without", hint))
    if missing := [own for own in prototiles if own not in outlines]:
        warn(Diagnostic(f"{name} has no outline of {listed(missing[:12])}", "those tiles get no motif from it"))
    if astray:
        warn(Diagnostic(f"{counted(astray, 'shape')} in {name} on no outline will be left out", "move them onto one"))
    elif not any(paths.values()):
        warn(Diagnostic(f"nothing is drawn on the outlines in {name}", "draw on them, and save it"))
    return tuple(Motif(own, tuple(own_paths)) for own, own_paths in paths.items() if own_paths)


def read_motifs(path: Path, prototiles: Mapping[str, Array]) -> tuple[Motif, ...]:
    return motifs_in(bytes_of(path, MAX_BYTES, "a drawing"), str(path), prototiles)
