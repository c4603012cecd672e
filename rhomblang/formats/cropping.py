"""The options that decide the crop: a page to fill, the length of an edge, and a drawing to crop to."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.drawing.page import keeps_crop
from rhomblang.engine.windows.box import Box
from rhomblang.errors import Diagnostic, LimitError, RuleError, warn
from rhomblang.formats.option_values import layout_of, surround_of
from rhomblang.formats.options import SaveOptions
from rhomblang.model.settings import MAX_COORDINATE, Crop, Settings
from rhomblang.option_names import option_name
from rhomblang.tilers.tiler import Tiler

# About how many tiles fill a drawing, if the length of an edge is not given.
_TILES_IN_A_DRAWING = 800


class Cropped(NamedTuple):
    """Settings whose crop is in edge lengths, and options with any length of an edge that had to be chosen."""

    settings: Settings
    options: SaveOptions


def cropped(tiler: Tiler, settings: Settings, options: SaveOptions, insisted: Collection[str]) -> Cropped:
    """Settle the crop. `insisted` are the keys that were given as overrides."""
    layout = layout_of(options)
    is_centered = layout.page_size and layout.edge_length and (options.crop_to or keeps_crop(settings, insisted))
    if is_centered and options.margin is not None and options.view != "parts":
        hint = "the crop and the edge length set the size, and the patch lies in the middle of the page"
        warn(Diagnostic(f"{option_name('margin')} has no effect", hint))
    if options.crop_to:
        return _to_stencil(tiler, settings, options, insisted)
    # The page of parts is for the parts, and says nothing of the crop.
    kept = {"crop"} if options.view == "parts" else insisted
    return Cropped(layout.filled(settings, kept, surround_of(options)), options)


def _usual_edge(tiler: Tiler, settings: Settings, area: float) -> Fraction:
    shapes = tiler.shapes(settings.start)
    tile_area = float(np.mean(shapes.areas[list(shapes.sides)]))
    return Fraction(f"{(area / _TILES_IN_A_DRAWING / tile_area) ** 0.5:.2g}")


def _to_stencil(tiler: Tiler, settings: Settings, options: SaveOptions, insisted: Collection[str]) -> Cropped:
    # shapely is slow to load.
    from rhomblang.resolving.region_window import window_within

    stencil = options.crop_to
    assert stencil is not None
    flag = option_name("crop_to")
    if settings.wrap:
        hint = f"leave out either `wrap` or {flag}"
        raise RuleError("a wrapped patch cannot be cropped to a drawing", hint, settings.places.get("wrap"))
    if "crop" in insisted:
        warn(Diagnostic(f"`crop` has no effect with {flag}", "the drawing is the crop", settings.places.get("crop")))
    edge = options.edge_length or _usual_edge(tiler, settings, stencil.area)
    border = stencil.border.moved(1 / float(edge))
    size = Box.around(border.points).size
    if max(size.real, size.imag) > MAX_COORDINATE:
        message = f"this drawing is over the limit of {MAX_COORDINATE:,} edges across"
        raise LimitError(message, f"use a longer {option_name('edge_length')}")
    make_window = functools.partial(window_within, border)
    settings = attrs.evolve(
        settings,
        crop=Crop("region", (Fraction(size.real), Fraction(size.imag)), measured=True, make_window=make_window),
        generations=settings.generations if "generations" in insisted else None,
        border=settings.border if "border" in settings.places else "clip",
        places={key: span for key, span in settings.places.items() if key != "crop"},
    )
    return Cropped(settings, dataclasses.replace(options, edge_length=edge))
