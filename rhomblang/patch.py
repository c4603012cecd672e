"""The library's patch: arrays for physicists, files for everyone."""

from __future__ import annotations

import functools
import io
import os
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from rhomblang.drawing.extras import Extras
from rhomblang.drawing.page import Layout, PageSize, Pixels
from rhomblang.drawing.tile_colors import TileColors, tile_colors_of
from rhomblang.drawing.views import reasons_to_hold
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.graph.torus import Torus
from rhomblang.engine.tiles.placements import Poses, poses_of, prototiles_of
from rhomblang.engine.tiles.point_location import TileFinder
from rhomblang.engine.tiles.tileset import CHUNK, Chunk
from rhomblang.errors import RhombError, counted
from rhomblang.formats.options import Options, extras_of
from rhomblang.formats.saving import save_patch
from rhomblang.formats.writer import PatchWriter
from rhomblang.language.source import path_of
from rhomblang.model.arguments import Points, whole_number_of
from rhomblang.model.lengths import count_of
from rhomblang.model.numbers.columns import Array, narrow
from rhomblang.resolving.net import Net

# The most tiles that a notebook is given a picture of: in general, and where supertiles can be stamped.
_QUICK_TO_DRAW = (100_000, 50_000_000)


def _fixed(array: Array) -> Array:
    """A view that cannot be written to, since later results are worked out from the same memory."""
    view = array.view()
    view.flags.writeable = False
    return view


def wide_integers(integers: Array) -> Array:
    """int64, or Python's integers if that is too small."""
    integers = narrow(integers)
    return _fixed(integers if integers.dtype == object else integers.astype(np.int64))


class Patch:
    """Tiles with exact corners. Get one from `Rule.grow`, `Plane.window` or `read`.

    Arrays are worked out when they are first asked for, so a patch that is only drawn is never
    held in memory. Tiles without area are left out, and coincident ones are merged.
    """

    def __init__(self, net: Net, layout: Layout | None = None) -> None:
        data = net.patch
        self._net, self._data, self._layout = net, data, layout or Layout()
        self.name: str = data.facts.name
        self.n: int = data.facts.n
        self.generations: int = data.facts.generations
        self.inflation: float = data.facts.inflation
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
        """(V, 2m) internal-space coordinates: x and y of each Galois conjugate. A RhombError if there are none."""
        return _fixed(self._data.graph.internal)

    @functools.cached_property
    def exact(self) -> Array:
        """(V, D) integers c: a vertex is Σ c_j·basis_j, relative to `origin`."""
        return wide_integers(self._data.graph.exact.T)

    @functools.cached_property
    def indices(self) -> Array:
        """(V, n) integers K, for a multigrid: a vertex is Σ K_j·e_j, wherever `origin` is. A RhombError otherwise."""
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
        """(T,) each tile's number in its plane, or in its start's patch. A RhombError for signed tiles."""
        return wide_integers(self._data.ids)

    def ancestors(self, k: int) -> Array:
        """(T,) the least id in each tile's supertile k levels up, counting as `color_by = ancestor` does."""
        levels = whole_number_of(k, "the number of levels")
        return wide_integers(self._data.ancestry(self._data.ids, levels).first_ids)

    @functools.cached_property
    def _finder(self) -> TileFinder:
        return TileFinder(self._data.shapes, self._data.tiles)

    def locate(self, points: Any) -> Array:
        """The row of the tile at each point of an (N, 2) array, or −1. Points are relative to `origin`."""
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
        """Draw on matplotlib axes, or on new ones, in the coordinates of `vertices`. Returns the axes.

        `colors` has a colour or a number for each tile. Numbers get a colour map, for `plt.colorbar`.
        """
        from rhomblang.formats.pictures.plot import plot

        return plot(self._net, ax, colors)

    def polygons(self) -> Array:
        """(T,) shapely polygons."""
        from rhomblang.resolving.pieces import tile_polygons

        return tile_polygons(self._data.data_lattice, np.arange(len(self)))

    def pieces(self) -> tuple[Array, Array, Array]:
        """What negative tiles and a clipped border leave: each piece's tile, whether it is whole, and its polygon."""
        return self._net.pieces.listed(self._data.data_lattice)

    def chunks(self, size: int = CHUNK) -> Iterator[Patch]:
        """Every tile once, in patches of at most `size` tiles, each with vertex numbers of its own."""
        size = count_of(size, "the size of a chunk")
        whole = self._data.numbered
        return (Patch(Net(Chunk(whole, tiles))) for tiles in whole.chunks(size))

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        view: str = "net",
        resolve: bool = False,
        table: str = "vertices",
        page: PageSize | None = None,
        margin: str | float | None = None,
        edge_length: str | float | None = None,
        dpi: float | None = None,
        size: Pixels | None = None,
        allowance: str | float | None = None,
        thickness: str | float | None = None,
        colors: Any = None,
        motif: str | os.PathLike[str] | None = None,
        image: str | os.PathLike[str] | None = None,
        wall: str | float | None = None,
        frame: str | float | None = None,
    ) -> list[str]:
        """Write the format that the extension names. The keywords are the options of `rhomblang run`.

        `colors` has a colour or a number for each tile.
        Returns the lines of its report, such as the cut length for `view="lines"`.
        """
        asked = attrs.asdict(Layout.of(page, margin, edge_length, dpi, size), recurse=False)
        layout = attrs.evolve(self._layout, **{key: value for key, value in asked.items() if value is not None})
        options = Options(
            layout,
            view=view,
            resolve=resolve,
            table=table,
            allowance=allowance,
            thickness=thickness,
            extras=extras_of(
                self._data, own_colors=self._own_colors(colors), motif=motif, image=image, wall=wall, frame=frame
            ),
        )
        return save_patch(self._net, [path_of(path)], options)

    def _own_colors(self, colors: Any) -> TileColors | None:
        """Numbers run through the palette, if that is a list of one's own."""
        palette = self._data.facts.style.palette
        return (
            None if colors is None else tile_colors_of(colors, len(self), None if isinstance(palette, str) else palette)
        )

    def _repr_png_(self) -> Any:
        """A notebook shows a picture only where that is quick, and otherwise the summary alone."""
        patch, stream = self._data, io.BytesIO()
        stamped = patch.side_by_side and not (patch.facts.style.reshaped or reasons_to_hold(patch, Extras()))
        if patch.expected > _QUICK_TO_DRAW[stamped]:
            return None
        try:
            PatchWriter(self._net, ["png"], Options(Layout(size=(700,)))).write("png", stream)
        except RhombError:
            return None
        return stream.getvalue()


def read(path: str | os.PathLike[str]) -> Patch:
    """Open a JSON or NPZ file that rhomblang wrote."""
    from rhomblang.formats.data.reader import read_patch

    return Patch(read_patch(path_of(path)))
