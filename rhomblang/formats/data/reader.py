"""Reading a patch back from JSON or NPZ. The exact vertices are the truth, and all else must agree with them."""

from __future__ import annotations

import io
import json
import math
import re
import warnings
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

import attrs
import numpy as np

from rhomblang.drawing.picture import Paths
from rhomblang.engine.graph.lattice import Lattice, pairs
from rhomblang.engine.graph.torus import Torus
from rhomblang.engine.supertiles.wrapping import shifted
from rhomblang.engine.tiles.facts import Facts
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.engine.tiles.tileset import StoredTiles
from rhomblang.engine.windows.polygon_window import PolygonWindow
from rhomblang.engine.windows.window import Window
from rhomblang.errors import FileError, printable
from rhomblang.formats.data.header import FORMAT, VERSION
from rhomblang.language.source import decode
from rhomblang.model.borders import Border
from rhomblang.model.chance import MAX_RANDOM
from rhomblang.model.numbers.columns import Array, add, distinct, magnitude, narrow, transform
from rhomblang.model.numbers.geometry import areas, self_crossing, turn_of
from rhomblang.model.numbers.ring import Ring, ring_of
from rhomblang.model.numbers.rulers import TableRuler, UnitRuler
from rhomblang.model.numbers.space import StoredBasis
from rhomblang.model.numbers.tolerances import DISTINCT, NOT_ZERO, ROUNDING
from rhomblang.model.placed import Placed
from rhomblang.model.rules.multigrid import family_directions
from rhomblang.model.rules.prototiles import Prototile, Step
from rhomblang.model.settings import Settings, Start
from rhomblang.resolving.net import Net

if TYPE_CHECKING:
    from rhomblang.resolving.pieces import Pieces

_TYPE_NAME = re.compile(r"[^\W\d][\w\u0591-\u05c7\u064b-\u065f\u0900-\u0dff-]*")
_MOST_DIGITS = 20_000
_MOST_SHAPES = 2_000_000


class _Damaged(Exception):
    """Says, in words for the user, what does not add up."""


def _opened(file: Path | BinaryIO) -> BinaryIO:
    """Open a path. A file that is open already is read from where it stands, and may be a pipe."""
    return file.open("rb") if isinstance(file, Path) else io.BytesIO(file.read())


def read_patch(file: Path | BinaryIO) -> Net:
    path = file if isinstance(file, Path) else "the open file"
    try:
        with _opened(file) as stream:
            zipped = stream.read(2) == b"PK"
            stream.seek(0)
            fields = dict(np.load(stream, allow_pickle=False)) if zipped else json.loads(decode(stream.read()))
        if not isinstance(fields, dict) or str(fields.get("format")) != FORMAT:
            raise FileError(f"{path} is not a rhomblang patch", "make one with `rhomblang run RULE -o patch.json`")
        version = int(_integers(fields["version"], ()))
        if version > VERSION:
            message = f"{path} has format version {version}, but this rhomblang reads only up to {VERSION}"
            raise FileError(message, "it is from a newer release, so upgrade rhomblang")
        _require(version >= 1, "its version is not a positive number")
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            return _patch(fields if zipped else _as_arrays(fields))
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror or 'it is damaged'}") from None
    except _Damaged as error:
        reason = str(error)
    except FileError:
        raise
    # zipfile, zlib, numpy, json and shapely each have errors of their own for a file that was altered.
    except Exception as error:
        reason = (
            f"{error} is missing" if isinstance(error, KeyError) else "it is cut short, altered, or not JSON or NPZ"
        )
    raise FileError(f"{path} is damaged: {reason}", "write it again from its rule")


def _require(condition: Any, otherwise: str) -> None:
    if not condition:
        raise _Damaged(otherwise)


