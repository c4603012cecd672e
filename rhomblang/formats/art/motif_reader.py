"""Motifs from a drawing: what lies on each outline of a template, or else all of it on every tile."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.windows.box import Box
from rhomblang.errors import Diagnostic, LimitError, RhombError, counted, listed, suggestion, warn
from rhomblang.formats.art.fitted import covering_bitmap, into_tile
from rhomblang.formats.art.inputs import MotifFile, bytes_of
from rhomblang.formats.art.motif_template import GUIDE, outline_color
from rhomblang.formats.art.photos import MAX_PHOTO_BYTES, is_bitmap, photo_of
from rhomblang.formats.art.svg.drawing import Drawing, DrawnShape, read_drawing
from rhomblang.formats.art.svg.geometry import Affine
from rhomblang.formats.art.svg.layering import clipped
from rhomblang.formats.art.svg.paints import GRADIENTS
from rhomblang.formats.art.svg.vetting import MAX_BYTES, too_many_curves
from rhomblang.model.motifs import MAX_CURVES, Motif, PaintedPath
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import following
from rhomblang.model.numbers.tolerances import DISTINCT

# How far an outline's corners may be from where they should be, as a share of its size. Programs round them.
_ROUNDED = 0.005
# What is drawn this near to an outline, as a share of its size, may be on a knob or a bulge of it.
_NEAR = 0.12

PathsByType = dict[str, list[PaintedPath]]


class _Outline(NamedTuple):
    """The number of its shape in the drawing, and what takes the drawing into its prototile's frame."""

    shape: int
    into_frame: Affine


def _carried(path: PaintedPath, affine: Affine) -> PaintedPath:
    return path._replace(subpaths=affine.carried(path.subpaths), width=path.width * affine.scale)


def _nodes(path: PaintedPath) -> Array:
    return np.concatenate([subpath.points[::3] for subpath in path.subpaths])


def _frame_of(corners: Array, nodes: Array) -> Affine | None:
    """Find what takes some corners to the nodes of a path, or return None unless that moves, turns and scales them."""
    size = np.abs(nodes - nodes[0]).max()
    if len(nodes) not in (len(corners), len(corners) + 1) or size == 0:
        return None
    table = np.column_stack([np.ones(len(corners)), corners.real, corners.imag])
    found = np.linalg.lstsq(table, nodes[: len(corners)])[0]
    origin, across, up = found.tolist()
    distortion = min(abs(up - 1j * across), abs(up + 1j * across))
    is_similar = distortion < 4 * _ROUNDED * abs(across)
    fits = is_similar and np.abs(table @ found - nodes[: len(corners)]).max() < _ROUNDED * size
    return Affine(origin, across, up) if fits else None


def _outline(shapes: list[DrawnShape], number: int, name: str, corners: Array) -> _Outline | None:
    """Find a type's outline by its name, or else by its colour."""
    named = [place for place, shape in enumerate(shapes) if shape.id == f"outline-{name}"]
    colored = [place for place, shape in enumerate(shapes) if shape.path.stroke == outline_color(number)]
    sides = following(corners) - corners
    # Optimisers drop a corner at which a side runs straight on, unless the path begins there.
    is_bent = np.abs(np.angle(sides / np.roll(sides, 1))) > DISTINCT
    is_first = np.arange(len(corners)) == 0
    for place in named + colored:
        for kept in (corners, corners[is_bent | is_first], corners[is_bent]):
            if frame := _frame_of(kept, _nodes(shapes[place].path)):
                return _Outline(place, frame.inverse())
    return None


def _footprint(path: PaintedPath, tolerance: float) -> shapely.Geometry:
    lines = shapely.MultiLineString([pairs(subpath.flattened(tolerance)) for subpath in path.subpaths])
    return lines.convex_hull if path.fill else lines


def _on_outlines(drawing: Drawing, name: str, outlines: Mapping[str, _Outline]) -> PathsByType:
    """Give each type whatever is drawn on its outline, in whichever layer or group that is."""
    bounds = [shapely.Polygon(pairs(_nodes(drawing.shapes[outline.shape].path))) for outline in outlines.values()]
    size = max(polygon.length for polygon in bounds) / 4
    own_shapes = {outline.shape for outline in outlines.values()}
    paths: PathsByType = {type_name: [] for type_name in outlines}
    astray = set()
    for path, shape in (coat for coat in drawing.coats if coat.shape not in own_shapes):
        owners = np.array(list(outlines))[shapely.dwithin(_footprint(path, size / 200), bounds, _NEAR * size)]
        if not len(owners):
            astray.add(shape)
        for owner in owners:
            paths[owner].append(_carried(path, outlines[owner].into_frame))
    if astray:
        message = f"{counted(len(astray), 'shape')} in {name} on no outline will be left out"
        warn(Diagnostic(message, "move them onto one"))
    elif not any(paths.values()):
        warn(Diagnostic(f"nothing is drawn on the outlines in {name}", "draw on them, and save it"))
    return paths


