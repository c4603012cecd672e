"""The library's plane: one fixed tiling with no edge, in which every tile has an id."""

from __future__ import annotations

import functools
import html
from fractions import Fraction
from typing import Any, Unpack

import attrs
import numpy as np

from rhomblang.compiler.keys.keywords import statements_of
from rhomblang.compiler.keys.table import RULE_KEYS
from rhomblang.compiler.program import Program
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import Diagnostic, LimitError, RhombError, spoken, warn
from rhomblang.formats.option_values import layout_of, read_options
from rhomblang.keywords import FilePath, MotifFiles, Number, Parts, PictureKeys, WindowKeys
from rhomblang.language.source import path_of
from rhomblang.model.arguments import Points, ids_of, point_of, whole_number_of
from rhomblang.model.lengths import count_of
from rhomblang.model.numbers.columns import Array
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import MAX_TILES, Crop, Settings
from rhomblang.patch import Patch, wide_integers
from rhomblang.patch_saving import UnknownKeyword, sorted_keywords
from rhomblang.resolving.net import Net
from rhomblang.tilers.tiler import tiler_of

# The most that `tiles` gives at once. Each is followed down from the top by itself.
MAX_PICKED = 5_000_000


class Plane:
    """A tiling of the whole plane. Get one from `Rule.plane`.

    All its windows agree, tile for tile and id for id, in every release. It can be pickled, and shared between threads.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        settings = program.settings
        self._plane = tiler_of(program.rule).plane(settings.start)
        self.name: str = settings.name
        self.k: int = settings.start.plane or 0
        # Most windows differ from the last only in their centre, so the keys need not be read again.
        self._with = functools.lru_cache(16)(lambda *overrides: program.overridden(overrides))

    def __reduce__(self) -> tuple[Any, ...]:
        return Plane, (self._program,)

    def __repr__(self) -> str:
        return f"<Plane {self.k} of {self.name!r}>"

    def window(
        self,
        crop: Number | Parts | None = "disc",
        center: Parts = (0, 0),
        *,
        max_tiles: Number = MAX_TILES,
        edge_length: Number | None = None,
        **keys: Unpack[WindowKeys],
    ) -> Patch:
        """Return the tiles in a crop round a centre.

        Parameters
        ----------
        crop : str or sequence
            A value of the key `crop`, such as "rect 16 16". With no size, it holds a few thousand tiles.
        center : pair or str
            The point that the crop lies round. For a far one, give ints, fractions or decimal text.
        max_tiles : int
            A patch of more tiles than this is refused with a RhombError.
        edge_length : str or float, optional
            The real length of an edge, as for `Rule.grow`.
        **keys
            Keys of the language, less those that would make it another tiling.

        Examples
        --------
        >>> plane = rhomblang.load("hat").plane()
        >>> far = plane.window("rect 16 16", (10**30, 0))
        >>> plane.locate((10**30, 0)).item() in far.ids.tolist()
        True
        """
        chance = ["random"] if self._program.rule.is_random else []
        for key in keys.keys() & {"start", *chance, *RULE_KEYS}:
            raise RhombError(f"`{key}` would make this another tiling", "give it to `rule.replace`, before `plane`")
        point = point_of(center)
        # A centre of two numbers is not read as text, so that the other keys need not be read again.
        placing = {"crop": crop} if point else {"crop": crop, "center": center}
        program = self._with(*statements_of({**placing, **keys}))
        limit = count_of(max_tiles, "max_tiles")
        options = read_options({"edge_length": edge_length})
        settings = layout_of(options).filled(
            attrs.evolve(program.settings, center=point or program.settings.center), ()
        )
        patch, warnings = self._plane.window(settings, limit)
        warn(*program.warnings, *warnings)
        return Patch(Net(patch), options, functools.partial(tiler_of(program.rule).grow, max_tiles=limit))

    def locate(self, points: Any) -> Array:
        """Return the id of the tile at each point.

        A point on an edge belongs to the tile on its right, or to the one above if the edge is level.

        Parameters
        ----------
        points : array_like
            An (N, 2) array, or one point. For far points, give ints, fractions or decimal text.

        Examples
        --------
        >>> plane = rhomblang.load("penrose").plane()
        >>> plane.locate([(0.3, 0.2), (1e6, -5)]).shape
        (2,)
        """
        given = Points.of(points)
        return wide_integers(self._plane.ids_at(given.floats, given.exact).reshape(given.shape))

    def tiles(self, ids: Any) -> Patch:
        """Return a patch of just some tiles.

        Parameters
        ----------
        ids : array_like of int
            Their ids, in the order that the patch is to have.

        Examples
        --------
        >>> rhomblang.load("penrose").plane().tiles([7, 3, 10**20]).ids.tolist()
        [7, 3, 100000000000000000000]
        """
        wanted = ids_of(ids)
        patch = self._picked(wanted)
        return Patch(Net(patch), remake=functools.partial(_picked_again, self._program.rule, wanted))

    def _picked(self, ids: Array) -> TileSet:
        if len(ids) > MAX_PICKED:
            raise LimitError(f"{spoken(len(ids))} ids is over the limit of {MAX_PICKED:,}", "ask for a part at a time")
        return self._plane.picked(self._program.settings, ids)

    def neighbors(self, id: Any) -> Array:
        """Return the ids of the tiles that share part of a side with one tile, in rising order.

        Parameters
        ----------
        id : int
            The id of that tile.

        Examples
        --------
        >>> len(rhomblang.load("penrose").plane().neighbors(12))
        4
        """
        own = whole_number_of(id, "an id")
        tile = self._picked(ids_of(own))
        shapes = tile.shapes
        center = shapes.space.fractions(tile.facts.origin[:, 0].astype(object) + tile.tiles.at[:, 0])
        disc = Crop("disc", (Fraction(1.1 * shapes.diameter),))
        around = Settings(self.name, self._program.settings.start, crop=disc, center=center)
        patch = self._plane.window(around, MAX_TILES)[0]
        pairs = patch.ids[patch.lattice.neighbors]
        return wide_integers(np.sort(pairs[pairs[:, ::-1] == own]))

    def save(self, path: FilePath, *, motif: MotifFiles | None = None, **keys: Unpack[PictureKeys]) -> None:
        """Write the plane as a file that needs no Python.

        It is a RhombError if its tiles are signed, since those have no ids.

        Parameters
        ----------
        path : str or path
            It ends in `.html` for an endless page, `.mjs` for a JavaScript module, or `.json` for the table.
        motif : str, path or dict, optional
            An SVG drawing for the page's tiles, as for `Patch.save`.
        **keys
            The keys of the picture, such as `palette`, for the page.

        Examples
        --------
        >>> plane = rhomblang.load("hat").plane()
        >>> plane.save("hat.mjs")
        >>> plane.save("hat.html", palette="ocean", decorate="truchet")
        """
        from rhomblang.travel.saving import inputs_left_out, plane_formats, save_plane

        for name in sorted_keywords(keys).options:
            raise UnknownKeyword(f"a plane's `save` takes no `{name}`", "it is for a patch, such as `window` gives")
        paths = [path_of(path)]
        options = read_options({"motif": motif})
        program = self._with(*statements_of(keys))
        places = program.settings.places
        own_places = {key: place for key, place in places.items() if place != self._program.settings.places.get(key)}
        given = attrs.evolve(program.settings, places=own_places)
        warn(*program.warnings, *inputs_left_out(given, plane_formats(paths), options))
        save_plane(self._plane, program.settings, paths, options)

    def _repr_html_(self) -> str | None:
        """Show the endless page in a notebook. A plane that cannot travel shows as text."""
        from rhomblang.travel.saving import endless_page

        try:
            page = endless_page(self._plane, self._program.settings)
        except RhombError:
            return None
        frame = 'sandbox="allow-scripts allow-downloads" style="width: 100%; height: 480px; border: 0"'
        return f'<iframe title="{html.escape(self.name)}" {frame} srcdoc="{html.escape(page)}"></iframe>'


def _picked_again(source: TileSource, ids: Array, settings: Settings) -> tuple[TileSet, list[Diagnostic]]:
    return tiler_of(source).plane(settings.start).picked(settings, ids), []
