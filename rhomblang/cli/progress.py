"""A progress bar that shows only on a terminal, and only once work has proved to be long."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from typing import Any

_PATIENCE = 0.7


class Bar:
    def __init__(self, description: str) -> None:
        self._state: dict[str, Any] = {"description": description, "total": None}
        self._display: Any = None
        self._lock = threading.Lock()
        self._timer = threading.Timer(_PATIENCE, self._show)

    def __enter__(self) -> Bar:
        if sys.stderr.isatty():
            self._timer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._timer.cancel()
        if self._timer.is_alive():
            self._timer.join()
        if self._display:
            self._display.stop()

    def _show(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

        columns = (
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TaskProgressColumn(),
            TimeElapsedColumn(),
        )
        with self._lock:
            self._display = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
            self._task = self._display.add_task(**self._state)
            self._display.start()

    def _update(self, **state: Any) -> None:
        with self._lock:
            self._state |= state
            if self._display:
                self._display.update(self._task, **state)

    def stage(self, description: str) -> Callable[[float], None]:
        """Start on a part of the work. Returns what to tell how much of it is done."""
        self._update(description=description, completed=0)
        return lambda done: self._update(total=1, completed=done)
