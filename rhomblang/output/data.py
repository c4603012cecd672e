"""A patch as data: JSON and NPZ, which can be read back, and CSV, XYZ and GeoJSON for other programs."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np

from rhomblang.engine.lattice import pairs
from rhomblang.engine.patch import BasePatch, Progress
from rhomblang.model.columns import Array, narrow
from rhomblang.output.picture import Paths

FORMAT = "rhomblang-patch"
VERSION = 1
TABLES = ("vertices", "edges", "tiles")

_ROWS_AT_ONCE = 50_000
_COMPACT = json.JSONEncoder(separators=(",", ":"), allow_nan=False)


def type_numbers(patch: BasePatch) -> Array:
    numbers: Array = patch.shapes.label_of[patch.shapes.kinds(patch.tiles.code)]
    return numbers


def _head(patch: BasePatch) -> dict[str, Any]:
    facts = patch.facts
    head = {
        "format": FORMAT,
        "version": VERSION,
        "name": facts.name,
        "n": facts.n,
        "generations": facts.generations,
        "inflation": facts.inflation,
        "type_names": patch.shapes.labels,
    }
    if window := facts.window:
        head["crop"] = {
            "shape": "disc" if window.round else "rect",
            "size": [2 * window.half.real, 2 * window.half.imag],
            "center": [facts.center.real + 0.0, facts.center.imag + 0.0],
            # A solid patch is inside its crop, and format version 1 has no other word for that.
            "border": "inside" if facts.border == "solid" else facts.border,
        }
    return head


def _slices(count: int) -> Iterator[slice]:
    return (slice(start, start + _ROWS_AT_ONCE) for start in range(0, count, _ROWS_AT_ONCE))


def _array(count: int, rows: Callable[[slice], list[Any]]) -> Iterator[str]:
    """A JSON array, made a part at a time."""
    yield "["
    for part in _slices(count):
        yield "," * (part.start > 0) + _COMPACT.encode(rows(part))[1:-1]
    yield "]"


def _rows(table: Array) -> Iterator[str]:
    return _array(len(table), lambda part: table[part].tolist())


def _rings(polygons: Array, closed: bool = False) -> list[list[Any]]:
    paths = Paths.of_polygons(polygons)
    assert paths.holes is not None
    points = pairs(paths.points).tolist()
    found: list[list[Any]] = []
    for start, count, hole in zip(paths.starts.tolist(), paths.counts.tolist(), paths.holes.tolist(), strict=True):
        if not hole:
            found.append([])
        found[-1].append(points[start : start + count] + [points[start]] * closed)
    return found


def _tile_rows(patch: BasePatch) -> Callable[[slice], list[dict[str, Any]]]:
    lattice, labels, types = patch.lattice, patch.shapes.labels, type_numbers(patch)

    def rows(part: slice) -> list[dict[str, Any]]:
        columns = (types[part], lattice.weights[part], lattice.tiles[part], (lattice.tiles[part] >= 0).sum(axis=1))
        return [
            {"type": labels[number], "weight": weight, "vertices": corners[:count]}
            for number, weight, corners, count in zip(*(column.tolist() for column in columns), strict=True)
        ]

    return rows


def _emit(stream: BinaryIO, texts: Iterable[str], rows: int, progress: Progress) -> None:
    done = 0
    for text in texts:
        stream.write(text.encode())
        done += _ROWS_AT_ONCE * (len(text) > _ROWS_AT_ONCE)
        progress(min(1, done / max(rows, 1)))


def write_json(patch: BasePatch, stream: BinaryIO, progress: Progress, resolve: bool) -> None:
    lattice = patch.lattice
    listed = patch.pieces.listed(lattice) if resolve else None

    def piece_rows(part: slice) -> list[dict[str, Any]]:
        assert listed is not None
        tiles, whole, polygons = (column[part] for column in listed)
        columns = zip(tiles.tolist(), whole.tolist(), _rings(polygons), strict=True)
        return [{"tile": tile, "whole": entire, "rings": rings} for tile, entire, rings in columns]

    def texts() -> Iterator[str]:
        yield json.dumps(_head(patch))[:-1] + ',\n"vertices":'
        yield from _rows(pairs(lattice.points) + 0.0)
        yield ',\n"tiles":'
        yield from _array(len(patch), _tile_rows(patch))
        yield ',\n"edges":'
        yield from _rows(lattice.edges)
        origin = _COMPACT.encode(lattice.origin.tolist())
        yield f',\n"exact":{{"order":{lattice.ring.order},"origin":{origin},"vertices":'
        yield from _rows(lattice.exact.T)
        yield "}"
        if listed:
            yield ',\n"pieces":'
            yield from _array(len(listed[0]), piece_rows)
            yield ',\n"negative":' + _COMPACT.encode(_rings(patch.pieces.negative))
        yield "}\n"

    _emit(stream, texts(), (5 + resolve) * len(patch), progress)


def _storable(integers: Array) -> Array:
    """Integers too large for a machine word are stored as their digits, since objects would need pickle."""
    integers = narrow(integers)
    if integers.dtype == object:
        return np.array([str(value) for value in integers.ravel()]).reshape(integers.shape)
    # Small types would overflow in the reader's first product.
    return integers.astype(np.int64)


def _ragged(prefix: str, polygons: Array) -> dict[str, Any]:
    paths = Paths.of_polygons(polygons)
    return {f"{prefix}_points": pairs(paths.points), f"{prefix}_counts": paths.counts, f"{prefix}_holes": paths.holes}


def write_npz(patch: BasePatch, stream: BinaryIO, progress: Progress, resolve: bool) -> None:
    lattice, head = patch.lattice, _head(patch)
    head |= {f"crop_{key}": value for key, value in head.pop("crop", {}).items()}
    arrays: dict[str, Any] = head | {
        "type_names": np.array(patch.shapes.labels, str),
        "vertices": pairs(lattice.points) + 0.0,
        "edges": lattice.edges,
        "tiles": lattice.tiles,
        "types": type_numbers(patch).astype(np.int64),
        "weights": _storable(lattice.weights),
        "neighbors": lattice.neighbors,
        "degrees": lattice.degrees,
        "boundary": lattice.boundary,
        "internal": lattice.internal,
        "order": lattice.ring.order,
        "origin": _storable(lattice.origin),
        "exact": _storable(lattice.exact.T),
    }
    progress(0.5)
    if resolve:
        tiles, whole, polygons = patch.pieces.listed(lattice)
        arrays |= {"piece_tiles": tiles, "piece_whole": whole}
        arrays |= _ragged("piece", polygons) | _ragged("negative", patch.pieces.negative)
    np.savez(stream, **arrays)


def _lines(columns: list[Array], separator: str) -> Iterator[str]:
    for part in _slices(len(columns[0])):
        rows = zip(*(column[part].tolist() for column in columns), strict=True)
        yield "".join(separator.join(map(str, row)) + "\n" for row in rows)


def write_csv(patch: BasePatch, stream: BinaryIO, progress: Progress, table: str) -> None:
    """The only text in a cell is a tile's type, which is a name and so cannot be a formula."""
    lattice = patch.lattice
    if table == "vertices":
        columns = {"x": lattice.points.real + 0.0, "y": lattice.points.imag + 0.0, "degree": lattice.degrees}
        columns["boundary"] = lattice.boundary.astype(int)
        columns |= {f"internal_{'xy'[i % 2]}{i // 2 + 1}": column for i, column in enumerate(lattice.internal.T)}
        columns |= {f"c{power}": row for power, row in enumerate(lattice.exact)}
    elif table == "edges":
        columns = {"from": lattice.edges[:, 0], "to": lattice.edges[:, 1]}
    else:
        columns = {"type": np.array(patch.shapes.labels, object)[type_numbers(patch)], "weight": lattice.weights}
        columns |= {f"vertex{i + 1}": column for i, column in enumerate(lattice.tiles.T)}
    count = len(next(iter(columns.values())))
    stream.write(",".join(["id", *columns]).encode() + b"\n")
    _emit(stream, _lines([np.arange(count), *columns.values()], ","), count, progress)


