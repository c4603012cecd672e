"""Plain tiles, whose sides have no edge type: those of a stone inflation, and those that a finish ends in."""

from __future__ import annotations

import cmath
import functools
import itertools
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from rhomblang.compiler.children.choices import GaveUp, Pose
from rhomblang.compiler.children.laid_block import LaidBlock, LaidChild
from rhomblang.compiler.children.polygons import MAX_TRIALS, PolygonFiller
from rhomblang.compiler.children.settling_plain import settle
from rhomblang.compiler.children.sketches import Sketch, TileOutline, misshapen, too_rough
from rhomblang.compiler.children.written import ChildReader, WrittenChild
from rhomblang.compiler.numbers.expressions import at_span
from rhomblang.compiler.numbers.field import Complex
from rhomblang.compiler.numbers.guesses import Guesses, guesses_in
from rhomblang.compiler.numbers.vectors import NO_TURN, ORIGIN, Vectors, floats_of, sides_of
from rhomblang.compiler.shapes.edges import explained, walk_of
from rhomblang.compiler.shapes.mirrors import image_kinds
from rhomblang.compiler.shapes.prototiles import MAX_SIDES, check_polygon, unclosed
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names
from rhomblang.errors import Diagnostic, LimitError, RuleError, Span
from rhomblang.language.printer import block_text, child_text
from rhomblang.language.syntax import Statement
from rhomblang.model.numbers.tolerances import FINE_TIE_PLACES, HAIR, TIE_PLACES
from rhomblang.model.rules.prototiles import Prototile, Step

MAX_PLAIN_TILES = 100
MAX_PLAIN_CHILDREN = 5000

# A plain child is its prototile, carried by z → shift + toward·z.
PlainChild = WrittenChild[Complex]


class SideTypes:
    """The engine knows sides only as steps of edge types. So each different side is given a type that has no walk.

    `upright` has the vector of each, at an angle below π/n. They are numbered from `first_edge`, as they are met.
    """

    def __init__(self, vectors: Vectors, first_edge: int = 0) -> None:
        self._vectors = vectors
        self.first_edge = first_edge
        self.upright: list[Complex] = []
        self._by_float: dict[complex, list[int]] = {}

    def steps(self, sides: Sequence[Complex]) -> tuple[Step, ...]:
        return tuple(map(self._step, sides))

    def _step(self, side: Complex) -> Step:
        turns, upright = self._vectors.split_turn(side)
        near = complex(round(float(upright.x), TIE_PLACES), round(float(upright.y), TIE_PLACES))
        candidates = self._by_float.setdefault(near, [])
        number = next((known for known in candidates if self.upright[known] == upright), None)
        if number is None:
            number = len(self.upright)
            candidates.append(number)
            self.upright.append(upright)
        return Step(turns, self.first_edge + number)