def _integers(values: Any, shape: tuple[int, ...]) -> Array:
    array = np.asarray(values)
    if array.dtype.kind == "U" and isinstance(values, np.ndarray):
        _require(array.itemsize <= 4 * _MOST_DIGITS, "an integer is too long")
        array = np.array([int(digits) for digits in array.ravel()], object).reshape(array.shape)
    elif array.dtype.kind != "i":
        array = np.array(values, object)
        _require(all(type(value) is int for value in array.ravel()), "something that should be an integer is not")
    _require(
        not array.size or (array.ndim == len(shape) and array.shape[1:] == shape[1:]), "a table has the wrong shape"
    )
    return narrow(array.reshape(shape))


def _as_arrays(document: dict[str, Any]) -> dict[str, Any]:
    """Return a JSON document, laid out as an NPZ file is."""
    tiles = document["tiles"]
    exact = document["exact"]
    names = document.get("type_names") or list(dict.fromkeys(tile["type"] for tile in tiles))
    numbers = {name: number for number, name in enumerate(names)}
    width = max((len(tile["vertices"]) for tile in tiles), default=4)
    _require(width <= 1000, "a tile has too many corners")
    fields = document | {
        "type_names": names,
        "types": [numbers[tile["type"]] for tile in tiles],
        "weights": [tile["weight"] for tile in tiles],
        "tiles": [tile["vertices"] + [-1] * (width - len(tile["vertices"])) for tile in tiles],
        "order": exact["order"],
        "origin": exact["origin"],
        "exact": exact["vertices"],
    }
    fields |= {key: value for key, value in exact.items() if key.startswith("basis")}
    if "ids" in document:
        _require(all(type(digits) is str for digits in document["ids"]), "its ids are not decimal strings")
        fields["ids"] = np.array(document["ids"], str)
    if "periods" in exact:
        fields["exact_periods"] = exact["periods"]
    if any("mirrored" in tile for tile in tiles[:1]):
        fields["mirrored"] = [tile["mirrored"] for tile in tiles]
    fields |= {f"crop_{key}": value for key, value in document.get("crop", {}).items()}
    if "pieces" in document:
        pieces = document["pieces"]
        fields |= {"piece_tiles": [p["tile"] for p in pieces], "piece_whole": [p["whole"] for p in pieces]}
        for prefix, polygons in (("piece", [p["rings"] for p in pieces]), ("negative", document.get("negative", []))):
            fields[f"{prefix}_points"] = [point for rings in polygons for ring in rings for point in ring]
            fields[f"{prefix}_counts"] = [len(ring) for rings in polygons for ring in rings]
            fields[f"{prefix}_holes"] = [place > 0 for rings in polygons for place in range(len(rings))]
    return fields


def _check_graph(fields: dict[str, Any], graph: Lattice | Torus, edges: Array, count: int) -> None:
    """Require what a file says of its `count` vertices and its edges to follow from its exact tiles."""
    floats = np.asarray(fields["vertices"], float).reshape(-1, 2)
    agree = len(floats) == count and np.allclose(floats, pairs(graph.points), rtol=0, atol=DISTINCT)
    _require(agree, "its vertices and its exact vertices do not agree")
    _require(np.array_equal(edges, graph.edges), "its edges are not those of its tiles")
    if isinstance(graph, Torus):
        _require(
            np.array_equal(_integers(fields["shifts"], (-1, 2)), graph.shifts), "its shifts are not those of its tiles"
        )
        _require(
            np.allclose(fields["periods"], pairs(graph.periods)) and not graph.boundary.any(), "its periods are wrong"
        )


def _facts(fields: dict[str, Any], n: int, origin: Array, periods: Array | None) -> Facts:
    generations = int(_integers(fields["generations"], ()))
    inflation = float(fields["inflation"])
    _require(1 <= inflation < math.inf and generations >= 0, "its inflation or its generation is wrong")
    plane = int(_integers(np.array(fields["plane"], str), ())) if "plane" in fields else None
    crop = _crop(fields)
    name = printable(str(fields.get("name", "patch")))
    shuffle = int(_integers(fields.get("shuffle", 0), ()))
    random = int(_integers(np.array(fields.get("random", "0"), str), ()))
    _require(shuffle >= 0 and 0 <= random <= MAX_RANDOM, "its `shuffle` or its `random` is wrong")
    settings = Settings(
        name, Start(0, plane=plane), border=crop.border, rotate=Fraction(crop.rotate), shuffle=shuffle, random=random
    )
    return Facts(
        source=None,
        settings=settings,
        is_random=bool(fields.get("weighted", False)),
        n=n,
        generations=generations,
        inflation=inflation,
        origin=origin[:, None],
        window=crop.window,
        center=crop.center,
        periods=periods,
    )


