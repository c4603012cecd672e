"""Pictures of block patches that never hold all their tiles."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rhomblang.engine.blocks import BlockPatch
from rhomblang.engine.patch import Progress
from rhomblang.engine.shapes import Located
from rhomblang.model.placed import Placed
from rhomblang.output.colors import opaque
from rhomblang.output.decorations import Decorator
from rhomblang.output.page import Page
from rhomblang.output.pen import Pen
from rhomblang.output.picture import Mark, Paths, Picture, Stamp
from rhomblang.output.views import border_marks

# cairo slows down on longer paths, and numpy on shorter ones.
_BATCH = 6000
# Below this many pixels, the joins and the outer half of a line cannot be seen.
_FINE_LINE = 0.6
# With fewer tiles, the savings below cost more to set up than they gain.
_MANY_TILES = 20_000


class StreamedPicture(Picture):
    def __init__(self, patch: BlockPatch, pen: Pen, page: Page) -> None:
        self.patch, self.pen = patch, pen
        self.clip = patch.frame
        super().__init__(patch.facts.name, page, pen.background, [border_marks(patch, pen)])
        self.decorator = Decorator(pen, patch.facts.undirected or frozenset())
        self.decorated = pen.style.decorate != "none"
        self._insets = (
            0 < pen.width * page.scale * page.pixels_per_mm < _FINE_LINE
            and pen.width < pen.thinnest
            and len(patch) > _MANY_TILES
            and all(map(opaque, [*pen.fills, pen.line]))
        )
        self._border = patch.outline() if self._insets else None
        # Worked out now, since strips are drawn by several threads.
        self._left = patch.bounds().low.real - 1

    def _outlined(self, tiles: Placed) -> list[Mark]:
        return self.pen.tiles(self.patch.shapes.located(tiles))

    def _decorations(self, tiles: Placed) -> list[Mark]:
        return self.decorator.marks(self.patch.shapes.located(tiles))

    def vectors(self, progress: Progress) -> Iterator[list[Mark] | Stamp]:
        patch, shapes = self.patch, self.patch.shapes
        painters = [self._outlined, self._decorations]
        # Colours that depend on orientation do not turn with their stamp.
        turns = self.pen.style.color_by != "orientation"
        for number, painter in enumerate(painters[: 1 + self.decorated]):
            drawn: dict[int, list[Mark]] = {}
            for done, block in enumerate(patch.blocks):
                template = block.original if turns else block.template
                if id(template) not in drawn:
                    drawn[id(template)] = painter(template)
                turn = complex(shapes.ring.units[block.turn]) if turns else 1
                yield Stamp(drawn[id(template)], turn, shapes.anchors(block.at))
                progress((number + (done + 1) / len(patch.blocks)) / (1 + self.decorated))
            yield from map(painter, patch.rim.slices(10 * _BATCH))
        yield from self.layers

    def strip(self, low: float, high: float) -> Iterator[list[Mark]]:
        pen = self.pen

        def batches() -> Iterator[Located]:
            return self.patch.strip(low - pen.width - 0.1, high + pen.width + 0.1, _BATCH)

        # Stroking costs several times more than filling. Fine lines are instead left as the gaps
        # between slightly smaller tiles, and then coloured all at once from underneath.
        for tiles in batches():
            yield [mark._replace(stroke=None) for mark in pen.tiles(tiles, pen.width / 2 * self._insets)]
        if self._insets:
            yield [Mark(self._ground(low, high), "lines", pen.line, blend="under")]
        elif pen.width:
            for tiles in batches():
                yield [mark._replace(fill=None) for mark in pen.tiles(tiles)]
        for tiles in batches() if self.decorated else ():
            yield self.decorator.marks(tiles)
        yield from super().strip(low, high)

    def _ground(self, low: float, high: float) -> Paths:
        """The inside of the patch: each step of its border adds or takes away all that lies to its left."""
        assert self._border is not None
        tails, heads, weights = self._border
        near = (np.maximum(tails.imag, heads.imag) > low) & (np.minimum(tails.imag, heads.imag) < high)
        ends = np.where(weights[near] > 0, [tails[near], heads[near]], [heads[near], tails[near]]).T
        return Paths.rows(np.hstack([ends, self._left + 1j * ends.imag[:, ::-1]]))
