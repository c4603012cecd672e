"""JSON, which can be read back."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

from rhomblang.engine.lattice import pairs
from rhomblang.engine.tileset import Progress, TileSet
from rhomblang.formats.header import basis_of, header_of
from rhomblang.formats.rows import COMPACT, emit, json_array, json_rows, rings_of
from rhomblang.resolving.net import Net


def _tile_rows(patch: TileSet) -> Callable[[slice], list[dict[str, Any]]]:
    lattice, labels, types = patch.lattice, patch.shapes.labels, patch.type_numbers

    def rows(part: slice) -> list[dict[str, Any]]:
        columns = (types[part], lattice.weights[part], lattice.tiles[part], (lattice.tiles[part] >= 0).sum(axis=1))
        found = [
            {"type": labels[number], "weight": weight, "vertices": corners[:count]}
            for number, weight, corners, count in zip(*(column.tolist() for column in columns), strict=True)
        ]
        if patch.shapes.has_mirrors:
            for row, mirrored in zip(found, patch.mirrored[part].tolist(), strict=True):
                row["mirrored"] = mirrored
        return found

    return rows


def write_json(net: Net, stream: BinaryIO, progress: Progress, resolve: bool) -> None:
    patch = net.patch
    lattice = patch.lattice
    listed = net.pieces.listed(lattice) if resolve else None

    def piece_rows(part: slice) -> list[dict[str, Any]]:
        assert listed is not None
        tiles, whole, polygons = (column[part] for column in listed)
        columns = zip(tiles.tolist(), whole.tolist(), rings_of(polygons), strict=True)
        return [{"tile": tile, "whole": entire, "rings": rings} for tile, entire, rings in columns]

    def texts() -> Iterator[str]:
        yield json.dumps(header_of(patch))[:-1] + ',\n"vertices":'
        yield from json_rows(pairs(lattice.points) + 0.0)
        yield ',\n"tiles":'
        yield from json_array(len(patch), _tile_rows(patch))
        yield ',\n"edges":'
        yield from json_rows(lattice.edges)
        exact = {"order": lattice.space.order, **basis_of(patch), "origin": lattice.origin.tolist()}
        yield f',\n"exact":{COMPACT.encode(exact)[:-1]},"vertices":'
        yield from json_rows(lattice.exact.T)
        yield "}"
        if listed:
            yield ',\n"pieces":'
            yield from json_array(len(listed[0]), piece_rows)
            yield ',\n"negative":' + COMPACT.encode(rings_of(net.pieces.negative))
        yield "}\n"

    emit(stream, texts(), (5 + resolve) * len(patch), progress)
