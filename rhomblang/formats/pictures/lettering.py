"""Setting text. cairo alone can neither shape a script nor fall back to another font, so Pango is used for those."""

from __future__ import annotations

import functools
import unicodedata
from typing import Any

from rhomblang.errors import Diagnostic, warn

_FAMILY = "sans-serif"
_LIBRARIES = ("libpangocairo-1.0.so.0", "libpangocairo-1.0.0.dylib", "libpangocairo-1.0-0.dll")
_DECLARATIONS = """
    void *pango_cairo_create_layout(void *);
    void pango_cairo_show_layout(void *, void *);
    void *pango_font_description_from_string(const char *);
    void pango_font_description_set_absolute_size(void *, double);
    void pango_font_description_free(void *);
    void pango_layout_set_font_description(void *, void *);
    void pango_layout_set_text(void *, const char *, int);
    void pango_layout_get_size(void *, int *, int *);
    int pango_layout_get_baseline(void *);
    int pango_layout_get_unknown_glyphs_count(void *);
    void g_object_unref(void *);
"""
_PANGO_UNITS = 1024
# Text is laid out at this size and then scaled, since Pango rounds the places of glyphs.
_SIZE = 100


@functools.cache
def load_pango() -> tuple[Any, Any] | None:
    import cffi

    ffi = cffi.FFI()
    ffi.cdef(_DECLARATIONS)
    for name in _LIBRARIES:
        try:
            pango = ffi.dlopen(name)
            # On some systems a library does not offer the functions of those that it loads.
            if hasattr(pango, "g_object_unref"):
                return ffi, pango
        except OSError:
            continue
    return None


def _needs_shaping(text: str) -> bool:
    return any(unicodedata.bidirectional(c) in ("R", "AL", "NSM") or "\u0900" <= c < "\u1000" for c in text)


def write_text(context: Any, pointer: Any, text: str, at: complex, size: float, centered: bool) -> None:
    """Set one line of text. `at` is on the baseline. `pointer` is the context as C sees it."""
    context.select_font_face(_FAMILY)
    context.set_font_size(size)
    glyphs = () if text.isascii() else context.get_scaled_font().text_to_glyphs(0, 0, text, False)
    simple = not _needs_shaping(text) and all(index for index, _, _ in glyphs)
    if not simple and (loaded := load_pango()):
        with context:
            context.translate(at.real, at.imag)
            context.scale(size / _SIZE)
            if not _shaped(*loaded, context, pointer, text, centered):
                warn(Diagnostic(f"no font has all the letters of `{text}`", "install one, such as Noto, or write SVG"))
        return
    if not simple:
        warn(Diagnostic(f"`{text}` cannot be set properly without Pango", "install the Pango library, or write SVG"))
    context.move_to(at.real - (context.text_extents(text)[4] / 2 if centered else 0), at.imag)
    context.show_text(text)


def _shaped(ffi: Any, pango: Any, context: Any, pointer: Any, text: str, centered: bool) -> bool:
    """Write at the origin, and say whether every letter was found."""
    layout = ffi.gc(pango.pango_cairo_create_layout(pointer), pango.g_object_unref)
    font = ffi.gc(pango.pango_font_description_from_string(_FAMILY.encode()), pango.pango_font_description_free)
    pango.pango_font_description_set_absolute_size(font, _SIZE * _PANGO_UNITS)
    pango.pango_layout_set_font_description(layout, font)
    pango.pango_layout_set_text(layout, text.encode(), -1)
    width = ffi.new("int *")
    pango.pango_layout_get_size(layout, width, ffi.NULL)
    left = -width[0] / 2 if centered else 0
    context.move_to(left / _PANGO_UNITS, -pango.pango_layout_get_baseline(layout) / _PANGO_UNITS)
    pango.pango_cairo_show_layout(pointer, layout)
    return not pango.pango_layout_get_unknown_glyphs_count(layout)
