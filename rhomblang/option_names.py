"""How a message names an option. The commands load this at once, so it imports nothing that is slow."""

import contextlib
import contextvars
from collections.abc import Iterator

_IN_COMMAND = contextvars.ContextVar("in_command", default=False)


def option_name(keyword: str, value: str | None = None) -> str:
    """Name an option in a message as the user would have written it: as a flag in a command, and else as a keyword."""
    if _IN_COMMAND.get():
        return f"--{keyword.replace('_', '-')} {value or ''}".strip()
    return f"`{keyword}`" if value is None else f'`{keyword}="{value}"`'


@contextlib.contextmanager
def options_as_flags() -> Iterator[None]:
    token = _IN_COMMAND.set(True)
    try:
        yield
    finally:
        _IN_COMMAND.reset(token)
