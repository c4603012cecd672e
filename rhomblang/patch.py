"""The library's patch: arrays for physicists, files for everyone."""

from __future__ import annotations

import dataclasses
import functools
import io
from collections.abc import Callable, Iterator, Mapping
from typing import Any, BinaryIO, Unpack

import numpy as np

from rhomblang.drawing.extras import Extras
from rhomblang.drawing.tile_colors import tile_colors_of
from rhomblang.drawing.views import reasons_to_hold
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.graph.torus import Torus
from rhomblang.engine.tiles.placements import Poses, poses_of, prototiles_of
from rhomblang.engine.tiles.point_location import TileFinder
from rhomblang.engine.tiles.tileset import CHUNK, Chunk, TileSet
from rhomblang.errors import Diagnostic, RhombError, Unavailable, counted, warn
from rhomblang.formats.option_values import read_options
from rhomblang.formats.options import SaveOptions
from rhomblang.formats.writer import PatchWriter
from rhomblang.keywords import FilePath, SaveKeywords
from rhomblang.model.arguments import Points, whole_number_of
from rhomblang.model.lengths import count_of
from rhomblang.model.numbers.columns import Array, narrow
from rhomblang.model.settings import Settings
from rhomblang.patch_saving import file_of, restyled, save_to, sorted_keywords
from rhomblang.resolving.net import Net

# The most tiles that a notebook is given a picture of: in general, and where supertiles can be stamped.
_QUICK_TO_DRAW = (100_000, 50_000_000)

# It makes a patch from its settings, and gives any warnings too.
Maker = Callable[[Settings], tuple[TileSet, list[Diagnostic]]]


def _fixed(array: Array) -> Array:
    """Return a view that cannot be written to, since later results are worked out from the same memory."""
    view = array.view()
    view.flags.writeable = False
    return view


def wide_integers(integers: Array) -> Array:
    """Return integers as int64, or Python's integers if that is too small."""
    integers = narrow(integers)
    return _fixed(integers if integers.dtype == object else integers.astype(np.int64))


