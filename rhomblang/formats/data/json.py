"""JSON, which can be read back."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

import numpy as np

from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.graph.torus import Torus
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.formats.data.header import basis_of, header_of, stored_ids
from rhomblang.formats.data.rows import COMPACT, emit, json_array, json_parts, json_rows, json_table, rings_of
from rhomblang.formats.options import SaveOptions
from rhomblang.model.numbers.columns import distinct
from rhomblang.model.progress import Progress
from rhomblang.resolving.net import Net


def _tile_texts(patch: TileSet) -> Callable[[slice], bytes]:
    """Return a function that writes some of the tiles.

    A tile's text is its list of corners between a head and a tail, of which there are few different ones.
    """
    lattice = patch.graph
    labels = patch.shapes.labels
    types = patch.type_numbers
    mirrored = patch.mirrored

    def around(tile: int) -> list[bytes]:
        row = {"type": labels[types[tile]], "weight": int(lattice.weights[tile]), "vertices": []}
        if patch.shapes.has_mirrors:
            row["mirrored"] = bool(mirrored[tile])
        head, _, tail = COMPACT.encode(row).encode().rpartition(b"[]")
        return [head + b"[", b"]" + tail + b","]

    def text(part: slice) -> bytes:
        examples, which = distinct([types[part], lattice.weights[part], mirrored[part].view(np.int8)])
        words = np.empty((len(which), 3), object)
        words[:, ::2] = np.array([around(part.start + tile) for tile in examples.tolist()], object)[which]
        words[:, 1] = json_table(lattice.tiles[part])[1:-1].replace(b",-1", b"").split(b"],[")
        return b"".join(words.ravel().tolist())[:-1]

    return text


def write(net: Net, stream: BinaryIO, progress: Progress, options: SaveOptions) -> None:
    patch = net.patch
    lattice = patch.graph
    listed = net.pieces.listed(patch.data_lattice) if options.resolve else None

    def piece_rows(part: slice) -> list[dict[str, Any]]:
        assert listed is not None
        tiles, whole, polygons = (column[part] for column in listed)
        columns = zip(tiles.tolist(), whole.tolist(), rings_of(polygons), strict=True)
        return [{"tile": tile, "whole": entire, "rings": rings} for tile, entire, rings in columns]

    def texts() -> Iterator[str | bytes]:
        yield json.dumps(header_of(patch))[:-1] + ',\n"vertices":'
        yield from json_rows(pairs(lattice.points) + 0.0)
        yield ',\n"tiles":'
        yield from json_parts(len(patch), _tile_texts(patch))
        if (ids := stored_ids(patch)) is not None:
            # Browsers would round large numbers.
            yield ',\n"ids":'
            yield from json_array(len(ids), lambda part: list(map(str, ids[part].tolist())))
        if patch.indices is not None:
            yield ',\n"indices":'
            yield from json_rows(patch.indices)
        yield ',\n"edges":'
        yield from json_rows(lattice.edges)
        exact = {"order": lattice.space.order, **basis_of(patch), "origin": lattice.origin.tolist()}
        if isinstance(lattice, Torus):
            exact["periods"] = lattice.exact_periods.T.tolist()
            for key, table in (("shifts", lattice.shifts), ("tile_shifts", lattice.tile_shifts)):
                yield f',\n"{key}":'
                yield from json_rows(table)
        yield f',\n"exact":{COMPACT.encode(exact)[:-1]},"vertices":'
        yield from json_rows(lattice.exact.T)
        yield "}"
        if listed:
            yield ',\n"pieces":'
            yield from json_array(len(listed[0]), piece_rows)
            yield ',\n"negative":' + COMPACT.encode(rings_of(net.pieces.negative))
        yield "}\n"

    emit(stream, texts(), (5 + options.resolve) * len(patch), progress)
