"""Steps, edge types and prototiles: the parts of a rule that are walks.

A direction is a whole number of turns by π/n. Edge types and prototiles are known by their numbers in the rule, and
the number of a prototile is called its kind.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import attrs


@attrs.frozen
class Step:
    """A step of one edge type. If it is primed, its arrow points against the walk."""

    direction: int
    edge: int = 0
    primed: bool = False


def directions(steps: Sequence[Step]) -> list[int]:
    return [step.direction for step in steps]


def _before_the_dot(named: Edge | Prototile) -> str:
    """Return a name up to its dot.

    What follows a dot in a name is left out of output: `hexagon.left` and `hexagon.right` are both hexagons.
    """
    return named.name.partition(".")[0]


@attrs.frozen
class Edge:
    """An edge type, and the walk that replaces an enlarged arrow of that type and direction 0.

    The sides of plain tiles are edge types with no walk. A mirror image has the name of the type that it mirrors.
    """

    name: str
    steps: tuple[Step, ...]
    mirrored: bool = False
    label: str = attrs.field(default=attrs.Factory(_before_the_dot, takes_self=True), init=False)

    @property
    def spelling(self) -> str:
        """How a file refers to it."""
        return f"{self.name}~" if self.mirrored else self.name


def undirected_edges(edges: Sequence[Edge], order: int, one_way: Iterable[int] = ()) -> frozenset[int]:
    """Return the edge types whose arrows mean nothing, since their walks read the same backwards at every generation.

    All but those known to be `one_way` are supposed to be so. Any that then reads otherwise backwards is struck
    out, until no more are.
    """
    undirected = set(range(len(edges))) - set(one_way)

    def alike_backwards(step: Step, counterpart: Step) -> bool:
        same_line = step.edge == counterpart.edge and (step.direction - counterpart.direction) % order == 0
        return same_line and (step.edge in undirected or step.primed != counterpart.primed)

    def reads_both_ways(edge: Edge) -> bool:
        return all(map(alike_backwards, edge.steps, reversed(edge.steps)))

    while struck_out := {number for number in undirected if not reads_both_ways(edges[number])}:
        undirected -= struck_out
    return frozenset(undirected)


@attrs.frozen
class Alias:
    """Says that a prototile and all its descendants equal `sign` times another kind, turned on the spot.

    On the paper's grid, each negative rhomb is an alias of a positive one. A sign of 0 means nothing at all.
    """

    kind: int
    turn: int
    sign: int


@attrs.frozen
class Prototile:
    """A closed walk from the first corner.

    `kind` is its number in the rule as that was compiled, which a tilted copy keeps. Where a rule has mirrors, `image`
    is the kind of its mirror image, and `mirrored` says which of the two the compiler added. A `finished` prototile is
    one that a finish ends in, and has no children.
    """

    name: str
    sides: tuple[Step, ...]
    kind: int = attrs.field(kw_only=True)
    alias: Alias | None = attrs.field(default=None, kw_only=True)
    image: int | None = attrs.field(default=None, kw_only=True)
    mirrored: bool = attrs.field(default=False, kw_only=True)
    finished: bool = attrs.field(default=False, kw_only=True)
    # The type that output shows.
    label: str = attrs.field(default=attrs.Factory(_before_the_dot, takes_self=True), init=False)

    @property
    def base(self) -> int:
        """The kind that the file wrote: this one, or the one that it is a mirrored or tilted copy of."""
        return self.image if self.mirrored and self.image is not None else self.kind

    def angle(self, n: int) -> int:
        """Return the angle at the first corner: s, for the paper's T_s."""
        return (self.sides[-1].direction + n - self.sides[0].direction) % (2 * n)

    def is_rhomb(self, n: int) -> bool:
        turns = directions(self.sides)
        if len(turns) != 4:
            return False
        return all((one + n - opposite) % (2 * n) == 0 for one, opposite in zip(turns[:2], turns[2:], strict=True))


def rhomb_directions(s: int, n: int) -> tuple[int, int, int, int]:
    return 0, s, n, n + s


SUBSETS = ("all", "even", "odd")


def in_subset(s: int, subset: str) -> bool:
    return subset == "all" or s % 2 == (subset == "odd")
