"""Which child of a block is wrong, how large its gap or overlap is, and what line would mend it.

This runs only after a proof has failed.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence

import attrs
import numpy as np
import shapely

from rhomblang.compiler.children.laid_block import BlockDiagnostic, LaidBlock, LaidChild
from rhomblang.compiler.children.sketches import LEEWAY, Sketch, TileOutline, readings, true_corners
from rhomblang.compiler.numbers.guesses import Guesses
from rhomblang.errors import Diagnostic, Edit, RuleError, Span
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import following, place
from rhomblang.model.numbers.tolerances import (
    AREA_NOISE,
    DISTINCT,
    FEW_ROUNDINGS,
    FINE_TIE_PLACES,
    SLACK,
    TIE_PLACES,
)

# A misfit of less than this share of a child, or of the parent if a shape has decimals, may be only their rounding.
_SLIGHT_IN_CHILD = 0.05
_SLIGHT_IN_PARENT = 0.08
# At most so many children are tried as the one that should fill the gap.
_MOST_SUSPECTS = 4
# Off a grid, GEOS may take two polygons that meet along a side to overlap altogether.
_GRID = FEW_ROUNDINGS
_ALSO_FITS = "; it also fits in other ways, so check its type and which corner comes first"


def _polygon(corners: Array) -> shapely.Geometry:
    ring = np.column_stack([corners.real, corners.imag]) if len(corners) > 2 else None
    return shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)


def _areas_of(region: shapely.Geometry) -> shapely.Geometry:
    """Return the region without any lines that thin parts have collapsed into."""
    parts = shapely.get_parts(shapely.get_parts(region))
    return shapely.MultiPolygon(parts[shapely.area(parts) > 0].tolist())


def _without_hairlines(region: shapely.Geometry) -> shapely.Geometry:
    """Remove the hairlines that rounding leaves between children that meet."""
    for distance in (-DISTINCT, DISTINCT):
        region = region.buffer(distance, join_style="mitre", mitre_limit=1 / SLACK)
    return region


def _size_and_place(region: shapely.Geometry) -> str:
    largest = max(shapely.get_parts(region), key=shapely.area)
    return f"area {region.area:.3g} at {place(complex(*largest.point_on_surface().coords[0]))}"


def _arrows(tile: TileOutline, corners: Array) -> list[tuple[complex, complex, int, int]]:
    """Return the tail, head, edge type and sense of each typed side."""
    return [(tail, head, *mark) for tail, head, mark in zip(corners, following(corners), tile.marks, strict=False)]


class Misfit:
    def __init__(self, block: LaidBlock) -> None:
        self.block = block
        self.whole = _polygon(block.parent.corners)
        self.parts = np.array([_polygon(child.corners) for child in block.children], object)
        self.least = AREA_NOISE * self.whole.area
        self.outside = shapely.difference(self.parts, self.whole, grid_size=_GRID)
        one, other = shapely.STRtree(self.parts).query(self.parts)
        self.one = one[one != other]
        self.other = other[one != other]
        self.shared = shapely.intersection(self.parts[self.one], self.parts[self.other], grid_size=_GRID)
        self.blame = shapely.area(self.outside) + np.bincount(self.one, shapely.area(self.shared), len(self.parts))
        self.gap = self._gap_without(None)

    def _polygons_in(self, regions: Sequence[shapely.Geometry]) -> Array:
        parts = shapely.get_parts(shapely.get_parts(np.array(regions, object)))
        polygons: Array = parts[shapely.area(parts) > self.least]
        return polygons

    def _gap_without(self, child: int | None) -> shapely.Geometry:
        others = self.parts[np.arange(len(self.parts)) != child]
        return self.whole.difference(_areas_of(shapely.union_all(others, grid_size=_GRID)), grid_size=_GRID)

    def drawn(self, diagnostic: Diagnostic) -> BlockDiagnostic:
        """Attach a drawing of the block to a diagnostic.

        Where children are subtracted, gaps and overlaps are meant, and only the arrows can show what is wrong.
        """
        signed = self.block.is_signed
        return BlockDiagnostic(
            **attrs.asdict(diagnostic, recurse=False),
            block=self.block,
            gaps=self._polygons_in([] if signed else [_without_hairlines(self.gap)]),
            overlaps=self._polygons_in([] if signed else [*self.outside, *self.shared[self.one < self.other]]),
        )

    @functools.cached_property
    def suspects(self) -> list[int]:
        """The children that are loose, overlap or stick out, from the likeliest to be wrong."""
        is_loose = np.array([child.is_loose for child in self.block.children], bool)
        wrong = np.flatnonzero(is_loose if is_loose.any() else self.blame > self.least)
        if not len(wrong):
            return []
        shares = (self.blame[wrong] / max(self.blame.max(), self.least)).round(TIE_PLACES)
        # Of two that overlap only each other, the one beside the gap is likelier to be wrong.
        nearness = -np.nan_to_num(shapely.distance(self.parts[wrong], self.gap)).round(FINE_TIE_PLACES)
        suspects: list[int] = wrong[np.lexsort((nearness, shares))[::-1]].tolist()
        return suspects

    def _arrows_agree(self, sketch: Sketch, without: int | None) -> bool:
        """Say whether a child's arrows agree with the parent's, which run the same way round, and with the other
        children's, which do not.
        """
        children = [child for place_, child in enumerate(self.block.children) if place_ != without]
        around = _arrows(self.block.parent, self.block.parent.corners)
        around += [
            (b, a, edge, -sense) for child in children for a, b, edge, sense in _arrows(child.tile, child.corners)
        ]
        for tail, head, *mark in _arrows(sketch.tile, sketch.outline()):
            marks_there = [other for a, b, *other in around if abs(tail - a) + abs(head - b) < SLACK]
            if mark not in marks_there:
                return False
        return True

    def _fillings(self, without: int | None) -> Iterator[Sketch]:
        """Yield the tiles that are just a part of the gap that is left without one child, with its own type first."""
        name = "" if without is None else self.block.children[without].tile.name
        tiles = sorted(self.block.tiles, key=lambda tile: (tile.name != name, tile.mirrored))
        for part in self._polygons_in([_without_hairlines(self._gap_without(without))]):
            ring = shapely.get_coordinates(shapely.orient_polygons(part.simplify(DISTINCT)).exterior)[:-1] @ [1, 1j]
            for sketch in () if part.interiors else readings(tiles, true_corners(ring)):
                if sketch.error(*sketch.nearest_pose()) < SLACK and self._arrows_agree(sketch, without):
                    yield sketch

    def mending(self) -> tuple[int | None, str, tuple[Edit, ...]] | None:
        """Return the child to replace, or None to add one, and the hint and the edit that do so."""
        block = self.block
        if not block.takes_corners or block.is_signed:
            return None
        tried: Sequence[int | None] = self.suspects[:_MOST_SUSPECTS]
        for child in tried or [None]:
            found = list(self._fillings(child))
            if child is not None and found:
                # Of the poses of a symmetric tile, the one that is turned most like the one that was written.
                written = block.children[child]
                own = [sketch for sketch in found if sketch.tile.name == found[0].tile.name]
                best = min(own, key=lambda sketch: _unlikeness(sketch, written))
                line = best.tile.line(*best.nearest_pose())
                return child, f"one tile fills the gap, so this line should be `{line}`", (Edit(written.span, line),)
            if found:
                line = found[0].tile.line(*found[0].nearest_pose())
                return (
                    None,
                    f"one tile fills it, so add the line `{line}`" + _ALSO_FITS * (len(found) > 1),
                    (_added_line(block.statement.whole, line),),
                )
        return None

    def fault(self, child: int) -> str:
        """Say what is wrong with one child, to follow "this child"."""
        overlaps = np.where(self.one == child, shapely.area(self.shared), 0)
        laid = self.block.children[child]
        if laid.is_loose and self.blame[child] < 4 * _SLIGHT_IN_CHILD * self.parts[child].area:
            share = f"{LEEWAY:.0%} of its shortest side"
            return f"fits no place within {laid.tile.leeway:.2g} of its corners, which is {share}"
        leaves = f", and leaves a gap of {_size_and_place(self.gap)}" if self.gap.area > self.least else ""
        if overlaps.max(initial=0) > self.outside[child].area:
            pair = int(overlaps.argmax())
            line = self.block.children[self.other[pair]].span.line
            return f"overlaps the one on line {line}, by {_size_and_place(self.shared[pair])}{leaves}"
        return f"sticks out of {self.block.what}, by {_size_and_place(self.outside[child])}{leaves}"

    def _usual_hint(self) -> str:
        total = float(shapely.area(self.parts).sum())
        wanted = self.whole.area
        is_rough = any(child.is_loose for child in self.block.children)
        if is_rough and abs(total - wanted) < shapely.area(self.parts).min() / 2:
            return "check its corners, and give them more digits"
        if abs(total - wanted) <= self.least:
            return "check its `corners`, or its `at`, `turn` or `toward`, and `mirror`"
        cause = f"one is {'extra' if total > wanted else 'missing'} or of the wrong type, or a length is wrong"
        return f"the children's area is {total:.6g} but should be {wanted:.6g}, so {cause}"

    def is_slight(self, *, in_shapes: bool) -> bool:
        size = max(self.gap.area, self.blame.max(initial=0))
        smallest = shapely.area(self.parts).min(initial=self.whole.area)
        return bool(size < max(_SLIGHT_IN_CHILD * smallest, _SLIGHT_IN_PARENT * self.whole.area * in_shapes))

    def diagnosis(self) -> Diagnostic:
        block = self.block
        child, hint, edits = self.mending() or (next(iter(self.suspects), None), self._usual_hint(), ())
        if child is not None:
            return Diagnostic(f"this child {self.fault(child)}", hint, block.children[child].span, edits=edits)
        has_gap = self.gap.area > self.least
        message = f"leave a gap of {_size_and_place(self.gap)} in" if has_gap else "just miss"
        return Diagnostic(f"the children {message} {block.what}", hint, block.statement.span, edits=edits)


def _unlikeness(sketch: Sketch, written: LaidChild) -> float:
    own = sketch.outline()
    other = written.corners
    if len(own) != len(other) or written.is_loose:
        own = sketch.spots[:2]
        other = other[:2]
    return float(np.abs(own - own.mean() - other + other.mean()).sum())


def _added_line(block: Span, line: str) -> Edit:
    """Return the edit that adds a line just before the closing brace."""
    end = block.end - 1
    on_its_own_line = not block.source.text[:end].rpartition("\n")[2].strip()
    return Edit(Span(block.source, end, end), f"  {line}\n" if on_its_own_line else f"\n  {line}\n")


def block_error(
    block: LaidBlock,
    known: Sequence[Diagnostic] = (),
    *,
    guesses: Guesses | None = None,
    unmatched: Diagnostic | None = None,
) -> RuleError:
    """Return the error for a block that fails. Each of its diagnostics can be drawn.

    `known` are mistakes that have been found already. `unmatched` says which arrow fails, and is used unless a line
    can be given that mends it. `guesses` are for decimals that may be roundings.
    """
    misfit = Misfit(block)
    found = list(known) or [misfit.diagnosis()]
    if unmatched and not found[0].edits:
        found = [unmatched]
    if guesses and guesses.edits:
        message = "decimals that look rounded keep the children from fitting"
        rounded = Diagnostic(message, guesses.hint, guesses.edits[0].span, edits=guesses.edits)
        is_mended = not known and bool(found[0].edits)
        if not known and misfit.is_slight(in_shapes=guesses.in_shapes and not is_mended):
            found = [rounded]
        elif guesses.in_shapes and not is_mended:
            found.append(rounded)
    return RuleError(map(misfit.drawn, found))
