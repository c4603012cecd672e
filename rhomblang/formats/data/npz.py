"""NPZ, which can be read back."""

from __future__ import annotations

import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, BinaryIO

import numpy as np

from rhomblang.drawing.picture import Paths
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.graph.torus import Torus
from rhomblang.formats.data.header import basis_of, header_of, stored_ids
from rhomblang.formats.options import SaveOptions
from rhomblang.model.numbers.columns import Array, narrow
from rhomblang.model.progress import Progress
from rhomblang.resolving.net import Net

_AT_ONCE = 2**16


def _storable(integers: Array) -> Array:
    """Prepare integers for storing.

    Integers too large for a machine word are stored as their digits, since objects would need pickle.
    """
    integers = narrow(integers) if integers.dtype == object else integers
    if integers.dtype == object:
        return np.array([str(value) for value in integers.ravel()]).reshape(integers.shape)
    return integers


def _write_array(archive: zipfile.ZipFile, name: str, array: Array) -> None:
    """Write an array as `np.savez` does, but a part at a time, and with integers widened on the way.

    Small types would overflow in the reader's first product.
    """
    stored = np.dtype(np.int64) if array.dtype.kind == "i" else array.dtype
    by_columns = array.flags.f_contiguous and not array.flags.c_contiguous
    header = {"descr": np.lib.format.dtype_to_descr(stored), "fortran_order": by_columns, "shape": array.shape}
    values = (array.T if by_columns else array).ravel()
    with archive.open(f"{name}.npy", "w", force_zip64=True) as stream:
        np.lib.format.write_array_header_1_0(stream, header)
        for start in range(0, len(values), _AT_ONCE):
            stream.write(values[start : start + _AT_ONCE].astype(stored, copy=False).view(np.uint8).data)


def _ragged(prefix: str, polygons: Array) -> dict[str, Any]:
    paths = Paths.of_polygons(polygons)
    return {f"{prefix}_points": pairs(paths.points), f"{prefix}_counts": paths.counts, f"{prefix}_holes": paths.holes}


def _arrays(net: Net, *, resolve: bool) -> Iterator[tuple[str, Any]]:
    """Yield each by its name. Some are slow to work out, and none is until its turn comes."""
    patch = net.patch
    lattice = patch.graph
    head = header_of(patch)
    head |= {f"crop_{key}": value for key, value in head.pop("crop", {}).items()}
    yield from (head | {"type_names": np.array(patch.shapes.labels, str)}).items()
    yield "vertices", lattice.points.view(float).reshape(-1, 2)
    yield "edges", lattice.edges
    yield "tiles", lattice.tiles
    yield "types", patch.type_numbers
    yield "weights", _storable(lattice.weights)
    yield "neighbors", lattice.neighbors
    yield "degrees", lattice.degrees
    yield "boundary", lattice.boundary
    if lattice.has_internal:
        yield "internal", lattice.internal
    yield "order", lattice.space.order
    yield "origin", _storable(lattice.origin)
    yield "exact", _storable(lattice.exact.T)
    yield from basis_of(patch).items()
    if (ids := stored_ids(patch)) is not None:
        yield "ids", _storable(ids)
    if patch.indices is not None:
        yield "indices", _storable(patch.indices)
    if patch.shapes.has_mirrors:
        yield "mirrored", patch.mirrored
    if isinstance(lattice, Torus):
        yield "shifts", lattice.shifts
        yield "tile_shifts", lattice.tile_shifts
        yield "exact_periods", _storable(lattice.exact_periods.T)
    if resolve:
        tiles, whole, polygons = net.pieces.listed(patch.data_lattice)
        yield "piece_tiles", tiles
        yield "piece_whole", whole
        yield from (_ragged("piece", polygons) | _ragged("negative", net.pieces.negative)).items()


def write(net: Net, stream: BinaryIO, progress: Progress, options: SaveOptions) -> None:
    """Write each array on another thread, while the next is worked out."""
    with zipfile.ZipFile(stream, "w") as archive:
        writer = ThreadPoolExecutor(1)
        try:
            arrays = _arrays(net, resolve=options.resolve)
            written = [writer.submit(_write_array, archive, name, np.asarray(value)) for name, value in arrays]
            progress(0.5)
            for array in written:
                array.result()
        finally:
            writer.shutdown(cancel_futures=True)
