"""All that is known of a patch besides its tiles."""

from __future__ import annotations

from collections.abc import Mapping

import attrs

from rhomblang.engine.windows.box import Box
from rhomblang.engine.windows.window import Window
from rhomblang.errors import Span
from rhomblang.model.borders import Border
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import turn_of
from rhomblang.model.rules.prototiles import Edge
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import Settings, Style


@attrs.frozen(eq=False, kw_only=True)
class Facts:
    """A patch that was read from a file has no `source`. `center` is relative to the exact `origin`."""

    source: TileSource | None
    settings: Settings
    n: int
    generations: int
    inflation: float
    origin: Array
    window: Window | None = None
    center: complex = 0j
    # The two exact periods of a wrapped patch, as the engine has its points.
    periods: Array | None = None
    # The same two periods as rows of indices, for a multigrid.
    period_rows: Array | None = None
    # Whether its supertiles drew their blocks at random.
    is_random: bool = False

    @staticmethod
    def of(source: TileSource, settings: Settings, *, generations: int, origin: Array) -> Facts:
        """Return the facts of a patch with no crop."""
        return Facts(
            source=source,
            settings=settings,
            n=source.n,
            generations=generations,
            inflation=source.inflation,
            origin=origin,
            is_random=source.is_random,
        )

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def style(self) -> Style:
        return self.settings.style

    @property
    def places(self) -> Mapping[str, Span]:
        """Where each key was written."""
        return self.settings.places

    @property
    def border(self) -> str:
        return self.settings.border

    @property
    def plane(self) -> int | None:
        """Which of its rule's planes the patch is a part of, if any."""
        return None if self.settings.shuffle else self.settings.start.plane

    @property
    def has_chance(self) -> bool:
        """Whether its tiles depend on the key `random`."""
        return self.is_random or self.settings.shuffle > 0

    @property
    def rotate(self) -> float:
        """The degrees by which pictures are turned."""
        return float(self.settings.rotate)

    @property
    def turn(self) -> complex:
        return turn_of(self.rotate)

    @property
    def corners_only(self) -> bool:
        """Whether data leaves out the vertices that are no tile's true corner."""
        return self.settings.vertices == "corners"

    @property
    def room(self) -> bool:
        """Whether the crop is a room, so that whole and cut tiles are worth counting."""
        return self.window is not None and self.settings.crop.is_room

    @property
    def edges(self) -> tuple[Edge, ...]:
        return self.source.edges if self.source else ()

    @property
    def undirected(self) -> frozenset[int] | None:
        """The edge types whose arrows mean nothing, or None if arrows are not known at all."""
        return self.source.undirected if self.source and not self.settings.shuffle else None

    @property
    def crop_outline(self) -> Border | None:
        return self.window.border().moved(1, self.center) if self.window else None

    @property
    def clip_outline(self) -> Border | None:
        """The border that pictures and pieces are clipped to, if any."""
        return self.crop_outline if self.border == "clip" else None

    def crop_box(self) -> Box:
        """Return the box round the crop, which there must be, as that lies on the page."""
        assert self.window is not None
        return self.window.box(self.turn).moved(self.center * self.turn)
