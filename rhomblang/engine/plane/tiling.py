"""What every tiling of the whole plane is: ever larger supertiles, each of which holds the one before."""

from __future__ import annotations

import abc
import math
from fractions import Fraction

from rhomblang.engine.plane.root import Root
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.errors import LimitError, Span
from rhomblang.model.numbers.geometry import log_of
from rhomblang.model.settings import MAX_GENERATIONS, Point


class PlaneTiling(abc.ABC):
    """Its roots are `period` generations apart. Root number j has j periods, and is a patch of `hierarchy`'s start."""

    def __init__(self, hierarchy: Hierarchy, period: int) -> None:
        self.hierarchy = hierarchy
        self.period = period
        self.last = MAX_GENERATIONS // period
        self._roots: dict[int, Root] = {}
        self._radii: dict[int, Fraction] = {}

    @abc.abstractmethod
    def _make_root(self, number: int) -> Root: ...

    @abc.abstractmethod
    def _sure_radius(self, root: Root) -> Fraction:
        """Return the radius of a disc round the origin in which the root has just the plane's tiles."""

    def root(self, number: int) -> Root:
        if number not in self._roots:
            self._roots.setdefault(number, self._make_root(number))
        return self._roots[number]

    def radius(self, number: int) -> Fraction:
        if number not in self._radii:
            self._radii[number] = self._sure_radius(self.root(number))
        return self._radii[number]

    def root_for(self, center: Point, radius: float, *, generations: int = 0, place: Span | None = None) -> Root:
        """Return the first root that has the whole of a disc, and at least so many generations."""
        rule = self.hierarchy.rule
        reach = math.isqrt(math.ceil(center[0] ** 2 + center[1] ** 2)) + Fraction(radius) + 1
        width = 4 * float(abs(rule.corners(self.hierarchy.start.kind)).max()) + 4
        # No supertile of fewer generations is even as wide as that.
        least = max((log_of(reach) - math.log(width)) / math.log(rule.inflation), generations)
        for number in range(math.ceil(least / self.period), self.last + 1):
            if self.radius(number) > reach:
                return self.root(number)
        digits = int((self.last - 2) * self.period * math.log10(rule.inflation))
        message = f"this is too far out: it needs a supertile of over {MAX_GENERATIONS:,} generations"
        raise LimitError(message, f"stay within about 1e{digits} of the origin", place)