class PlainTiles:
    """`corners` has the exact corners of each written tile, and after them those of their mirror images, if `mirrored`.

    Tiles that cannot be read are noted as mistakes, and the caller must then stop.
    """

    def __init__(self, statements: Statements, vectors: Vectors, tiles: Sequence[Statement], *, mirrored: bool) -> None:
        if len(tiles) > MAX_PLAIN_TILES:
            raise LimitError(f"a rule may have up to {MAX_PLAIN_TILES} plain tiles", "use fewer", tiles[-1].span)
        self.statements = statements
        self.vectors = vectors
        self.names = Names("tile", (tile.name.text for tile in tiles if tile.name))
        self.written_count = len(tiles)
        self.images = image_kinds(len(tiles)) if mirrored else []
        self.corners: list[list[Complex]] = []
        for tile in tiles:
            with statements.mistakes.noted():
                self.corners.append(self._read_corners(tile))
        # A mirror image runs clockwise, so it is walked backwards from the same first corner.
        for first, *others in list(self.corners) if mirrored else ():
            self.corners.append([corner.conjugate() for corner in [first, *reversed(others)]])

    def is_mirrored(self, kind: int) -> bool:
        return kind >= self.written_count

    def name(self, kind: int) -> str:
        return self.names.names[self.images[kind] if self.is_mirrored(kind) else kind]

    def guesses(self) -> Guesses:
        """Guess exact numbers for all decimals but those of a child's `corners`, which may be rounded."""
        shapes = [
            line.whole for line in self.statements.every("let", "inflation", "tile", "finish edge", "finish tile")
        ]
        children = (child for block in self.statements.every("dissect", "finish") for child in block.children)
        places = [child.span for child in children if not child.corners]
        return guesses_in([*shapes, *places])._replace(in_shapes=bool(guesses_in(shapes).edits))

    def _read_corners(self, tile: Statement) -> list[Complex]:
        span = tile.value_span
        if len(tile.pairs) > MAX_SIDES:
            raise LimitError(f"this tile is over the limit of {MAX_SIDES} corners", "use fewer", span)
        if tile.pairs:
            points = list(map(self.vectors.scope.point, tile.pairs))
            corners = [point - points[0] for point in points]
            # Some programs list the first corner again at the end.
            if len(corners) > 3 and not corners[-1]:
                corners.pop()
            check_polygon(floats_of(corners), span, "list its corners once round it, anticlockwise")
            return corners
        walk = walk_of(tile, MAX_SIDES)
        with explained(walk, self.vectors.n, self.statements.mistakes):
            *corners, end = itertools.accumulate(self.vectors.walk(walk.steps), initial=ORIGIN)
            hint = "check the lengths and directions of its sides"
            if end:
                nearly_closes = abs(complex(end)) < 0.1
                raise unclosed(complex(end), (nearly_closes and self.guesses().hint) or hint, span)
            check_polygon(floats_of(corners), span, f"{hint}, and walk once round it")
        return corners

    def prototiles(self, sides: SideTypes, *, first_kind: int = 0, finished: bool = False) -> list[Prototile]:
        return [
            Prototile(
                self.name(kind),
                sides.steps(sides_of(corners)),
                kind=first_kind + kind,
                image=first_kind + self.images[kind] if self.images else None,
                mirrored=self.is_mirrored(kind),
                finished=finished,
            )
            for kind, corners in enumerate(self.corners)
        ]

    @functools.cached_property
    def outlines(self) -> list[TileOutline]:
        return [
            TileOutline(self.name(kind), floats_of(corners), self.is_mirrored(kind))
            for kind, corners in enumerate(self.corners)
        ]

    def read_block(self, block: Statement, outline: Sequence[Complex], what: str) -> list[PlainChild]:
        """Read the children that are to fill an outline, which `what` names.

        Those that are sketched are settled in it.
        """
        if len(block.children) > MAX_PLAIN_CHILDREN:
            raise LimitError(f"a block of plain tiles may have up to {MAX_PLAIN_CHILDREN:,}", "use fewer", block.span)
        reader = ChildReader(self.names, self.statements, n=self.vectors.written_n, vectors=self.vectors)
        children = reader.block(block)
        if len(children) < len(block.children) or not any(child.spots for child in children):
            return children
        return self._settled(children, block, outline, what)

    def _settled(
        self, children: list[PlainChild], block: Statement, outline: Sequence[Complex], what: str
    ) -> list[PlainChild]:
        exact = [child for child in children if not child.spots]
        sketches = {}
        wrong = []
        for place, (child, node) in enumerate(zip(children, block.children, strict=True)):
            tile = self.outlines[child.kind]
            spots = np.array(child.spots)
            if (sketch := Sketch.of(tile, spots)) and sketch.has_its_shape:
                sketches[place] = sketch
            elif child.spots:
                wrong.append(misshapen(tile, spots, node, self._with_images))
        polygons = [floats_of(self.corners_of(child)) for child in exact]
        poses, is_full, rivals = settle(floats_of(outline), polygons, sketches, [child.kind for child in children])
        if wrong or not is_full:
            raise self.misfit(what, outline, children, block, poses=poses, known=wrong)
        if rivals:
            raise too_rough([block.children[place] for place in rivals])
        with at_span(block.span):
            made = dict(zip(poses, self.made_exact(list(poses.values()), outline, exact), strict=True))
        return [made.get(place, child) for place, child in enumerate(children)]

    @property
    def _with_images(self) -> list[TileOutline]:
        return self.outlines if self.images else [*self.outlines, *(tile.reflected() for tile in self.outlines)]

    def filler(self, *, mirrors: bool, any_turn: bool) -> PolygonFiller:
        usable = self.corners if mirrors else self.corners[: self.written_count]
        return PolygonFiller(list(map(floats_of, usable)), None if any_turn else 2 * self.vectors.n)

    def first_filling(self, filler: PolygonFiller, outline: Sequence[Complex], what: str, span: Span) -> list[Pose]:
        hint = "write its children in a block"
        try:
            found = next(filler.arrangements(floats_of(outline), 1 - filler.trials / MAX_TRIALS), None)
        except GaveUp:
            message = f"no dissection of {what} was found in {MAX_TRIALS:,} trials, though one may exist"
            raise RuleError(message, hint, span) from None
        if found is None:
            if len(filler.polygons) == self.written_count:
                hint = f"if children may be mirrored, add `mirrors = yes`; or {hint}"
            message = f"there is no dissection of {what}: these tiles cannot fill it"
            raise RuleError(message, self.guesses().hint or hint, span)
        return [poses[0] for poses in found]

    def made_exact(
        self, poses: Sequence[Pose], outline: Sequence[Complex], laid: Sequence[PlainChild] = ()
    ) -> list[PlainChild]:
        """Turn poses in floats into exact children.

        Each child was set on a corner, and along a side, of the outline, of one that is `laid` or of an earlier one.

        Those are exact, so the child is too. A pose's `exact` is the number of the child's own corner there.
        """
        corners: list[Complex] = []
        sides: list[Complex] = []
        floats = np.zeros(0, complex)
        turns: dict[complex, Complex] = {}
        children = []
        newest = [outline, *map(self.corners_of, laid)]
        for pose in poses:
            for polygon in newest:
                corners = corners + list(polygon)
                sides = sides + sides_of(polygon)
                floats = np.append(floats, floats_of(polygon))
            own = self.corners[pose.kind]
            key = complex(np.round(pose.turn, FINE_TIE_PLACES))
            if key not in turns:
                turns[key] = self._exact_turn(pose.turn, sides_of(own)[pose.exact], sides)
            anchor = corners[int(np.abs(floats - pose.at - pose.turn * complex(own[pose.exact])).argmin())]
            children.append(
                WrittenChild(kind=pose.kind, toward=turns[key], shift=anchor - turns[key] * own[pose.exact])
            )
            newest = [self.corners_of(children[-1])]
        return children

    def _exact_turn(self, turn: complex, side: Complex, known_sides: Sequence[Complex]) -> Complex:
        """Return the turn near this one that is a multiple of π/n, or else that lays a side along one of the known
        ones.
        """
        n = self.vectors.n
        whole = self.vectors.direction(Fraction(round(cmath.phase(turn) * n / cmath.pi), n))
        if abs(complex(whole) - turn) <= HAIR:
            return whole
        between = np.sign(floats_of(known_sides)) / (turn * np.sign(complex(side)))
        nearest = int(np.abs(between.imag).argmin())
        along = known_sides[nearest] if between[nearest].real > 0 else ORIGIN - known_sides[nearest]
        return self.vectors.numbers.unit(along * side.conjugate())

    def corners_of(self, child: PlainChild) -> list[Complex]:
        return [child.shift + child.toward * corner for corner in self.corners[child.kind]]

    def block_text(self, head: str, children: Sequence[PlainChild]) -> str:
        lines = []
        for child in children:
            turns, tilt = self.vectors.split_turn(child.toward)
            at = f"point {self.vectors.text(child.shift)}"
            if child.toward == NO_TURN:
                turn = ""
            elif tilt == NO_TURN and self.vectors.written_n == self.vectors.n:
                turn = f"turn {turns}"
            else:
                turn = f"toward {self.vectors.text(child.toward)}"
            lines.append(child_text(self.name(child.kind), at, turn, mirrored=self.is_mirrored(child.kind)))
        return block_text(head, lines)

    def misfit(
        self,
        what: str,
        outline: Sequence[Complex],
        children: Sequence[PlainChild],
        block: Statement,
        *,
        poses: Mapping[int, Pose] | None = None,
        known: Sequence[Diagnostic] = (),
    ) -> RuleError:
        """Return the error for children that do not fill their outline.

        `poses` are those of the sketched children that could be settled.
        """
        # shapely is slow to load, and is needed only once a block has failed.
        from rhomblang.compiler.children.misfit import block_error

        spans = [node.span for node in block.children] or [block.span] * len(children)
        laid = []
        for place, (child, span) in enumerate(zip(children, spans, strict=True)):
            tile = self.outlines[child.kind]
            pose = (poses or {}).get(place)
            if pose:
                laid.append(LaidChild(tile, pose.at + pose.turn * tile.corners, span))
            elif child.spots:
                laid.append(LaidChild(tile, np.array(child.spots), span, is_loose=True))
            else:
                laid.append(LaidChild(tile, floats_of(self.corners_of(child)), span))
        parent = TileOutline("", floats_of(outline), mirrored=False)
        whole = LaidBlock(what, parent, laid, self._with_images, block, takes_corners=block.is_block)
        return block_error(whole, known, guesses=self.guesses())
