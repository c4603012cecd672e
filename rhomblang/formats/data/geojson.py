"""GeoJSON, with a feature for each tile or piece."""

from __future__ import annotations

from typing import Any, BinaryIO

import numpy as np

from rhomblang.formats.data.header import placing_of
from rhomblang.formats.data.rows import COMPACT, emit, json_array, rings_of
from rhomblang.formats.options import SaveOptions
from rhomblang.model.progress import Progress
from rhomblang.resolving.net import Net


def write(net: Net, stream: BinaryIO, progress: Progress, options: SaveOptions) -> None:
    from rhomblang.resolving.pieces import tile_polygons

    patch = net.patch
    lattice = patch.data_lattice
    labels = patch.shapes.labels
    types = patch.type_numbers
    mirrored = patch.mirrored.tolist() if patch.shapes.has_mirrors else []
    if options.resolve:
        tiles, extra, polygons = net.pieces.listed(lattice)
    else:
        tiles = np.arange(len(patch))
        extra = lattice.weights
        polygons = tile_polygons(lattice, tiles)

    def features(part: slice) -> list[dict[str, Any]]:
        columns = tiles[part].tolist(), extra[part].tolist(), rings_of(polygons[part], True)
        found = []
        for tile, value, rings in zip(*columns, strict=True):
            properties = {"tile": tile, "type": labels[types[tile]], "whole" if options.resolve else "weight": value}
            if mirrored:
                properties["mirrored"] = mirrored[tile]
            geometry = {"type": "Polygon", "coordinates": rings}
            found.append({"type": "Feature", "properties": properties, "geometry": geometry})
        return found

    head = {"type": "FeatureCollection", "name": patch.facts.name} | placing_of(patch)
    stream.write(f'{COMPACT.encode(head)[:-1]},"features":'.encode())
    emit(stream, json_array(len(tiles), features), len(tiles), progress)
    stream.write(b"}\n")
