"""Patches of positive tiles, kept as repeats: many copies of a few supertiles.

A supertile that lies wholly inside the window is not divided further. Its tiles are a template,
made once for each code, plus its position. Only the rim is listed tile by tile. So a patch takes
about as much memory as its border, and writing out its tiles costs one addition each.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator

import attrs
import numpy as np

from rhomblang.engine.graph.lattice import Lattice
from rhomblang.engine.graph.repeated_lattice import RepeatedLattice
from rhomblang.engine.supertiles.descent import Descent
from rhomblang.engine.supertiles.system import turned
from rhomblang.engine.tiles.abilities import Repeat, TileStream
from rhomblang.engine.tiles.shapes import Located
from rhomblang.engine.tiles.whole import BATCH, WholeTiles
from rhomblang.engine.windows.box import Box
from rhomblang.model.numbers.columns import Array, add, by_value, holding, magnitude
from rhomblang.model.placed import Placed

# Supertiles of up to so many tiles are quick enough to draw, however small the patch is.
_SMALL_REPEAT = 400
# The graph of fewer tiles is found sooner by sorting them all than by a graph for each template.
_SMALLEST_REPEAT_LATTICE = 100_000


class RepeatedTiles(WholeTiles):
    @property
    def stream(self) -> TileStream:
        return self

    def _template(self, kind: int, level: int, ancestor: int) -> Placed:
        """Return the tiles of an unturned supertile at the origin. `ancestor` is −1 unless that lies above it."""
        root = Placed.at_origin([kind * self.rule.order], self.rule.space.degree)
        descent = Descent(
            self.top.system, root if ancestor < 0 else attrs.evolve(root, ancestor=np.array([ancestor])), level
        )
        while descent.level:
            descent.mark_ancestors(self.ancestor_level)
            descent.down()
        return descent.items

    @functools.cached_property
    def repeats(self) -> list[Repeat]:
        return self._repeats_of(self._levels)

    @functools.cached_property
    def small_repeats(self) -> list[Repeat]:
        census = self.plan.hierarchy.census
        most = max(math.sqrt(self.plan.predicted) / 2, _SMALL_REPEAT)
        small = [level for level in self._levels if level and census.size(level).largest <= most]
        large = [level for level in self._levels if level > max(small, default=math.inf)]
        if not large:
            return self.repeats
        highest = max(small)
        parts = [attrs.evolve(self._levels[highest], ids=None)]
        for level in large:
            descent = Descent(self.top.system, attrs.evolve(self._levels[level], ids=None), level)
            while descent.level > highest:
                descent.down()
                descent.mark_ancestors(self.ancestor_level)
            parts.append(descent.items)
        return self._repeats_of({level: self._levels[level] for level in small} | {highest: Placed.joined(parts)})

    def _repeats_of(self, levels: dict[int, Placed]) -> list[Repeat]:
        repeats = []
        template = functools.cache(self._template)
        codes = len(self.rule.prototiles) * self.rule.order
        for level, supertiles in levels.items():
            if not level:
                continue
            at = self.in_patch_points(supertiles.at, level)
            # Copies of one template agree in their code, and in their ancestor if that lies above them.
            ancestors = -1 if supertiles.ancestor is None else supertiles.ancestor.astype(np.int64)
            for key, rows in by_value(ancestors * np.int64(codes) + supertiles.code):
                ancestor, code = divmod(key, codes)
                kind, turn = divmod(code, self.rule.order)
                original = template(kind, level, ancestor)
                ids = None if supertiles.ids is None else supertiles.ids[rows]
                repeats.append(Repeat(turned(self.rule, original, turn), at[:, rows], original, turn, ids))
        return repeats

    def __len__(self) -> int:
        return sum(repeat.size for repeat in self.small_repeats) + len(self.rim)

    def _written_out(self, repeats: list[Repeat], rim: Placed) -> Placed:
        """Return every tile of some repeats, and then the rim.

        Sums go straight into the result, which is the only copy.
        """
        count = sum(repeat.size for repeat in repeats) + len(rim)
        bound = max([magnitude(rim.at), *(magnitude(repeat.at) + magnitude(repeat.template.at) for repeat in repeats)])
        code_type = self.top.system.code_type
        degree = self.rule.space.degree
        code = np.empty(count, code_type)
        at = np.empty((degree, count), holding(bound))
        ancestor = None if self.ancestor_level is None else np.empty(count, code_type)
        start = 0
        for template, positions, *_ in [*repeats, self._as_repeat(rim)]:
            shape = positions.shape[1], len(template)
            part = slice(start, start + shape[0] * shape[1])
            start = part.stop
            code[part].reshape(shape)[:] = template.code.astype(code_type)
            for row, shifts, offsets in zip(at, positions.astype(at.dtype), template.at.astype(at.dtype), strict=True):
                np.add(shifts[:, None], offsets, out=row[part].reshape(shape))
            if ancestor is not None and template.ancestor is not None:
                ancestor[part].reshape(shape)[:] = template.ancestor
        runs = [add(b.ids[:, None], np.arange(len(b.template))).ravel() for b in repeats if b.ids is not None]
        ids = None if rim.ids is None else np.concatenate([*runs, rim.ids])
        return Placed(code, at, np.ones(count, np.int8), ancestor, ids=ids)

    @functools.cached_property
    def lattice(self) -> Lattice:
        if not self.repeats or len(self) < _SMALLEST_REPEAT_LATTICE:
            return self.lattice_of(self.tiles)
        rim = [self._as_repeat(self.rim)] if len(self.rim) else []
        return RepeatedLattice(self.facts, self.shapes, [*self.repeats, *rim])

    def _as_repeat(self, tiles: Placed) -> Repeat:
        return Repeat(tiles, np.zeros((self.rule.space.degree, 1), np.int8), tiles, 0)

    def _all_tiles(self) -> Placed:
        return self._written_out(self.repeats, self.rim)

    def _parts(self, size: int) -> Iterator[Placed]:
        waiting: list[Repeat] = []
        vacant = size
        for repeat in self.repeats:
            copies = max(1, size // len(repeat.template))
            for start in range(0, repeat.at.shape[1], copies):
                part = repeat.only(slice(start, start + copies))
                if part.size > vacant and waiting:
                    yield self._written_out(waiting, self.rim[:0])
                    waiting = []
                    vacant = size
                waiting.append(part)
                vacant -= part.size
        yield self._written_out(waiting, self.rim)

    @functools.cached_property
    def _drawn_repeats(self) -> list[tuple[Located, Array, Box]]:
        """Each template in floats, the places of its copies, and its bounds on the page. The rim is one more."""
        parts = [(repeat.template, self.shapes.anchors(repeat.at)) for repeat in self.small_repeats]
        if len(self.rim):
            parts.append((self.rim, np.zeros(1, complex)))
        return [(self.shapes.located(tiles), at, self.box_round(tiles)) for tiles, at in parts]

    def bounds(self) -> Box:
        return Box.around(
            np.array([np.add(Box.around(at * self.facts.turn), box) for _, at, box in self._drawn_repeats])
        )

    def loose(self) -> Iterator[Placed]:
        return self.rim.slices(10 * BATCH)

    def strip(self, low: float, high: float) -> Iterator[Located]:
        margin = self.shapes.diameter
        size = BATCH
        turn = self.facts.turn
        waiting: list[Located] = []
        for template, at, box in self._drawn_repeats:
            at = at[((at * turn).imag + box.high.imag > low) & ((at * turn).imag + box.low.imag < high)]
            copies = max(1, size // len(template.code))
            for start in range(0, len(at), copies):
                shifts = at[start : start + copies]
                heights = (shifts * turn).imag[:, None] + (template.anchor * turn).imag
                copy, tile = np.nonzero((heights > low - margin) & (heights < high + margin))
                found = template.only(tile)
                waiting.append(found._replace(anchor=found.anchor + shifts[copy]))
                if sum(len(part.code) for part in waiting) >= size:
                    yield Located.joined(waiting)
                    waiting = []
        if waiting:
            yield Located.joined(waiting)