def _patch(fields: dict[str, Any]) -> Net:
    n = int(_integers(fields["n"], ()))
    order = int(_integers(fields["order"], ()))
    _require(2 <= n <= 720 and order in (2 * n, 4 * n), "its n and its exact order do not agree")
    first_version = int(fields["version"]) == 1
    ring = _basis(fields, order) if "basis" in fields and not first_version else ring_of(order)
    exact = _integers(fields["exact"], (-1, ring.degree)).T
    origin = _integers(fields["origin"], (ring.degree,))
    width = np.shape(fields["tiles"])[1] if len(fields["tiles"]) else 4
    corners = _integers(fields["tiles"], (-1, width)).astype(np.int64)
    weights, types = (_integers(fields[key], (len(corners),)) for key in ("weights", "types"))
    names = [str(name) for name in fields["type_names"]]
    _require(all(map(_TYPE_NAME.fullmatch, names)) and len(set(names)) == len(names), "a tile's type is not a name")
    _require(np.all((types >= 0) & (types < len(names))) and np.all(weights != 0), "a tile's type or weight is wrong")
    are_in_range = np.all((corners >= -1) & (corners < exact.shape[1]))
    are_polygons = 2 < width <= 1000 and np.all(corners[:, :3] >= 0)
    _require(are_in_range and are_polygons, "a tile names a vertex that is not there")
    periods = (
        _integers(fields["exact_periods"], (2, ring.degree)).T if "periods" in fields and not first_version else None
    )
    cell = (exact, corners) if periods is None else _unwrapped(exact, corners, periods, fields["tile_shifts"])
    edges = np.sort(_integers(fields["edges"], (-1, 2)), axis=1)
    edges = edges[np.lexsort(edges.T[::-1])]
    _require(len(distinct(exact)[0]) == exact.shape[1], "a vertex is listed twice")
    has_internal = first_version or (bool(fields["has_internal"]) and isinstance(ring, Ring))
    # From version 2, sides may be split where corners lie on them.
    for corners_on_sides in [False] if first_version else [False, True]:
        lattice = Lattice(
            n=n,
            space=ring,
            origin=origin,
            exact=cell[0],
            tiles=cell[1],
            weights=weights,
            corners_on_sides=corners_on_sides,
            has_internal=has_internal,
        )
        graph = lattice if periods is None else Torus(lattice, periods)
        if np.array_equal(edges, graph.edges):
            break
    _check_graph(fields, graph, edges, exact.shape[1])
    facts = _facts(fields, n, origin, periods)
    if isinstance(ring, Ring) and first_version:
        shapes, tiles = _unit_tiles(ring, lattice, types, names)
    else:
        shapes, tiles = _any_tiles(lattice, types, names, fields.get("mirrored"))
    _require(np.all(shapes.sign > 0), "a tile's corners do not run anticlockwise")
    if "ids" in fields:
        ids = _integers(fields["ids"], (len(corners),))
        _require(np.all(ids >= 0), "an id is negative")
        tiles = attrs.evolve(tiles, ids=ids)
    indices = _integers(fields["indices"], (exact.shape[1], n)) if "indices" in fields else None
    if indices is not None:
        sums = transform(ring_of(2 * n).steps(family_directions(n)), indices.T)
        _require(np.array_equal(sums, add(exact, origin[:, None])), "its indices are not those of its vertices")
    patch = StoredTiles(facts, shapes, tiles, lattice=lattice, graph=graph, indices=indices)
    return Net(patch, resolved=_pieces(fields, len(corners)), clipped=True) if "piece_tiles" in fields else Net(patch)