def _box_round(paths: list[PaintedPath], tolerance: float) -> Box:
    points = np.concatenate([subpath.flattened(tolerance) for path in paths for subpath in path.subpaths])
    return Box.around(points).grown(max(tolerance, *(path.width / 2 for path in paths)))


def _on_every_tile(drawing: Drawing, name: str, prototiles: Mapping[str, Array]) -> PathsByType:
    coats = drawing.coats
    if page := drawing.page:
        coats = clipped(coats, shapely.box(*pairs(np.array(page)).ravel()), drawing.tolerance)
    paths = [coat.path for coat in coats]
    if not paths:
        raise RhombError(f"nothing in {name} can be a motif", "draw paths or shapes on its page")
    if len(prototiles) * sum(path.curves for path in paths) > MAX_CURVES:
        raise too_many_curves(f"{name}, counted once for each type," if len(prototiles) > 1 else name)
    page = page or _box_round(paths, drawing.tolerance)
    frames = {type_name: into_tile(page, corners) for type_name, corners in prototiles.items()}
    return {type_name: [_carried(path, frame) for path in paths] for type_name, frame in frames.items()}


def _warn_of_losses(lost: set[str], name: str) -> None:
    if GRADIENTS in lost:
        warn(Diagnostic(f"the gradients in {name} each become their mean colour", "a motif has only flat colours"))
    if others := sorted(lost - {GRADIENTS}):
        hint = "use plain paths and flat colours; in Inkscape, Path > Object to Path turns text into curves"
        warn(Diagnostic(f"a motif cannot have {listed(others, 'or')}, so {name} is used without", hint))


def _drawn_motifs(data: bytes, name: str, prototiles: Mapping[str, Array], wanted: Sequence[str]) -> list[Motif]:
    drawing = read_drawing(data, name, GUIDE)
    _warn_of_losses(drawing.lost, name)
    outlines = {
        type_name: outline
        for number, (type_name, corners) in enumerate(prototiles.items())
        if (outline := _outline(drawing.shapes, number, type_name, corners))
    }
    if outlines:
        if missing := [type_name for type_name in wanted if type_name not in outlines]:
            warn(Diagnostic(f"{name} has no outline of {listed(missing[:12])}", "those tiles get no motif from it"))
        paths = _on_outlines(drawing, name, outlines)
    elif any(shape.path.stroke == outline_color(0) for shape in drawing.shapes):
        hint = "draw on what `rhomblang sheet --template` writes for this rule, or delete the outlines"
        raise RhombError(f"{name} is a template, but has no outline of this rule's tiles", hint)
    else:
        paths = _on_every_tile(drawing, name, {type_name: prototiles[type_name] for type_name in wanted})
    return [Motif(type_name, tuple(own)) for type_name, own in paths.items() if own and type_name in wanted]


def _wanted_types(type_name: str | None, prototiles: Mapping[str, Array]) -> list[str]:
    if type_name is None:
        return list(prototiles)
    found = [own for own in prototiles if own.casefold() == type_name.casefold()]
    if not found:
        message = f"there is no tile type called `{type_name[:40]}` for the motif"
        raise RhombError(message, suggestion(type_name, prototiles))
    return found


def _check_curves(motifs: Iterable[Motif], name: str) -> None:
    if sum(path.curves for motif in motifs for path in motif.paths) > MAX_CURVES:
        raise too_many_curves(name)


def motifs_in(
    data: bytes, name: str, prototiles: Mapping[str, Array], type_name: str | None = None
) -> tuple[Motif, ...]:
    """Read a drawing or a bitmap, for one type or for all."""
    wanted = _wanted_types(type_name, prototiles)
    if is_bitmap(data):
        photo = photo_of(data, name)
        return tuple(Motif(own, (), covering_bitmap(photo, prototiles[own])) for own in wanted)
    if len(data) > MAX_BYTES:
        raise LimitError(f"{name} is over the limit of {MAX_BYTES >> 20} MiB for a drawing", "make it smaller")
    motifs = _drawn_motifs(data, name, prototiles, wanted)
    _check_curves(motifs, name)
    return tuple(motifs)


def read_motifs(files: Sequence[MotifFile], prototiles: Mapping[str, Array]) -> tuple[Motif, ...]:
    """Read them all. A file for one type comes before one for all, and otherwise the later one counts."""
    by_type: dict[str, tuple[MotifFile, Motif]] = {}
    given = []
    for file in sorted(dict.fromkeys(files), key=lambda file: file.type_name is not None):
        data = bytes_of(file.path, MAX_PHOTO_BYTES, "a drawing or a bitmap")
        motifs = motifs_in(data, str(file.path), prototiles, file.type_name)
        by_type |= {motif.type_name: (file, motif) for motif in motifs}
        given += [file] if motifs else []
    used = {file for file, _ in by_type.values()}
    for file in (file for file in given if file not in used):
        warn(Diagnostic(f"the motif {file.path} has no effect", "others take its place on every type that it is for"))
    kept = tuple(motif for _, motif in by_type.values())
    _check_curves(kept, "the sum of the motifs")
    return kept