class Patch:
    """Tiles with exact corners. Get one from `Rule.grow`, `Plane.window` or `read`.

    Arrays are worked out when they are first asked for, so a patch that is only drawn is never
    held in memory. Tiles without area are left out, and coincident ones are merged. Asking for an
    array that a patch does not have raises a RhombError that is an AttributeError too.
    """

    def __init__(self, net: Net, options: SaveOptions | None = None, remake: Maker | None = None) -> None:
        data = net.patch
        self._net = net
        self._data = data
        self._options = options or SaveOptions()
        self._remake = remake
        self.name: str = data.facts.name
        self.n: int = data.facts.n
        self.generations: int = data.facts.generations
        self.inflation: float = data.facts.inflation
        self.shuffle: int = data.facts.settings.shuffle
        self.random: int | None = data.facts.settings.random if data.facts.has_chance else None
        self.type_names: tuple[str, ...] = tuple(data.shapes.labels)

    def __getstate__(self) -> dict[str, Any]:
        # The arrays are worked out again, since a copy would not be read-only.
        return {name: value for name, value in vars(self).items() if not isinstance(value, np.ndarray)}

    def __len__(self) -> int:
        return len(self._data)

    def __repr__(self) -> str:
        return f"<Patch {self.name!r}: generation {self.generations}, about {counted(self._data.expected, 'tile')}>"

    @functools.cached_property
    def vertices(self) -> Array:
        """(V, 2) floats: each vertex once, relative to `origin`."""
        return _fixed(pairs(self._data.graph.points))

    @property
    def edges(self) -> Array:
        """(E, 2) vertex numbers: each edge once, lower number first."""
        return _fixed(self._data.graph.edges)

    @property
    def tiles(self) -> Array:
        """(T, C) vertex numbers, anticlockwise. Tiles with fewer than C corners end in −1."""
        return _fixed(self._data.graph.tiles)

    @functools.cached_property
    def types(self) -> Array:
        """(T,) places in `type_names`."""
        return wide_integers(self._data.type_numbers)

    @functools.cached_property
    def weights(self) -> Array:
        """(T,) net signed counts."""
        return wide_integers(self._data.tiles.weight)

    @property
    def mirrored(self) -> Array:
        """(T,) true for the tiles that are mirror images of their prototiles."""
        return _fixed(self._data.mirrored)

    @property
    def neighbors(self) -> Array:
        """(P, 2) tile numbers: each pair that shares a side, or part of one, once."""
        return _fixed(self._data.graph.neighbors)

    @property
    def degrees(self) -> Array:
        """(V,) the number of edges at each vertex."""
        return _fixed(self._data.graph.degrees)

    @property
    def boundary(self) -> Array:
        """(V,) true for the vertices on the patch's outline."""
        return _fixed(self._data.graph.boundary)

    @property
    def internal(self) -> Array:
        """(V, 2m) internal-space coordinates: x and y of each Galois conjugate. An error if there are none."""
        return _fixed(self._data.graph.internal)

    @functools.cached_property
    def exact(self) -> Array:
        """(V, D) integers c: a vertex is Σ c_j·basis_j, relative to `origin`."""
        return wide_integers(self._data.graph.exact.T)

    @functools.cached_property
    def indices(self) -> Array:
        """(V, n) integers K, for a multigrid: a vertex is Σ K_j·e_j, wherever `origin` is. An error otherwise."""
        if self._data.indices is None:
            raise Unavailable("only the vertices of a multigrid have indices", "`exact` has the integers of any vertex")
        return wide_integers(self._data.indices)

    @property
    def basis(self) -> Array:
        """(D, 2) floats: the points that `exact` counts. They are e^(2πij/order) wherever those will do."""
        return _fixed(pairs(self._data.lattice.space.basis_floats))

    @property
    def order(self) -> int:
        """The order of the root of unity that `exact` and `origin` count in, if they do."""
        return self._data.lattice.space.order

    @property
    def origin(self) -> tuple[int, ...]:
        """An exact point, which is zero unless the crop is too far out for floats."""
        return tuple(self._data.lattice.origin.tolist())

    @property
    def periods(self) -> Array | None:
        """(2, 2) floats: the two periods of a wrapped patch, one in each row. None for any other."""
        graph = self._data.graph
        return _fixed(pairs(graph.periods)) if isinstance(graph, Torus) else None

    @property
    def shifts(self) -> Array | None:
        """(E, 2) integers: edge (i, j) of a wrapped patch runs from vertex i to vertex j plus `shifts @ periods`."""
        graph = self._data.graph
        return _fixed(graph.shifts) if isinstance(graph, Torus) else None

    @functools.cached_property
    def ids(self) -> Array:
        """(T,) each tile's number in its plane, or in its start's patch. An error for signed or shuffled tiles."""
        return wide_integers(self._data.ids)

    def ancestors(self, k: int) -> Array:
        """Return, for each tile, the least id in its supertile some levels up.

        Parameters
        ----------
        k : int
            How many levels to go up, counting as `color_by = ancestor` does.

        Examples
        --------
        >>> patch = rhomblang.load("pinwheel").grow(2, crop="none")
        >>> sorted(set(patch.ancestors(1).tolist()))
        [0, 5, 10, 15, 20]
        """
        levels = whole_number_of(k, "the number of levels")
        ids = self._data.ids
        if self._data.ancestry is None:
            hint = "only whole tiles that were grown from a substitution do"
            raise RhombError("this patch does not know its supertiles", hint)
        return wide_integers(self._data.ancestry(ids, levels).first_ids)

    @functools.cached_property
    def _finder(self) -> TileFinder:
        return TileFinder(self._data.shapes, self._data.tiles)

    def locate(self, points: Any) -> Array:
        """Return the row of the tile at each point, or −1 where there is none.

        Parameters
        ----------
        points : array_like
            An (N, 2) array, or one point. They are relative to `origin`.

        Examples
        --------
        >>> patch = rhomblang.load("pinwheel").grow(0, crop="none")
        >>> patch.locate([(0.5, 0.25), (9, 9)]).tolist()
        [0, -1]
        """
        given = Points.of(points)
        return self._finder.rows(given.floats).reshape(given.shape)

    @property
    def prototiles(self) -> tuple[Array, ...]:
        """A (C, 2) polygon for each of `type_names`, anticlockwise from its first corner at (0, 0)."""
        return tuple(pairs(corners) + 0.0 for corners in prototiles_of(self._data.shapes))

    @functools.cached_property
    def _poses(self) -> Poses:
        return poses_of(self._data.shapes, self._data.tiles)

    @functools.cached_property
    def positions(self) -> Array:
        """(T, 2) floats: where the first corner of each tile's prototile goes, relative to `origin`."""
        return _fixed(pairs(self._poses.positions))

    @functools.cached_property
    def angles(self) -> Array:
        """(T,) degrees anticlockwise. A prototile is reflected in the x axis if `mirrored`, turned, and then moved."""
        return _fixed(self._poses.degrees)

    def plot(self, ax: Any = None, colors: Any = None) -> Any:
        """Draw the tiles with matplotlib, in the coordinates of `vertices`, and return the axes.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw on. New ones are made by default.
        colors : sequence, optional
            A colour or a number for each tile. Numbers get a colour map, for `plt.colorbar`.

        Examples
        --------
        >>> patch = rhomblang.load("penrose").grow(3)
        >>> axes = patch.plot(colors=patch.angles)
        """
        from rhomblang.formats.pictures.plot import plot

        return plot(self._net, ax, colors)

    def polygons(self) -> Array:
        """Return a shapely polygon for each tile, in an array."""
        from rhomblang.resolving.pieces import tile_polygons

        return tile_polygons(self._data.data_lattice, np.arange(len(self)))

    def pieces(self) -> tuple[Array, Array, Array]:
        """Return what negative tiles and a clipped border leave: each piece's tile, whether it is whole, and its
        polygon.
        """
        return self._net.pieces.listed(self._data.data_lattice)

    def chunks(self, size: int = CHUNK) -> Iterator[Patch]:
        """Yield every tile once, in smaller patches that each have vertex numbers of their own.

        Parameters
        ----------
        size : int
            The most tiles in one of those patches.

        Examples
        --------
        >>> patch = rhomblang.load("penrose").grow(8, crop="none")
        >>> sum(len(chunk) for chunk in patch.chunks(500))
        12920
        """
        size = count_of(size, "the size of a chunk")
        whole = self._data.numbered
        return (Patch(Net(Chunk(whole, tiles))) for tiles in whole.chunks(size))

    def save(
        self, path: FilePath | BinaryIO, *, format: str | None = None, **keywords: Unpack[SaveKeywords]
    ) -> list[str]:
        """Write the patch as a picture, as solids or as data.

        Parameters
        ----------
        path : str, path or binary file
            Where to write. A path is replaced whole or not at all. An open file is left open.
        format : str, optional
            An extension, such as "png". By default it is that of the file's name.
        **keywords
            The options of `rhomblang run`, such as `page` and `view`, and the keys of the picture, such as
            `palette`. There is also `colors`, which has a colour or a number for each tile.

        Returns
        -------
        list of str
            The lines of its report, such as the cut length for `view="lines"`.

        Examples
        --------
        >>> import io
        >>> patch = rhomblang.load("penrose").grow(3)
        >>> patch.save("patch.svg", page="A4", palette="ocean")
        []
        >>> image = io.BytesIO()
        >>> report = patch.save(image, format="png", size=200)
        >>> image.getvalue()[1:4]
        b'PNG'
        """
        given, keys = sorted_keywords(keywords)
        options = read_options(given, self._options)
        net = self._in_style(keys) if keys else self._net
        if options.colors is not None and net is not self._net:
            options = dataclasses.replace(options, colors=self._reordered(options.colors, net.patch))
        return save_to(path, format, net, options)

    def _in_style(self, keys: Mapping[str, object]) -> Net:
        """Return the same tiles with other keys for the picture. They are made again, as those may need supertiles."""
        settings = restyled(self._data, keys, has_supertiles=self._remake is not None)
        if self._remake is None:
            return self._net.with_settings(settings)
        patch, warnings = self._remake(settings)
        new_places = set(settings.places.values()) - set(self._data.facts.places.values())
        warn(*(warning for warning in warnings if warning.span in new_places))
        return Net(patch)

    def _reordered(self, colors: Any, twin: TileSet) -> Any:
        """Put a colour for each of its tiles in the order of the same tiles, as they were made again."""
        if twin.ancestry is None:
            return colors
        # This refuses anything that is not one colour for each tile.
        tile_colors_of(colors, len(self), None)
        rows = np.empty(len(self), int)
        rows[np.argsort(twin.ids, kind="stable")] = np.argsort(self._data.ids, kind="stable")
        own = list(colors)
        return [own[row] for row in rows.tolist()]

    def _repr_png_(self) -> Any:
        """A notebook shows a picture only where that is quick, and otherwise the summary alone."""
        patch = self._data
        stream = io.BytesIO()
        stamped = patch.stack is None and not (patch.facts.style.reshaped or reasons_to_hold(patch, Extras()))
        if patch.expected > _QUICK_TO_DRAW[stamped]:
            return None
        try:
            PatchWriter(self._net, ["png"], SaveOptions(size=(700,))).write("png", stream)
        except RhombError:
            return None
        return stream.getvalue()


def planned(make: Maker, settings: Settings, options: SaveOptions | None = None) -> Patch:
    """Make a patch, and pass on its warnings. It keeps `make`, for being saved in another style."""
    patch, warnings = make(settings)
    warn(*warnings)
    return Patch(Net(patch), options, make)


def read(path: FilePath | BinaryIO) -> Patch:
    """Open a JSON or NPZ file that rhomblang wrote. One that is damaged is a RhombError.

    Parameters
    ----------
    path : str, path or binary file
        The file. One that is open is read from where it stands to its end, and is left open.

    Examples
    --------
    >>> report = rhomblang.load("pinwheel").grow(2, crop="none").save("patch.npz")
    >>> len(rhomblang.read("patch.npz"))
    25
    """
    from rhomblang.formats.data.reader import read_patch

    return Patch(read_patch(file_of(path, "read")))
