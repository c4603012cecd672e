"""Which plain child is wrong, and where and how large its gap or overlap is. This runs only after a proof fails."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from rhomblang.errors import RuleError, Span
from rhomblang.model.columns import Array
from rhomblang.model.geometry import place
from rhomblang.model.tolerances import AREA_NOISE, FINE_TIE_PLACES, LAST_DIGITS, TIE_PLACES


def _polygon(corners: Array) -> shapely.Geometry:
    ring = np.column_stack([corners.real, corners.imag]) if len(corners) > 2 else None
    return shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)


def _size_and_place(region: shapely.Geometry) -> str:
    largest = max(shapely.get_parts(region), key=shapely.area)
    return f"area {region.area:.3g} at {place(complex(*largest.point_on_surface().coords[0]))}"


def misfit(
    what: str, outline: Array, children: Sequence[Array], *, spans: Sequence[Span], block: Span, decimals: str
) -> RuleError:
    """`what` names the outline, and `decimals` is a hint about rounded numbers, if there is one."""
    whole, parts = _polygon(outline), np.array([_polygon(corners) for corners in children], object)
    least = AREA_NOISE * whole.area
    gap = whole.difference(shapely.union_all(parts, grid_size=LAST_DIGITS))
    outside = shapely.difference(parts, whole)
    one, other = shapely.STRtree(parts).query(parts)
    one, other = one[one != other], other[one != other]
    shared = shapely.intersection(parts[one], parts[other])
    blame = shapely.area(outside) + np.bincount(one, shapely.area(shared), len(parts))
    leaves = f"a gap of {_size_and_place(gap)}" if gap.area > least else ""
    excess = float(shapely.area(parts).sum() - whole.area)
    hint = "check its `at`, `turn` or `toward`, and `mirror`"
    if abs(excess) > least:
        hint = f"the children's area is {whole.area + excess:.6g} but should be {whole.area:.6g}, so one is "
        hint += f"{'extra' if excess > 0 else 'missing'} or of the wrong type, or a length is wrong"
    if max(gap.area, blame.max(initial=0)) < 0.05 * shapely.area(parts).min(initial=whole.area):
        hint = decimals or hint
    if blame.max(initial=0) <= least:
        return RuleError(
            f"the children leave {leaves} in {what}" if leaves else f"the children just miss {what}", hint, block
        )
    # Of two that overlap only each other, the one beside the gap is likelier to be wrong.
    worst = int(
        np.lexsort((-shapely.distance(parts, gap).round(FINE_TIE_PLACES), (blame / blame.max()).round(TIE_PLACES)))[-1]
    )
    overlaps = np.where(one == worst, shapely.area(shared), 0)
    if overlaps.max(initial=0) > outside[worst].area:
        pair = int(overlaps.argmax())
        fault = f"overlaps the one on line {spans[other[pair]].line}, by {_size_and_place(shared[pair])}"
    else:
        fault = f"sticks out of {what}, by {_size_and_place(outside[worst])}"
    return RuleError(f"this child {fault}" + (f", and leaves {leaves}" if leaves else ""), hint, spans[worst])
