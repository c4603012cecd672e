"""Text to syntax tree, and rules back to text."""

from rhomblang.errors import Source
from rhomblang.language.syntax import Parsed


def parse(source: Source) -> Parsed:
    """Every statement that can be read, and a diagnostic for each that cannot. lark is loaded on first use."""
    from rhomblang.language.parser import parse_source

    return parse_source(source)
