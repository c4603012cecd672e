"""How long work says how far it has come."""

from collections.abc import Callable

# It is told the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]


def unwatched(done: float) -> None:
    """Take progress that nobody wants to see."""
