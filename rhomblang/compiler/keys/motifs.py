"""The `motif` blocks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from rhomblang.compiler.keys.key import Reading
from rhomblang.compiler.keys.style import MAX_STROKE, color_of, type_called
from rhomblang.errors import Diagnostic, LimitError, RuleError, Span
from rhomblang.language.path_data import PathMistake, count_segments, subpaths_of
from rhomblang.language.syntax import Number, Statement, Text, Value, Word
from rhomblang.model.motifs import MAX_CURVES, Motif, PaintedPath

_WORDS = ("fill", "stroke", "sharp", "evenodd")
_INK = "#1c2733"
_USUAL_WIDTH = 0.05


def read_motif(block: Statement, reading: Reading, earlier: Sequence[Motif]) -> Motif:
    assert block.name is not None
    name = type_called(block.name, reading)
    curves = sum(path.curves for motif in earlier for path in motif.paths)
    paths = []
    for _, data, *paint in block.paths:
        assert isinstance(data, Text)
        curves += _checked_length(data, MAX_CURVES - curves)
        paths.append(PaintedPath(subpaths_of(data.text), **_paint(paint)))
    drawn = tuple(path for path in paths if path.subpaths)
    if not drawn:
        hint = f"write it like this: {block.example}"
        reading.mistakes.warnings.append(Diagnostic("this motif draws nothing", hint, block.span))
    return Motif(name, drawn)


def _checked_length(data: Text, most: int) -> int:
    try:
        count = count_segments(data.text, most)
    except PathMistake as mistake:
        start = data.span.start + 1 + mistake.place
        hint = 'a path is SVG path data, such as "M 0 0 L 1 0 C 1 1 0 1 0 0 Z"'
        raise RuleError(str(mistake), hint, Span(data.span.source, start, start + 1)) from None
    if count > most:
        raise LimitError(f"the motifs are over the limit of {MAX_CURVES:,} curves", "simplify them", data.span)
    return count


def _paint(values: Sequence[Value]) -> dict[str, Any]:
    """Read the fields of a PaintedPath. With no paint at all, it is a fine dark line."""
    fields: dict[str, Any] = {}
    painting = ""
    for value in values:
        if isinstance(value, Word) and value.folded in _WORDS:
            painting = value.folded
            if (field := painting.replace("evenodd", "even_odd")) in fields:
                raise RuleError(f"this path's `{painting}` is given twice", "give it once", value.span)
            fields[field] = _INK if painting in ("fill", "stroke") else True
        elif isinstance(value, Number) and painting == "stroke" and "width" not in fields:
            if not 0 < value.value <= MAX_STROKE:
                raise RuleError(
                    f"a width must be above 0, and at most {MAX_STROKE}", "it is in edge lengths", value.span
                )
            fields["width"] = float(value.value)
        elif not isinstance(value, Number) and painting in ("fill", "stroke"):
            fields[painting] = color_of(value)
        else:
            hint = "paint a path with `fill COLOUR`, `stroke WIDTH COLOUR`, or both"
            raise RuleError(f"`{value.span.text[:40]}` is not expected here", hint, value.span)
    if "fill" not in fields:
        fields.setdefault("stroke", _INK)
    return {"width": _USUAL_WIDTH} | fields if "stroke" in fields else fields
