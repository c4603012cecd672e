"""The checks on settings that are the same for every patch."""

from __future__ import annotations

from collections.abc import Iterator

import attrs

from rhomblang.errors import Diagnostic, LimitError, RuleError
from rhomblang.model.settings import MAX_COORDINATE, SMALLEST_CROP, Crop, Settings
from rhomblang.option_names import option_name


def prepared(settings: Settings) -> tuple[Settings, list[Diagnostic]]:
    """Return the settings, with no crop if the patch is wrapped, and any warnings.

    A crop must be in edge lengths by now.
    """
    warnings = list(_crop_under_wrap(settings))
    if settings.wrap and settings.crop != Crop():
        places = {key: span for key, span in settings.places.items() if key != "border"}
        settings = attrs.evolve(settings, crop=Crop(), border="touch", places=places)
    if settings.crop.unit:
        message = f"a crop in {settings.crop.unit} needs the length of an edge"
        raise RuleError(message, f"give {option_name('edge_length')}", settings.places.get("crop"))
    if settings.crop.measured:
        _check_size_in_edges(settings)
    return settings, warnings


def _check_size_in_edges(settings: Settings) -> None:
    """Check a crop that was given in units, which could not be held to the limits until its edge was known."""
    crop = settings.crop
    if crop.shape == "polygon" and max(map(abs, crop.size)) > MAX_COORDINATE:
        message = f"this polygon has a point over the limit of {MAX_COORDINATE:,} edges out"
        raise LimitError(message, "use longer edges, or move it with `center`", settings.places.get("crop"))
    if crop.shape != "polygon" and min(crop.size) < SMALLEST_CROP:
        message = f"this crop is under the limit of {float(SMALLEST_CROP):f} edges in size"
        raise LimitError(message, "use a larger one, or shorter edges", settings.places.get("crop"))


def _crop_under_wrap(settings: Settings) -> Iterator[Diagnostic]:
    wrap = settings.places.get("wrap")
    if not (settings.wrap and wrap and settings.crop != Crop()):
        return
    for key in ("crop", "border") if settings.border != "touch" else ("crop",):
        place = settings.places.get(key)
        # An override may wrap a file that has a crop of its own, and that is no mistake.
        if place and (place.source == wrap.source or place.source.role != "file"):
            yield Diagnostic(f"`{key}` has no effect with `wrap`", "`generations` sets the size of the cell", place)


def unused_keys(settings: Settings) -> Iterator[Diagnostic]:
    crop = settings.crop
    places = settings.places
    if settings.seed is not None and (not crop.size or settings.center is not None):
        yield Diagnostic(
            "`seed` has no effect here", "it needs a crop with a size, and no `center`", places.get("seed")
        )
    if crop.shape != "none":
        return
    hint = "add one, such as `crop = disc 20`"
    if settings.center is not None:
        yield Diagnostic("`center` has no effect without a crop", hint, places.get("center"))
    # An override may take away the crop that the file's border is for, and that is no mistake.
    border = places.get("border")
    if settings.border != "touch" and border and places.get("crop", border).source == border.source:
        yield Diagnostic("`border` has no effect without a crop", hint, border)
