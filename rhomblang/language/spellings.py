"""Comments and the spellings that depend on context, settled before the grammar sees the text.

Every change keeps the text's length, so that places in the result are places in the source.
"""

from __future__ import annotations

import re

from rhomblang.errors import Diagnostic, Source, Span
from rhomblang.language.lexicon import Lexicon
from rhomblang.model.lengths import length_of

_PIECE = re.compile(
    r"""(?P<string>"(?:[^"\\\n]|\\.)*"|[“„”][^“”"\n]*[“”"]|(?<=[\s=:(\[,])(?:'[^'\n]*'|‘[^’\n]*’))
    |(?P<hash>\#)|(?P<comment>//)|(?P<end>[;\n])
    |(?P<fraction>\\[dt]?frac\s?(?:\{(?P<top>[-+]?\d+)\}|(?P<digit>\d))(?:\{(?P<bottom>\d+)\}|(?P<last>\d)))
    |(?P<latex>\\left\b|\\right\b|\\[,;! ]|\\(?=[{}])|\$)
    |(?P<word>[^\W\d][\w.-]*)|(?P<other>\S)""",
    re.VERBOSE,
)
_HEX = r"#(?:[0-9a-fA-F]{8}|[0-9a-fA-F]{6}|[0-9a-fA-F]{3,4})(?![\w-])"
_COLORED_DECORATIONS = ("truchet", "straps", "dots", "bars")
_COLOR = re.compile(_HEX)
_BLANK = r"[^\S\n]*"
_COMMENT = r"(?:(?:#|//).*)?"
_OTHER_COLORS = rf"""(?:,{_BLANK}(?:\w+|"[^"\n]*"|\w+\([^)\n]*\)){_BLANK}(?=[,)\]]))*"""
# What follows a colour that is an item of a list, and does not follow the first word of a comment.
_REST_OF_LIST = re.compile(
    rf"{_BLANK}{_OTHER_COLORS}(?:[)\]}}]|,{_BLANK}(?:$|[)\]}}#]|//)|{_COMMENT}\n\s*[,)\]}}])", re.MULTILINE
)
_LINE_ENDS = re.compile(rf"{_BLANK}(?:;|{_COMMENT}$)", re.MULTILINE)


class _Respeller:
    """Reads along the text, knowing only the key of the statement, its depth in brackets and what came last."""

    def __init__(self, source: Source, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.source = source
        self.text = source.text
        self.warnings: list[Diagnostic] = []
        self.key = ""
        self.last = "\n"
        self.depth = 0
        self.in_value = False

    def respelled(self) -> str:
        parts = []
        position = 0
        while found := _PIECE.search(self.text, position):
            parts += [self.text[position : found.start()], piece := self.piece(found)]
            position = found.start() + len(piece)
        return "".join([*parts, self.text[position:]])

    def piece(self, found: re.Match[str]) -> str:
        text = found[0]
        start = found.start()
        if found["hash"] and (color := self.color_at(start)):
            text = color
        elif found["hash"] or found["comment"]:
            end = self.text.find("\n", start)
            return " " * ((len(self.text) if end < 0 else end) - start)
        elif found["latex"]:
            return " " * len(text)
        elif found["end"]:
            if self.depth <= 0:
                self.key = ""
                self.last = "\n"
                self.depth = 0
                self.in_value = False
            return "\n"
        elif found["fraction"]:
            text = f"{found['top'] or found['digit']}/{found['bottom'] or found['last']}".ljust(len(text))
        elif found["word"]:
            self.key = self.key or self.lexicon.key_of(text)
        elif text in "=:":
            self.in_value = True
            self.depth = 0
        elif self.in_value and text in "([{}])":
            # Braces round a list are brackets. Those of a block come before any `=`.
            text = {"{": "(", "}": ")"}.get(text, text)
            self.depth += 1 if text in "([" else -1
        self.last = text
        return text

    def color_at(self, start: int) -> str:
        """Return the colour that this `#` begins, or nothing if it begins a comment."""
        in_motif = self.key in ("motif", "path") and (self.last.casefold() in ("fill", "stroke") or self.last.isdigit())
        if in_motif and (found := _COLOR.match(self.text, start)):
            return found[0]
        found = _COLOR.match(self.text, start) if self.key in self.lexicon.color_keys and self.in_value else None
        if not found:
            return ""
        color = found[0]
        end = found.end()
        if self.last in ("=", ":"):
            return color
        line_ends = bool(_LINE_ENDS.match(self.text, end))
        # `#add` and `#facade` are words as well as colours.
        unmistakable = any(map(str.isdigit, color)) or len(set(color.casefold())) < 3
        if self.depth <= 0:
            after_width = self.only_a_width(start) if self.key == "stroke" else self.takes_decoration_color(start)
            in_list = self.key == "palette" and self.last not in (")", "]")
            followed = line_ends or self.text.startswith(",", end) or (len(color) > 5 and unmistakable)
            return color if (after_width or in_list) and followed else ""
        if self.last in ("(", "[", ",") and _REST_OF_LIST.match(self.text, end):
            return color
        alone = not self.text[self.text.rfind("\n", 0, start) + 1 : start].strip(" \t\xa0")
        if unmistakable and line_ends and (alone or self.last in ("(", "[")):
            return color
        if unmistakable and len(color) > 5:
            hint = "if it is meant as a colour, put commas round it; if not, put a space after the #"
            self.warnings.append(Diagnostic(f"`{color}` is read as a comment", hint, Span(self.source, start, end)))
        return ""

    def takes_decoration_color(self, start: int) -> bool:
        latest = re.split("[=:,]", self.text[max(start - 200, 0) : start])[-1]
        value = re.split("[=:]", self.text[max(start - 200, 0) : start])[-1]
        return self.key == "decorate" and any(
            part.strip().casefold().startswith(_COLORED_DECORATIONS) for part in (latest, value)
        )

    def only_a_width(self, start: int) -> bool:
        value = re.split("[=:]", self.text[max(start - 200, 0) : start])[-1]
        return length_of(value) is not None


def respelled(source: Source, lexicon: Lexicon) -> tuple[str, list[Diagnostic]]:
    """Return the text with comments blanked, and with `;`, braces round lists and LaTeX put
    plainly, and any warnings.
    """
    respeller = _Respeller(source, lexicon)
    return respeller.respelled(), respeller.warnings
