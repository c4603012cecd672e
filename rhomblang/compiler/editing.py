"""Changing statements in a rule's text, leaving its comments and layout alone."""

from __future__ import annotations

from collections.abc import Sequence

from rhomblang.compiler.keys.table import parse
from rhomblang.errors import RuleError, Source


def with_statements(source: Source, overrides: Sequence[Source]) -> str:
    """Return the text with some statements edited in.

    Each override takes the place of the statement that sets the same thing, or else goes at the end.
    """
    text = source.text
    for override in overrides:
        parsed = parse(override)
        if parsed.errors:
            raise RuleError(parsed.errors)
        for new in parsed.statements:
            if new.is_block and new.key != "motif":
                raise RuleError("a block cannot be edited in", "write it in the editor", new.span)
            line = new.whole.text
            old = next((s for s in parse(Source(source.name, text)).statements if s.identity == new.identity), None)
            if old is None:
                text = f"{text.rstrip()}\n{line}\n".lstrip("\n")
            else:
                text = text[: old.span.start] + line + text[old.whole.end :]
    return text