def write_xyz(patch: BasePatch, stream: BinaryIO, progress: Progress) -> None:
    points = patch.lattice.points
    name = json.dumps(patch.facts.name, ensure_ascii=False)
    stream.write(f"{len(points)}\nProperties=species:S:1:pos:R:3 name={name}\n".encode())
    columns = [np.full(len(points), "C"), points.real + 0.0, points.imag + 0.0, np.zeros(len(points))]
    _emit(stream, _lines(columns, " "), len(points), progress)


def write_geojson(patch: BasePatch, stream: BinaryIO, progress: Progress, resolve: bool) -> None:
    from rhomblang.engine.pieces import tile_polygons

    lattice, labels, types = patch.lattice, patch.shapes.labels, type_numbers(patch)
    if resolve:
        tiles, extra, polygons = patch.pieces.listed(lattice)
    else:
        tiles, extra = np.arange(len(patch)), lattice.weights
        polygons = tile_polygons(lattice, tiles)

    def features(part: slice) -> list[dict[str, Any]]:
        return [
            {
                "type": "Feature",
                "properties": {"tile": tile, "type": labels[types[tile]], "whole" if resolve else "weight": value},
                "geometry": {"type": "Polygon", "coordinates": rings},
            }
            for tile, value, rings in zip(
                tiles[part].tolist(), extra[part].tolist(), _rings(polygons[part], True), strict=True
            )
        ]

    stream.write(f'{{"type":"FeatureCollection","name":{json.dumps(patch.facts.name)},"features":'.encode())
    _emit(stream, _array(len(tiles), features), len(tiles), progress)
    stream.write(b"}\n")
