"""DXF for CAD and cutters, through ezdxf: polylines in millimetres, with a layer for each tile type and hand."""

from __future__ import annotations

import io
import math
from typing import Any, BinaryIO

import ezdxf
from ezdxf import colors, filemanagement, units
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment

from rhomblang.drawing.picture import Mark, Picture
from rhomblang.engine.graph.lattice import pairs
from rhomblang.model.progress import Progress


def write(picture: Picture, stream: BinaryIO, progress: Progress) -> None:
    # This is ezdxf's only way to leave out the time and a random id, which would change the bytes.
    options = ezdxf.options  # type: ignore[attr-defined]
    before = options.write_fixed_meta_data_for_testing
    options.write_fixed_meta_data_for_testing = True
    try:
        _write(picture, stream, progress)
    finally:
        options.write_fixed_meta_data_for_testing = before


def _write(picture: Picture, stream: BinaryIO, progress: Progress) -> None:
    page = picture.page
    document = filemanagement.new("R2010", units=units.MM)
    # In DXF, ^J is a line break, and a caret itself is written with a space after it.
    document.header.custom_vars.append("name", picture.title[:255].replace("^", "^ "))
    space = document.modelspace()
    origin = page.corner - 1j * page.height / page.scale
    marks = [mark for layer in picture.layers for mark in layer]
    styles = _styles(document, marks)
    decimals = max(6, math.ceil(math.log10(1e6 / (page.scale * page.detail))))
    for number, mark in enumerate(marks):
        paths = mark.paths.flattened()
        style = styles[number]
        for path in paths._replace(points=(paths.points - origin) * page.scale).each():
            space.add_lwpolyline(pairs(path).round(decimals).tolist(), "xy", close=paths.closed, dxfattribs=style)
        progress((number + 1) / len(marks))
    if picture.labels:
        lettering = _free_name(document, "labels")
        document.layers.add(lettering, color=8)
    for label in picture.labels:
        at = (label.at - origin) * page.scale
        # Carets, per cent signs and backslashes begin codes.
        words = label.text.replace("^", "^ ").replace("%", "%%%").replace("\\", "/")
        space.add_text(words, height=0.7 * label.size * page.scale, dxfattribs={"layer": lettering}).set_placement(
            (at.real, at.imag),
            align=TextEntityAlignment.MIDDLE_LEFT if label.left else TextEntityAlignment.MIDDLE_CENTER,
        )
    # ezdxf does not copy extents that start at the origin to the header.
    space.reset_extents((0, 0, 0), (page.width, page.height, 0))
    document.header["$EXTMIN"] = (0, 0, 0)
    document.header["$EXTMAX"] = (page.width, page.height, 0)
    space.reset_limits((0, 0), (page.width, page.height))
    document.set_modelspace_vport(1.1 * page.height, (page.width / 2, page.height / 2))
    # Left to itself, ezdxf adds these in the order of a set.
    for kind in sorted(document.entitydb.dxf_types_in_use()):
        document.classes.add_class(kind)
    text = io.TextIOWrapper(stream, encoding="utf-8", newline="\n")
    document.write(text)
    text.detach()


def _free_name(document: Drawing, name: str) -> str:
    # Defpoints is there from the start, and is never plotted.
    while name in document.layers:
        name += "_"
    return name


def _styles(document: Drawing, marks: list[Mark]) -> list[dict[str, Any]]:
    """Return the attributes of each mark's polylines.

    A layer is made for each name and hand, in its first mark's colour.

    Cutters tell their work apart by index colour, so each layer, and each further colour on it, gets its own.
    """
    # Index 7 is black on white paper, and white on a black screen.
    every = {index: colors.aci2rgb(index) for index in range(1, 255)} | {7: colors.RGB(0, 0, 0)}
    free = dict(every)

    def index_for(color: int) -> int:
        among = free or every
        index = min(among, key=lambda index: math.dist(among[index], colors.int2rgb(color)))
        free.pop(index, None)
        return index

    layers: dict[tuple[str, bool], str] = {}
    styles: dict[tuple[tuple[str, bool], int], dict[str, Any]] = {}
    keys = [((mark.name, mark.mirrored), int((mark.fill or mark.stroke or "#000000")[1:7], 16)) for mark in marks]
    for layer, color in dict.fromkeys(keys):
        if layer in layers:
            styles[layer, color] = {"layer": layers[layer], "color": index_for(color), "true_color": color}
        else:
            name, mirrored = layer
            layers[layer] = _free_name(document, name[:200] + ("-mirrored" if mirrored else ""))
            document.layers.add(layers[layer], color=index_for(color), true_color=color)
            styles[layer, color] = {"layer": layers[layer]}
    return [styles[key] for key in keys]
