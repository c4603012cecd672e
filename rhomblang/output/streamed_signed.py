"""Pictures of large signed patches, which hold only the tiles that are near a negative one."""

from __future__ import annotations

from collections.abc import Iterator

from rhomblang.engine.outline import MAX_OUTLINE, outline_length, whole_outline
from rhomblang.engine.patch import Progress
from rhomblang.engine.regions import regions
from rhomblang.engine.signed import SignedPatch
from rhomblang.output.decorations import Decorator
from rhomblang.output.page import Page
from rhomblang.output.pen import Pen
from rhomblang.output.picture import Mark, Picture, Stamp
from rhomblang.output.views import border_marks, net_layers


def can_stream(patch: SignedPatch) -> bool:
    """Where positive tiles overlap, which of them shows cannot be settled one strip at a time."""
    plan = patch.plan
    if not patch.large or plan.covered:
        return patch.large
    short = outline_length(plan.growth, plan.generations) < MAX_OUTLINE / 10
    return short and not (regions(whole_outline(plan.growth, plan.generations))[1] > 1).any()


class StreamedSignedPicture(Picture):
    def __init__(self, patch: SignedPatch, pen: Pen, page: Page) -> None:
        self.patch, self.pen, self.clip = patch, pen, patch.frame
        pieces, decorations, _ = net_layers(patch.contested, pen)
        super().__init__(patch.facts.name, page, pen.background, [pieces, decorations, border_marks(patch, pen)])
        self.decorator = Decorator(pen, patch.facts.undirected or frozenset())

    def vectors(self, progress: Progress) -> Iterator[list[Mark] | Stamp]:
        patch = self.patch
        yield self.layers[0]
        for painter in [self.pen.tiles, self.decorator.marks][: 1 + (self.pen.style.decorate != "none")]:
            done = 0
            for tiles in patch.chunks():
                yield painter(patch.shapes.located(tiles[~patch.troubled(tiles)]))
                progress((done := done + len(tiles)) / len(patch))
        yield from self.layers[1:]

    def strip(self, low: float, high: float) -> Iterator[list[Mark]]:
        batches = list(self.patch.clear_strip(low - self.pen.width - 0.1, high + self.pen.width + 0.1))
        pieces, *above = super().strip(low, high)
        for tiles in batches:
            yield [mark._replace(stroke=None) for mark in self.pen.tiles(tiles)]
        yield pieces
        for tiles in batches:
            yield [mark._replace(fill=None) for mark in self.pen.tiles(tiles)]
        yield from map(self.decorator.marks, batches)
        yield from above
