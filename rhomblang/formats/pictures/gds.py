"""GDSII for lithography, through gdstk: a layer for each type and decoration, and a cell for each repeated shape.

The unit is a micrometre, and every coordinate is a 32-bit count of nanometres.
"""

from __future__ import annotations

import datetime
import itertools
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import gdstk
import numpy as np
import shapely

from rhomblang.drawing.making.cells import cells_around_holes
from rhomblang.drawing.ornament.relief import raised_parts, whole_of
from rhomblang.drawing.page import Page
from rhomblang.drawing.picture import Mark, Paths, Picture, Symbol
from rhomblang.engine.graph.lattice import pairs
from rhomblang.errors import LimitError, listed
from rhomblang.model.lengths import UNITS
from rhomblang.model.numbers.columns import Array, by_value, distinct
from rhomblang.model.numbers.geometry import areas
from rhomblang.model.numbers.tolerances import SEARCH_MARGIN, snapped
from rhomblang.model.progress import Progress
from rhomblang.option_names import option_name

_UNITS_IN_A_MM = 1000
_STEP = float(UNITS["nm"] / UNITS["µm"])
# In steps: the farthest coordinate, the shortest edge of a tile, and the narrowest line or spot.
_FARTHEST = 2**31 - 1
_SHORTEST_EDGE = 20
_NARROWEST = 4
# The most points that the format allows in one polygon or path.
_MOST_POINTS = 8190
_LAYERS = 2**15 - 1
# The file has to name a time, and a fixed one lets its bytes repeat.
_TIME = datetime.datetime(2000, 1, 1)
_END_OF_LIBRARY = b"\x00\x04\x04\x00"


def check_page(page: Page) -> None:
    longest = max(page.width, page.height)
    if longest * _UNITS_IN_A_MM > _FARTHEST * _STEP:
        message = (
            f"a mask of {longest:,.0f} mm is over the limit of {_FARTHEST * _STEP / _UNITS_IN_A_MM:,.0f} mm for GDS"
        )
        raise LimitError(message, f"it counts nanometres in 32 bits; use a shorter {option_name('edge_length')}")
    edge = page.scale * page.detail * _UNITS_IN_A_MM / _STEP
    if edge < _SHORTEST_EDGE * (1 - SEARCH_MARGIN):
        message = f"tiles of {edge:.3g} nm are under the limit of {_SHORTEST_EDGE} nm for GDS"
        raise LimitError(message, f"it counts whole nanometres; use a longer {option_name('edge_length')}")


def _marks_of(picture: Picture) -> list[Mark]:
    """List the marks that are shapes. The tiles' own lines are not."""
    return [mark for layer in picture.layers for mark in layer if mark.fill or mark.blend != "abut"]


def _layers_of(picture: Picture) -> dict[str, int]:
    names = [mark.name for mark in _marks_of(picture)] + (["labels"] if picture.labels else [])
    return {name: number for number, name in enumerate(dict.fromkeys(names), 1)}


def report(picture: Picture) -> list[str]:
    """Say what each layer has, since the format keeps only its number."""
    return ["layers of the mask: " + listed(f"{number} for {name}" for name, number in _layers_of(picture).items())]


def _translates(paths: Paths) -> Iterator[tuple[Array, Array]]:
    """Yield each different path as it is seen from its first point, and the first points of its copies."""
    starts = paths.starts
    for count, rows in by_value(paths.counts):
        points = paths.points[starts[rows, None] + np.arange(count)]
        seen = points - points[:, :1]
        keys = snapped(seen.view(float), _STEP / 4)
        # A weighted sum tells shapes apart far sooner than all their coordinates would.
        weights = np.cumprod(np.full(keys.shape[1], 0x9E3779B97F4A7C15, np.uint64))
        examples, numbers = distinct([(keys.astype(np.uint64) @ weights >> np.uint64(4)).astype(np.int64)])
        for number, copies in by_value(numbers):
            yield seen[examples[number]], points[copies, 0]


def _without_holes(regions: Array, layer: int, datatype: int) -> Iterator[gdstk.Polygon]:
    """Yield polygons for some regions. The format has no holes, so a slit of no width leads to each."""
    parts = shapely.get_parts(regions)
    for part in parts[shapely.area(parts) > 0]:
        outer, *holes = (gdstk.Polygon(shapely.get_coordinates(ring)[:-1]) for ring in shapely.get_rings(part))
        yield from gdstk.boolean(outer, holes, "not", _STEP, layer, datatype)


