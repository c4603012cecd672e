"""Bringing a photograph's colours into sRGB, whatever its mode and its profile."""

from __future__ import annotations

import contextlib
import io
from typing import Any

import numpy as np
from PIL import Image, ImageChops, ImageCms, ImageFilter, ImageOps

# What solid inks look like on coated paper (SWOP), with cyan changing fastest, then magenta, then yellow.
_OVERPRINTS = (
    (255, 255, 255),
    (0, 174, 239),
    (236, 0, 140),
    (46, 49, 146),
    (255, 242, 0),
    (0, 166, 81),
    (237, 28, 36),
    (54, 54, 57),
)
_BLACK_INK = (35, 31, 32)


def _in_eight_bits(image: Any) -> Any:
    """Return a deep grey image with a byte to a pixel. Integers run to 65,535, and floats to 1."""
    values = np.asarray(image)
    levels = np.nan_to_num(values) * 255 + 0.5 if image.mode == "F" else values >> 8
    return Image.fromarray(levels.clip(0, 255).astype(np.uint8))


def _as_printed(image: Any) -> Any:
    """Mix the inks by the area that each overprint covers, as Neugebauer did. Pillow's own way gives neon colours."""
    *inks, black = image.split()
    table = ImageFilter.Color3DLUT(2, np.array(_OVERPRINTS) / 255)
    colored = Image.merge("RGB", inks).filter(table)
    return ImageChops.multiply(colored, ImageOps.colorize(black, "white", _BLACK_INK))


def _by_profile(image: Any, profile: bytes | None) -> Any:
    if profile:
        # A profile that cannot be used is no reason to refuse the picture.
        with contextlib.suppress(ImageCms.PyCMSError):
            target = ImageCms.createProfile("sRGB")
            return ImageCms.profileToProfile(image, io.BytesIO(profile), target, outputMode="RGB")
    return _as_printed(image) if image.mode == "CMYK" else image.convert("RGB")


def in_srgb(image: Any) -> Any:
    """Convert an image to sRGB, as RGB, or as RGBA if it has any transparency."""
    profile = image.info.get("icc_profile")
    if image.mode.startswith(("I", "F")):
        image = _in_eight_bits(image)
    alpha = image.convert("RGBA").getchannel("A") if image.has_transparency_data else None
    # A profile describes grey levels, or the colours of a palette, and says nothing of alpha.
    plain_mode = {"1": "L", "L": "L", "LA": "L", "CMYK": "CMYK"}.get(image.mode, "RGB")
    colors = _by_profile(image if image.mode == plain_mode else image.convert(plain_mode), profile)
    if alpha:
        colors.putalpha(alpha)
    return colors
