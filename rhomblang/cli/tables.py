"""Tables on standard output."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from rich.console import Console
from rich.table import Table

# rich lays out about two thousand rows a second.
_MOST_LAID_OUT = 2000


def print_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    # In a pipe, each row stays on one line.
    if len(rows) > _MOST_LAID_OUT or not sys.stdout.isatty():
        widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
        sys.stdout.writelines("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in [headings, *rows])
        return
    table = Table(box=None, pad_edge=False)
    for heading in headings:
        table.add_column(heading, overflow="fold")
    for row in rows:
        table.add_row(*row)
    Console(markup=False, highlight=False, emoji=False).print(table)