def _unwrapped(exact: Array, corners: Array, periods: Array, stored: Any) -> tuple[Array, Array]:
    """Return the vertices and tiles of a wrapped patch's cell, as it lies in the plane."""
    real = corners >= 0
    shifts = _integers(stored, (*corners.shape, 2))
    _require(magnitude(shifts) < 1000, "its shifts are wrong")
    points = shifted(exact[:, corners[real]], periods, shifts[real])
    examples, numbers = distinct(points)
    tiles = corners.copy()
    tiles[real] = numbers
    return points[:, examples], tiles


class _StoredCrop(NamedTuple):
    rotate: float
    window: Window | None = None
    center: complex = 0j
    border: str = "touch"


def _crop(fields: dict[str, Any]) -> _StoredCrop:
    rotate = float(fields.get("rotate", 0))
    _require(0 <= rotate <= 360, "its rotation is wrong")
    if "crop_shape" not in fields:
        return _StoredCrop(rotate)
    shape = str(fields["crop_shape"])
    border = str(fields["crop_border"])
    size, center = (complex(*map(float, fields[key])) for key in ("crop_size", "crop_center"))
    sound = shape in ("disc", "rect", "polygon", "region") and border in ("touch", "inside", "clip")
    sound &= math.isfinite(abs(center))
    _require(sound and min(size.real, size.imag) > 0 and abs(size) < 1e13, "its crop is wrong")
    window = Window(shape == "disc", size / 2)
    if shape == "polygon":
        corners = np.asarray(fields["crop_points"], float).reshape(-1, 2) @ [1, 1j]
        sound = 3 <= len(corners) <= 1000 and bool(np.abs(corners).max() < 1e13)
        _require(sound and areas(corners - corners[0]) > 0 and not self_crossing(corners), "its crop is wrong")
        window = PolygonWindow.of(corners / turn_of(rotate))
    elif shape == "region":
        window = _region(fields, rotate)
    return _StoredCrop(rotate, window, center, border)


def _region(fields: dict[str, Any], rotate: float) -> Window:
    from rhomblang.resolving.region_window import region_within, window_within

    points = np.asarray(fields["crop_points"], float).reshape(-1, 2) @ [1, 1j]
    counts = _integers(fields["crop_counts"], (-1,)).astype(np.int64)
    _require(counts.min() >= 3 and counts.sum() == len(points) and np.abs(points).max() < 1e13, "its crop is wrong")
    border = Border(points, counts, np.asarray(fields["crop_holes"], bool))
    _require(region_within(border).area > 0, "its crop is wrong")
    return window_within(border, rotate)


def _unit_tiles(ring: Ring, lattice: Lattice, types: Array, names: list[str]) -> tuple[Shapes, Placed]:
    """Return prototiles worked out from the tiles' sides. Their arrows are not stored, and are left unknown."""
    closed = lattice.closed_tiles
    real = lattice.tiles >= 0
    sides = np.roll(lattice.points[closed], -1, axis=1) - lattice.points[closed]
    turns = np.rint(np.angle(sides) * ring.order / (2 * np.pi)).astype(np.int64) % ring.order
    steps = add(lattice.exact[:, np.roll(closed, -1, axis=1)[real]], -lattice.exact[:, closed[real]])
    _require(np.array_equal(steps, narrow(ring.steps(range(ring.order)))[:, turns[real]]), "a side is not a unit step")
    walks = np.where(real, (turns - turns[:, :1]) % ring.order, -1)
    examples, kinds = distinct([types, *walks.T])
    prototiles = []
    for kind, tile in enumerate(examples):
        walk = tuple(Step(direction) for direction in walks[tile].tolist() if direction >= 0)
        prototiles.append(Prototile(names[types[tile]], walk, kind=kind))
    shapes = Shapes(UnitRuler(ring), prototiles, range(len(prototiles)), labels=names)
    return shapes, Placed(kinds * ring.order + turns[:, 0], lattice.exact[:, closed[:, 0]], lattice.weights)