class _Mask:
    def __init__(self, picture: Picture) -> None:
        self._page = picture.page
        self._scale = picture.page.scale * _UNITS_IN_A_MM
        self._layers = _layers_of(picture)
        self._serial_numbers = itertools.count(1)
        self._symbols: dict[tuple[Symbol, str], gdstk.Cell] = {}
        name = self._plain(picture.title)
        self.library = gdstk.Library(name, unit=float(UNITS["µm"]) / 1000, precision=float(UNITS["nm"]) / 1000)
        self._top = self.library.new_cell("tiling")
        for label in picture.labels:
            at = self._placed(np.array(label.at))
            self._top.add(gdstk.Label(label.text.replace("×", "x"), complex(at), layer=self._layers["labels"]))

    @staticmethod
    def _plain(name: str) -> str:
        """Return a name in the few characters that every reader takes."""
        return re.sub("[^A-Za-z0-9]", "_", name)[:20] or "_"

    def _placed(self, points: Array) -> Array:
        page = self._page
        placed: Array = (points - page.corner + 1j * page.height / page.scale) * self._scale
        return placed

    def _new_cell(self, name: str) -> gdstk.Cell:
        return self.library.new_cell(f"{self._plain(name)}_{next(self._serial_numbers)}")

    def _shapes(self, mark: Mark, points: Array) -> list[gdstk.Polygon | gdstk.FlexPath]:
        layer = self._layers[mark.name]
        datatype = int(mark.mirrored)
        flat = Paths.rows(points[None], mark.paths.closed, mark.paths.curved).flattened()
        if mark.fill:
            return [gdstk.Polygon(pairs(flat.points), layer, datatype)]
        line = pairs((flat.opened() if flat.closed else flat).points)
        width = max(mark.width * self._scale, _NARROWEST * _STEP)
        parts = (line[start : start + _MOST_POINTS] for start in range(0, len(line) - 1, _MOST_POINTS - 1))
        return [
            gdstk.FlexPath(part, width, ends="round", simple_path=True, tolerance=_STEP, layer=layer) for part in parts
        ]

    def _add_copies(self, mark: Mark, paths: Paths) -> None:
        for points, firsts in _translates(paths):
            if len(firsts) == 1:
                self._top.add(*self._shapes(mark, points + firsts[0]))
                continue
            # The cell's origin is the middle of the shape, so that a dot can be found, and changed, as a whole.
            middle = points[: -1 if mark.paths.curved else None].mean()
            cell = self._new_cell(mark.name).add(*self._shapes(mark, points - middle))
            reference = gdstk.Reference(cell, complex(firsts[0] + middle))
            reference.repetition = gdstk.Repetition(offsets=pairs(firsts[1:] - firsts[0]))
            self._top.add(reference)

    def _add_pierced(self, mark: Mark, paths: Paths) -> None:
        """Add polygons with holes. Every ring that runs clockwise is a hole in whatever lies round it."""
        rings = paths.each()
        polygons = np.array([shapely.Polygon(pairs(ring)) for ring in rings], object)
        is_hole = np.array([areas(ring - ring[0]) < 0 for ring in rings])
        holes = polygons[is_hole]
        tree = shapely.STRtree(holes)
        for outer in polygons[~is_hole]:
            cells = cells_around_holes(outer, holes[tree.query(outer, "contains_properly")])
            self._top.add(*_without_holes(cells, self._layers[mark.name], int(mark.mirrored)))

    def _symbol_cell(self, symbol: Symbol, name: str) -> gdstk.Cell:
        if (symbol, name) not in self._symbols:
            reach = float(np.abs(symbol.clip.points).max())
            paint = whole_of(raised_parts(symbol.art.scored, max(_STEP / self._scale, reach / 2000)))
            clip = shapely.union_all([shapely.Polygon(pairs(ring)) for ring in symbol.clip.each()])
            region = shapely.transform(paint.intersection(clip), lambda xy: xy * self._scale)
            cell = self._new_cell(name).add(*_without_holes(np.array([region]), self._layers[name], 0))
            self._symbols[symbol, name] = cell
        return self._symbols[symbol, name]

    def _add_symbols(self, mark: Mark, symbol: Symbol, frames: Array) -> None:
        cell = self._symbol_cell(symbol, mark.name)
        origins = frames[:, 0]
        across = frames[:, 1] - origins
        up = frames[:, 2] - origins
        are_mirrored = (across.conj() * up).imag < 0
        for origin, angle, is_mirrored in zip(origins, np.angle(across), are_mirrored.tolist(), strict=True):
            self._top.add(gdstk.Reference(cell, complex(origin), float(angle), x_reflection=is_mirrored))

    def add(self, mark: Mark) -> None:
        if mark.narrowest:
            _check_width(mark.name, mark.narrowest * self._scale)
        paths = mark.paths._replace(points=self._placed(mark.paths.points))
        if mark.symbol:
            self._add_symbols(mark, mark.symbol, paths.points.reshape(-1, 3))
        elif mark.fill and paths.holes is not None and paths.holes.any():
            owners = np.cumsum(~paths.holes) - 1
            is_pierced = np.isin(owners, owners[paths.holes])
            self._add_pierced(mark, paths.only(is_pierced))
            self._add_copies(mark, paths.only(~is_pierced))
        else:
            self._add_copies(mark, paths)


def _check_width(name: str, width: float) -> None:
    """Refuse what is too narrow. `width` is in micrometres."""
    if width < _NARROWEST * _STEP * (1 - SEARCH_MARGIN):
        message = f"the {name} are under the limit of {_NARROWEST} nm across for GDS"
        raise LimitError(message, "it counts whole nanometres; make them larger")


def write(picture: Picture, stream: BinaryIO, progress: Progress) -> None:
    if len(_layers_of(picture)) > _LAYERS:
        raise LimitError(f"this mask is over the limit of {_LAYERS:,} layers for GDS", "use a rule with fewer types")
    mask = _Mask(picture)
    marks = _marks_of(picture)
    for number, mark in enumerate(marks, 1):
        mask.add(mark)
        progress(number / len(marks))
    # gdstk writes only to a path.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mask.gds")
        mask.library.write_gds(path, max_points=_MOST_POINTS, timestamp=_TIME)
        with path.open("rb") as written:
            # It does not notice a write that fails, so the file's last record is looked for.
            written.seek(max(path.stat().st_size - len(_END_OF_LIBRARY), 0))
            if written.read() != _END_OF_LIBRARY:
                raise OSError("there is no space for it in the temporary folder")
            written.seek(0)
            shutil.copyfileobj(written, stream)
