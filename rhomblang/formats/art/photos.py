"""Reading a photograph, through Pillow. Its size is checked before any of it is decoded."""

from __future__ import annotations

import contextlib
import io
import warnings
from collections.abc import Iterator

import numpy as np

from rhomblang.drawing.ornament.photo import Photo
from rhomblang.errors import FileError, LimitError, RhombError
from rhomblang.formats.art.inputs import bytes_of, input_of
from rhomblang.model.numbers.columns import Array

MAX_PHOTO_BYTES = 100 * 2**20
MAX_PIXELS = 110_000_000
# No other decoder is tried, since some of Pillow's run other programs.
_FORMATS = ("JPEG", "PNG", "WEBP", "TIFF", "GIF", "BMP")
_SIGNATURES = (b"\xff\xd8", b"\x89PNG", b"RIFF", b"II*", b"II+", b"MM\0", b"GIF8", b"BM")
_FORMAT_NAMES = "JPEG, PNG, WebP, TIFF, GIF or BMP"
# Formats that phones write and we cannot read, by the brand near the start of the file.
_BRANDS = {b"heic": "HEIC", b"heix": "HEIC", b"hevc": "HEIC", b"mif1": "HEIF", b"msf1": "HEIF", b"avif": "AVIF"}
_ORIENTATION = 0x0112
_QUARTER_TURNS = (5, 6, 7, 8)


@contextlib.contextmanager
def _blamed(name: str) -> Iterator[None]:
    from PIL import Image

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Image.DecompressionBombError:
        raise _too_large(name) from None
    except RhombError:
        raise
    # Each decoder has errors of its own for a file that was altered.
    except Exception:
        raise FileError(f"{name} is damaged, or is no {_FORMAT_NAMES}", "save it again as one of those") from None


def _too_large(name: str) -> LimitError:
    return LimitError(
        f"{name} is over the limit of {MAX_PIXELS:,} pixels", "scale it down; a few for each tile will do"
    )


def is_bitmap(data: bytes) -> bool:
    """Say whether a file begins as a bitmap does, whether or not we can read its format."""
    return data.startswith(_SIGNATURES) or data[4:8] == b"ftyp"


def photo_of(data: bytes, name: str) -> Photo:
    from PIL import Image, ImageOps

    from rhomblang.formats.art.srgb import in_srgb

    if data[4:8] == b"ftyp" and (format_ := _BRANDS.get(data[8:12])):
        raise FileError(f"{name} is in the {format_} format, which cannot be read", "export it as a JPEG or a PNG")
    with _blamed(name), Image.open(io.BytesIO(data), formats=_FORMATS) as head:
        if head.width * head.height > MAX_PIXELS:
            raise _too_large(name)
        # Pillow turns a TIFF upright by itself.
        on_its_side = head.format != "TIFF" and head.getexif().get(_ORIENTATION) in _QUARTER_TURNS

    def pixels(width: int, height: int) -> Array:
        with _blamed(name), Image.open(io.BytesIO(data), formats=_FORMATS) as image:
            # A JPEG is decoded much sooner at a fraction of its size.
            image.draft(None, (height, width) if on_its_side else (width, height))
            upright = in_srgb(ImageOps.exif_transpose(image))
            if upright.mode == "RGBA":
                return np.asarray(upright.convert("RGBa").resize((width, height), Image.Resampling.BOX))
            return np.asarray(upright.resize((width, height), Image.Resampling.BOX).convert("RGBA"))

    return Photo(*(head.size[::-1] if on_its_side else head.size), pixels)


def read_photo(given: object) -> Photo:
    path = input_of(given)
    return photo_of(bytes_of(path, MAX_PHOTO_BYTES, "a photograph"), str(path))
