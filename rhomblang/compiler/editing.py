"""Changing statements in a rule's text, leaving its comments and layout alone."""

from __future__ import annotations

import functools
from collections.abc import Sequence

from rhomblang.compiler.keys.table import parse
from rhomblang.errors import RuleError, Source, Span
from rhomblang.language.syntax import Parsed, Statement

_INDENT = "  "


@functools.lru_cache(maxsize=4)
def parsed_once(source: Source) -> Parsed:
    """Parse a text. An editor asks about the same one several times."""
    return parse(source)


def _statements(text: str, name: str = "") -> list[Statement]:
    return parsed_once(Source(name, text)).statements


def _replaced(text: str, span: Span, new: str) -> str:
    return text[: span.start] + new + text[span.end :]


def _cut(text: str, span: Span) -> str:
    """Take a span out, along with its line if nothing else is on that."""
    start = text.rfind("\n", 0, span.start) + 1
    end = text.find("\n", span.end) + 1 or len(text)
    is_alone = not (text[start : span.start] + text[span.end : end]).strip(" \t\n;")
    return text[:start] + text[end:] if is_alone else _replaced(text, span, "")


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
            same = [old for old in _statements(text, source.name) if old.identity == new.identity]
            if len(same) > 1:
                raise RuleError("this would replace several blocks", "change them in the text", new.span)
            if same:
                text = _replaced(text, same[0].whole, new.whole.text)
            else:
                apart = "\n\n" if new.is_block or text.rstrip().endswith("}") else "\n"
                text = f"{text.rstrip()}{apart}{new.whole.text}\n".lstrip("\n")
    return text


def without(source: Source, heads: Sequence[str]) -> str:
    """Return the text with some statements taken out. A head is a key, or a key and a name, such as `color thin`."""
    wanted = {head.casefold() for head in heads}
    text = source.text
    for statement in reversed(_statements(text, source.name)):
        if statement.key in wanted or " ".join(statement.identity) in wanted:
            text = _cut(text, statement.whole)
    return text.rstrip() + "\n"


def _items(block: Statement) -> list[Span]:
    """Return the place of each child, row or path of a block."""
    return [child.span for child in block.children] + [
        row[0].span.to(row[-1].span) for row in (*block.rows, *block.paths)
    ]


def with_item(source: Source, head: str, alternative: int, row: int | None, line: str) -> str:
    """Return the text with one item of a block changed.

    With no `row` the line is added, and the block too if need be. An empty line takes that row out.
    """
    text = source.text
    blocks = [own for own in _statements(text, source.name) if " ".join(own.identity) == head.casefold()]
    if not blocks:
        return with_statements(source, [Source("edit", f"{head} {{\n{_INDENT}{line}\n}}")])
    items = _items(blocks[alternative]) if alternative < len(blocks) else None
    if items is None or (row is not None and not 0 <= row < len(items)):
        raise RuleError("the text has changed, and no longer has this line", "try again")
    block = blocks[alternative]
    if row is None:
        return f"{text[: block.whole.end - 1].rstrip()}\n{_INDENT}{line}\n{text[block.whole.end - 1 :]}"
    if line:
        return _replaced(text, items[row], line)
    return _cut(text, items[row] if len(items) > 1 or block.weight else block.whole)
