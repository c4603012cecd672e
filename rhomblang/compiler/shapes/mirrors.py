"""Mirror images, as more edge types and prototiles, so that the engine only ever turns.

An edge type has four forms: itself, reversed, mirrored, and both. Often its mirror image is just itself, or itself
reversed, and no new type is needed. Two forms are the same if their walks agree for ever. That is found by starting
with all forms of a type alike, and parting those whose walks differ, until no more part.
"""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import attrs

from rhomblang.model.rules.prototiles import Edge, Prototile, Step


class EdgeForm(NamedTuple):
    edge: int
    mirrored: bool = False
    backwards: bool = False


def forms_of(edge_count: int) -> list[EdgeForm]:
    return list(itertools.starmap(EdgeForm, itertools.product(range(edge_count), (False, True), (False, True))))


def image_kinds(count: int) -> list[int]:
    """Return the kind of each prototile's mirror image, where so many written ones are followed by their images."""
    return [*range(count, 2 * count), *range(count)]


class Mirrors:
    """`edges` are the written types, and after them the mirror images that are new types, if those are `wanted`.

    In the steps that it is given, `a~` has the number of `a` plus the number of written types. `endings` tells
    forms apart by the walks that they finally become.
    """

    def __init__(
        self,
        written: Sequence[Edge],
        n: int,
        *,
        halves: bool = False,
        wanted: bool = True,
        endings: Mapping[EdgeForm, Hashable] | None = None,
    ) -> None:
        self.n = n
        self.halves = halves
        self._written = written
        classes = self._classes(endings or {})
        # For each type: the form that its mirror image is.
        self._images: list[EdgeForm] = []
        # For each type: the written one that it is, or is the mirror image of.
        self.bases = list(range(len(written)))
        for edge in range(len(written)):
            unmirrored = EdgeForm(edge), EdgeForm(edge, backwards=True)
            alike = [form for form in unmirrored if classes[form] == classes[EdgeForm(edge, mirrored=True)]]
            self._images.append(alike[0] if alike else EdgeForm(len(self.bases)))
            if wanted and not alike:
                self.bases.append(edge)
        chiral = self.bases[len(written) :]
        self._images += map(EdgeForm, chiral)
        own = [Edge(edge.name, self.resolved(edge.steps)) for edge in written]
        images = [
            Edge(own[edge].name, self.reflected(own[edge].steps, halves=halves), mirrored=True) for edge in chiral
        ]
        self.edges = (*own, *images)

    def _classes(self, endings: Mapping[EdgeForm, Hashable]) -> dict[EdgeForm, int]:
        """Return a number for each form, which is the same for those that agree for ever."""
        walks = {form: self._walk(form) for form in forms_of(len(self._written))}
        looks: dict[EdgeForm, Hashable] = {form: (form.edge, endings.get(form)) for form in walks}
        count = 0
        while True:
            numbers: dict[Hashable, int] = {}
            classes = {form: numbers.setdefault(look, len(numbers)) for form, look in looks.items()}
            if len(numbers) == count:
                return classes
            count = len(numbers)
            for form, walk in walks.items():
                looks[form] = classes[form], *((direction, classes[part]) for direction, part in walk)

    def _walk(self, form: EdgeForm) -> list[tuple[int, EdgeForm]]:
        """Return the direction and the form of each step of an edge."""
        steps = self._written[form.edge].steps
        walk = []
        for step in reversed(steps) if form.backwards else steps:
            written_mirrored, edge = divmod(step.edge, len(self._written))
            direction = -step.direction - self.halves if form.mirrored else step.direction
            part = EdgeForm(edge, bool(written_mirrored) != form.mirrored, step.primed != form.backwards)
            walk.append((direction % (2 * self.n), part))
        return walk

    def _image_step(self, edge: int, direction: int, primed: bool) -> Step:
        image = self._images[edge]
        return Step(direction, image.edge, primed != image.backwards)

    def resolved(self, steps: Sequence[Step]) -> tuple[Step, ...]:
        """Return steps as written, with each `~` type given its true number."""
        count = len(self._written)
        return tuple(
            step if step.edge < count else self._image_step(step.edge - count, step.direction, step.primed)
            for step in steps
        )

    def reflected(self, steps: Sequence[Step], *, halves: bool = False) -> tuple[Step, ...]:
        """Return a walk reflected in direction 0. `halves` says that its directions are stored half a turn short."""
        return tuple(self._image_step(step.edge, -step.direction - halves, step.primed) for step in steps)

    def with_images(self, written: Sequence[Prototile]) -> list[Prototile]:
        """Return the prototiles, and then their mirror images."""
        kinds = image_kinds(len(written))
        tiles = [attrs.evolve(tile, sides=self.resolved(tile.sides), image=kinds[tile.kind]) for tile in written]
        images = []
        for tile in tiles:
            # The image runs clockwise, so it is walked backwards from the same first corner.
            sides = tuple(
                Step((side.direction + self.n) % (2 * self.n), side.edge, not side.primed)
                for side in reversed(self.reflected(tile.sides))
            )
            images.append(Prototile(tile.name, sides, kind=kinds[tile.kind], image=tile.kind, mirrored=True))
        return tiles + images
