"""What the parser needs to know of the keys. The compiler has the table of them, and hands it over."""

from __future__ import annotations

import re
from collections.abc import Iterable

import attrs

from rhomblang.errors import Diagnostic, Edit, Span, suggestion

_NUMERIC_VALUE = re.compile(r"[ \t]*=([^,;#\n\"]+)(?=[;#\n]|$)")
_CALCULATES = re.compile(r"\b(?:phi|tau|sqrt|cos|sin|tan|root)(?![a-z_])|[φτ√]", re.IGNORECASE)
_NUMBER = re.compile(r"[-\d./]+|[\w.() ]+(?:[+*/^][\w.() ]+)+")


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class KeySyntax:
    name: str = attrs.field(kw_only=False)
    example: str = attrs.field(kw_only=False)
    spellings: tuple[str, ...] = ()
    # If so, a `#` in its value may begin a colour, and not only a comment.
    takes_colors: bool = False


class Lexicon:
    def __init__(self, keys: Iterable[KeySyntax]) -> None:
        known = list(keys)
        self.examples = {key.name: key.example for key in known}
        self.color_keys = {key.name for key in known if key.takes_colors}
        self._names_by_spelling = {spelling: key.name for key in known for spelling in key.spellings}

    def key_of(self, word: str) -> str:
        """Return the usual spelling of a key. A word that is no key only has its case folded."""
        key = word.casefold().replace("-", "_")
        return self._names_by_spelling.get(key, key)

    def unknown_key(self, span: Span) -> Diagnostic:
        """Describe the mistake. A name that is set to what looks like a number was probably meant for `let`."""
        message = f"unknown key `{span.text[:40]}`"
        hint = suggestion(span.text, self.examples)
        found = _NUMERIC_VALUE.match(span.source.text, span.end)
        value = found[1].strip() if found else ""
        is_misspelt_key = hint.endswith("?")
        is_number = _CALCULATES.search(value) or (_NUMBER.fullmatch(value) and not is_misspelt_key)
        if not (is_number and span.text.isidentifier()):
            return Diagnostic(message, hint, span)
        hint = f"to name a number, write `let {span.text[:40]} = {value[:80]}`"
        return Diagnostic(message, hint, span, edits=(Edit(span, f"let {span.text}"),))
