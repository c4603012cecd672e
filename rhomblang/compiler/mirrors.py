"""Mirror images, as more edge types and prototiles, so that the engine only ever turns.

An edge type has four forms: itself, reversed, mirrored, and both. Two forms are the same if their walks
agree for ever. That is found by starting with all forms of a type alike, and parting those whose walks differ.
"""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Sequence

import attrs

from rhomblang.model.substitution import Edge, Prototile, Step

# An edge type, whether it is mirrored, and whether it is reversed.
_Form = tuple[int, bool, bool]


class Mirrors:
    """In the steps that it is given, e + len(edges) is the mirror image of type e.

    `endings` tells forms apart by what they finally become. Twins are made only if `wanted`.
    """

    def __init__(
        self, edges: Sequence[Edge], n: int, halves: bool, wanted: bool, endings: dict[_Form, Hashable] | None = None
    ) -> None:
        self.n, self.halves, self._count = n, halves, len(edges)
        classes = self._classes(edges, endings or {})
        # For each type: its mirror image, and whether that has its arrow reversed.
        self._images: list[tuple[int, bool]] = []
        # For each type: the one that it was written as, or is the mirror image of.
        self.originals = list(range(len(edges)))
        for edge in range(len(edges)):
            alike = [back for back in (False, True) if classes[edge, True, False] == classes[edge, False, back]]
            self._images.append((edge, alike[0]) if alike else (len(self.originals), False))
            if wanted and not alike:
                self.originals.append(edge)
        twinned = self.originals[len(edges) :]
        self._images += [(edge, False) for edge in twinned]
        own = [Edge(edge.name, self.resolved(edge.steps)) for edge in edges]
        self.edges = (*own, *(Edge(f"{own[e].name}~", self.steps(own[e].steps, halves)) for e in twinned))
        self.undirected = frozenset(
            edge
            for edge, first in enumerate(self.originals)
            if classes[first, False, False] == classes[first, False, True]
        )

    def _classes(self, edges: Sequence[Edge], endings: dict[_Form, Hashable]) -> dict[_Form, int]:
        forms = list(itertools.product(range(len(edges)), (False, True), (False, True)))
        walks = {form: self._walk(edges[form[0]], *form[1:]) for form in forms}
        keys: list[Hashable] = [(form[0], endings.get(form)) for form in forms]
        count = 0
        while True:
            numbers: dict[Hashable, int] = {}
            classes = {form: numbers.setdefault(key, len(numbers)) for form, key in zip(forms, keys, strict=True)}
            if len(numbers) == count:
                return classes
            count = len(numbers)
            keys = [(classes[form], *((d, classes[part]) for d, part in walks[form])) for form in forms]

    def _walk(self, edge: Edge, mirrored: bool, back: bool) -> list[tuple[int, _Form]]:
        return [
            (
                (-step.direction - self.halves if mirrored else step.direction) % (2 * self.n),
                (step.edge % self._count, (step.edge >= self._count) != mirrored, step.primed != back),
            )
            for step in (edge.steps[::-1] if back else edge.steps)
        ]

    def _imaged(self, step: Step, edge: int, direction: int) -> Step:
        image, back = self._images[edge]
        return Step(direction, image, step.primed != back)

    def resolved(self, steps: Sequence[Step]) -> tuple[Step, ...]:
        """Steps as written, with each `~` type given its true number."""
        return tuple(s if s.edge < self._count else self._imaged(s, s.edge - self._count, s.direction) for s in steps)

    def steps(self, steps: Sequence[Step], halves: bool = False) -> tuple[Step, ...]:
        """A walk reflected in direction 0."""
        return tuple(self._imaged(step, step.edge, -step.direction - halves) for step in steps)

    def prototile(self, tile: Prototile) -> Prototile:
        """The image runs clockwise, so it is walked backwards from the same first corner."""
        sides = (
            Step((s.direction + self.n) % (2 * self.n), s.edge, not s.primed) for s in self.steps(tile.sides)[::-1]
        )
        return attrs.evolve(tile, name=f"{tile.name}~", sides=tuple(sides), mirrored=True)
