"""The outline of each prototile as it is to be made: with its sides shaped, and set in by half the gap."""

from __future__ import annotations

import numpy as np
import shapely

from rhomblang.drawing.making import curves
from rhomblang.drawing.making.mating import MAX_CUTS, Side, Stretch, stretches_of
from rhomblang.drawing.page import Page
from rhomblang.drawing.picture import Paths
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import Diagnostic, RuleError, listed
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import following
from rhomblang.model.settings import Curve
from rhomblang.resolving.regions import SHARP, offset

# A built-in shape must still fit when it is this much larger, which leaves some material between knobs.
_CLEARANCE = 1.25
_SHRINK = 0.88


class Outlines:
    """By kind, unturned and from the first corner: `shaped` polygons, and the same as they are `made`."""

    def __init__(self, patch: TileSet, page: Page) -> None:
        self.shapes = patch.shapes
        self.facts = patch.facts
        style = patch.facts.style
        self.gap = style.gap.edges(page.scale) if style.gap else 0
        self.warnings: list[Diagnostic] = []
        # Curves are good to a fiftieth of a millimetre where they will be measured, and else to the eye.
        self.tolerance = min(
            (0.02 if page.true_scale else max(page.width, page.height) / 8000) / page.scale, 0.012 * page.detail
        )
        self._stretches: dict[Side, list[Stretch]] = {}
        self._sizes: dict[int, float] = {}
        self._curves: dict[tuple[int, bool, float], Array] = {}
        if style.shaped and len(patch):
            if not patch.single_layer:
                raise self._error("only whole tiles can have shaped sides", "this patch has negative or doubled ones")
            self._stretches = stretches_of(patch)
            self._fit()
        self.shaped = np.full(len(self.shapes.sign), shapely.Polygon(), object)
        for kind in self.shapes.sides:
            self.shaped[kind] = shapely.Polygon(pairs(self._outline(kind)))
        # Where tiles are merged, it is their supertiles that are set in.
        self.made = self.set_in(self.shaped) if style.merge is None else self.shaped

    @property
    def most_points(self) -> int:
        """In the outline of any one tile."""
        return int(shapely.get_num_coordinates([*self.shaped, *self.made]).max(initial=0))

    def set_in(self, polygons: Array) -> Array:
        """Set polygons in by half the gap. Curves may meet in a cusp, whose mitre would be a long slit."""
        made: Array = offset(polygons, -self.gap / 2, 2.5 if self.facts.style.shaped else SHARP)
        return made

    def _error(self, message: str, hint: str) -> RuleError:
        return RuleError(message, hint, self.facts.places.get("side") or self.facts.places.get("sides"))

    def rings(self, kind: int) -> list[Array]:
        """Return the rings of a prototile as it is made.

        A narrow waist may part a tile in two, and a small tile may vanish.
        """
        return Paths.of_polygons(shapely.get_parts(self.made[kind])).each() if self.made[kind].area else []

    def _own_curve(self, stretch: Stretch) -> tuple[Curve | None, bool]:
        """Return the user's curve for a stretch, and whether it is for the mirror image of its edge type."""
        given = {curve.edge: curve for curve in self.facts.style.curves}
        for edge in (self.facts.edges[number] for number in stretch.edges):
            if curve := given.get(edge.label):
                return curve, edge.mirrored
        return given.get(""), False

    def _curve(self, stretch: Stretch, length: float, enlarged: float) -> Array:
        style = self.facts.style.sides
        directed = bool(stretch.sense)
        size = self._sizes.setdefault(stretch.number, min(1, 1.15 * self.shapes.size / length)) * enlarged
        if (stretch.number, directed, size) not in self._curves:
            curve, mirrored = self._own_curve(stretch)
            points = np.array([0, 1 if directed else 0.5], complex)
            if curve:
                points = curves.drawn(curve).conj() if mirrored else curves.drawn(curve)
                points = points if directed else curves.first_half(points)
            elif style != "straight":
                points = curves.built_in(style, stretch.number, size, directed)
            tolerance = 0 if curve and not curve.smooth else self.tolerance * min(size, self.shapes.size / length)
            self._curves[stretch.number, directed, size] = curves.completed(points, directed, tolerance)
        return self._curves[stretch.number, directed, size]

    def _outline(self, kind: int, enlarged: float = 1) -> Array:
        return np.concatenate([points[:-1] for points in self.stretches(kind, enlarged)])

    def stretches(self, kind: int, enlarged: float = 1) -> list[Array]:
        """Return the points of each stretch round a shaped prototile, with both its ends.

        A straight side is one stretch.
        """
        corners = self.shapes.own_corners(kind)
        parts = []
        for number, (tail, head) in enumerate(zip(corners, following(corners), strict=True)):
            stretches = self._stretches.get((self.shapes.prototiles[kind].kind, number))
            parts += [] if stretches else [np.array([tail, head])]
            for stretch in stretches or ():
                points = self._curve(stretch, abs(head - tail) * (stretch.end - stretch.start), enlarged)
                points = 1 - points[::-1] if stretch.sense < 0 else points
                parts.append(tail + (head - tail) * (stretch.start + (stretch.end - stretch.start) * points))
        return parts

    def _is_simple(self, kind: int, enlarged: float) -> bool:
        ring = shapely.LinearRing(pairs(self._outline(kind, enlarged)))
        return bool(ring.is_simple and ring.is_ccw)

    def _fit(self) -> None:
        """Shrink the built-in shapes until no tile crosses itself. Then no two tiles overlap either."""
        shapes = self.shapes
        style = self.facts.style
        for untilted, kind in {shapes.prototiles[kind].kind: kind for kind in shapes.sides}.items():
            own = [part for (tile, _), parts in self._stretches.items() if tile == untilted for part in parts]
            for _ in range(60):
                if self._is_simple(kind, _CLEARANCE) and self._is_simple(kind, 1):
                    break
                self._sizes |= {part.number: self._sizes[part.number] * _SHRINK for part in own}
            else:
                message = f"these sides make the tile `{shapes.label(kind)}` cross itself"
                raise self._error(message, "keep the curve nearer to its side, most of all near the ends")
        places = self.facts.places
        if straight := dict.fromkeys(
            shapes.prototiles[kind].name for (kind, _), parts in self._stretches.items() if not parts
        ):
            message = f"some sides of {listed(straight)} stay straight"
            hint = f"neighbours meet them in over {MAX_CUTS} places, so no one shape fits; `gap` still works"
            self.warnings.append(Diagnostic(message, hint, places.get("sides") or places.get("side")))
        used = [(self._own_curve(part)[0], part.sense) for parts in self._stretches.values() for part in parts]
        for curve in style.curves:
            place = places.get(f"side {curve.edge.casefold()}")
            if (curve, 0) in used and not curves.is_same_turned(curves.drawn(curve)):
                hint = "so the curve is drawn twice at half size, the second time turned round"
                self.warnings.append(Diagnostic("tiles meet along this edge both ways round", hint, place))
            elif not any(own == curve for own, _ in used):
                self.warnings.append(Diagnostic("this curve has no effect", "no side that is drawn takes it", place))