class _Unturned(TableRuler):
    """A column for each side of each stored shape."""

    def steps(self, edges: Array, turns: Array) -> Array:
        return self.table[:, edges]


def _any_tiles(lattice: Lattice, types: Array, names: list[str], mirrored: Any) -> tuple[Shapes, Placed]:
    """Return a prototile for each set of tiles that are translates."""
    closed = lattice.closed_tiles
    width = lattice.tiles.shape[1]
    order = lattice.space.order
    flags = np.zeros(len(types), bool) if mirrored is None else np.asarray(mirrored)
    _require(flags.shape == types.shape and flags.dtype == bool, "it does not say of each tile if it is mirrored")
    sides = add(lattice.exact[:, np.roll(closed, -1, axis=1)], -lattice.exact[:, closed])
    examples, kinds = distinct(
        [types, flags.astype(np.int8), *sides.transpose(0, 2, 1).reshape(len(sides) * width, -1)]
    )
    _require(len(examples) * order <= _MOST_SHAPES, "it has too many different shapes")
    prototiles = []
    for kind, tile in enumerate(examples):
        walk = tuple(Step(0, kind * width + side) for side in range(width))
        prototiles.append(Prototile(names[types[tile]], walk, kind=kind, mirrored=bool(flags[tile])))
    ruler = _Unturned(lattice.space, sides[:, examples].reshape(len(sides), -1), Fraction(1))
    shapes = Shapes(
        ruler,
        prototiles,
        range(len(prototiles)),
        corners_on_sides=lattice.corners_on_sides,
        has_internal=lattice.has_internal,
        labels=names,
        has_mirrors=mirrored is not None,
    )
    return shapes, Placed(kinds * order, lattice.exact[:, closed[:, 0]], lattice.weights)


def _basis(fields: dict[str, Any], order: int) -> StoredBasis:
    bits = int(_integers(fields["basis_bits"], ()))
    texts = np.asarray(fields["basis_text"], str).tolist()
    table = np.array([[int(str(value), 16) for value in row] for row in fields["basis_fixed"]], object)
    sound = 64 <= bits <= 2**16 and table.shape == np.shape(texts) == (len(texts), 2) and 0 < len(texts) <= 200
    _require(sound and magnitude(table).bit_length() < bits + 900, "its basis is wrong")
    basis = StoredBasis(order, texts, table.T, bits)
    _require(np.allclose(fields["basis"], pairs(basis.basis_floats), ROUNDING, NOT_ZERO), "its two bases do not agree")
    return basis


def _pieces(fields: dict[str, Any], count: int) -> Pieces:
    import shapely

    from rhomblang.resolving.pieces import Pieces

    def polygons(prefix: str) -> Array:
        points = np.asarray(fields[f"{prefix}_points"], float).reshape(-1, 2)
        paths = Paths(points, _integers(fields[f"{prefix}_counts"], (-1,)).astype(np.int64))
        sound = np.isfinite(points).all() and np.all(paths.counts >= 3) and paths.counts.sum() == len(points)
        _require(sound, "a piece's rings are wrong")
        if not len(points):
            return np.empty(0, object)
        rings = shapely.linearrings(points, indices=np.repeat(np.arange(len(paths.counts)), paths.counts))
        found: Array = shapely.polygons(rings, indices=np.cumsum(~np.asarray(fields[f"{prefix}_holes"], bool)) - 1)
        return found

    tiles = _integers(fields["piece_tiles"], (-1,)).astype(np.int64)
    whole = np.asarray(fields["piece_whole"], bool)
    _require(np.all((tiles >= 0) & (tiles < count)), "a piece names a tile that is not there")
    return Pieces(tiles[whole], tiles[~whole], polygons("piece")[~whole], polygons("negative"))
