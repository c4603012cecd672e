"""Jobs in processes of their own, so that one that is stale or too slow can simply be ended."""

from __future__ import annotations

import asyncio
import contextlib
import importlib
import multiprocessing
import os
import signal
import sys
import time
import warnings
from collections import deque
from collections.abc import Awaitable, Callable
from typing import Any

from rhomblang.errors import RhombError, RhombWarning
from rhomblang.option_names import options_as_flags

MAX_RUNNING = 4
SECONDS = {"download": 60.0, "make": 60.0, "preview": 30.0, "check": 30.0, "atlas": 30.0, "classify": 90.0}
DEFAULT_SECONDS = 15.0
# A stale job may finish if it does so within about the time that a new worker would cost: if forked, and if spawned.
_FORKING_SECONDS = 0.15
_SPAWNING_SECONDS = 1.0
# A worker that was busy for longer than this may hold much memory, so it is ended if a new one is cheap.
_LONG_SECONDS = 2.0
_WARM_UP = "rhomblang.serve.warmup"


def failure(message: str, hint: str = "") -> dict[str, Any]:
    return {"diagnostics": [{"severity": "error", "message": message, "hint": hint}], "failed": True}


@options_as_flags()
def _answer(name: str, body: dict[str, Any]) -> dict[str, Any]:
    from rhomblang.serve.jobs import JOBS
    from rhomblang.serve.requests import diagnostics_data
    from rhomblang.serve.study import failure_data

    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RhombWarning)
            result = JOBS[name](body)
    except RhombError as error:
        return failure_data(error)
    except MemoryError:
        return failure("out of memory", "try a smaller rule")
    if "diagnostics" in result:
        found = [warning.message.diagnostic for warning in caught if isinstance(warning.message, RhombWarning)]
        result["diagnostics"] += diagnostics_data(list(dict.fromkeys(found)), "warning")
    return result


def _set_alarm(seconds: int) -> None:
    """End this process after so long, in case the server is killed and cannot. 0 takes the alarm back."""
    if hasattr(signal, "alarm"):
        signal.alarm(seconds)


def _work(pipe: Any) -> None:
    """Be a worker: load everything, and then answer jobs until the server is gone."""
    # Ctrl-C is for the server, which ends its workers itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    importlib.import_module(_WARM_UP)
    with contextlib.suppress(EOFError, OSError):
        while True:
            name, body = pipe.recv()
            _set_alarm(int(SECONDS.get(name, DEFAULT_SECONDS)) + 5)
            pipe.send(_answer(name, body))
            _set_alarm(0)


class _Worker:
    """A process, and the server's end of the pipe to it."""

    def __init__(self, context: Any) -> None:
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_work, args=(far_end,), daemon=True)
        with far_end:
            self._process.start()

    def end(self) -> None:
        self._process.kill()
        self.pipe.close()


def _start_fork_server(context: Any) -> None:
    from multiprocessing import forkserver

    # Each worker imports the program's entry point again, whatever that is.
    loaded = [name for name in sys.modules if name.startswith("rhomblang.") and not name.endswith("__")]
    context.set_forkserver_preload([*loaded, _WARM_UP])
    # The fork server inherits this, and so stays quiet on an early Ctrl-C.
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        forkserver.ensure_running()
    finally:
        signal.signal(signal.SIGINT, handler)
    ready = context.Process(target=int)
    ready.start()
    ready.join()


class Workers:
    """A worker is used again, since it remembers the latest rule, and its memory is warm.

    New ones are forked from a process that has everything loaded. Where there is no fork server, as on Windows, a
    worker takes about a second to start, so there some are started ahead of time.
    """

    def __init__(self) -> None:
        self._slots = asyncio.Semaphore(MAX_RUNNING)
        # Python starts its workers with the current folder on the path, where a `random.py` would be run.
        os.environ["PYTHONSAFEPATH"] = "1"
        self._forks = "forkserver" in multiprocessing.get_all_start_methods()
        self._context = multiprocessing.get_context("forkserver" if self._forks else "spawn")
        if self._forks:
            _start_fork_server(self._context)
        # The one that answered last comes first, and then those that have had longest to start.
        self._waiting = deque(_Worker(self._context) for _ in range(0 if self._forks else MAX_RUNNING))

    def _release(self, worker: _Worker, *, is_kept: bool) -> None:
        if is_kept:
            self._waiting.appendleft(worker)
            return
        worker.end()
        if not self._forks:
            self._waiting.append(_Worker(self._context))

    async def run(self, name: str, body: dict[str, Any], abandoned: Callable[[], Awaitable[bool]]) -> dict[str, Any]:
        seconds = SECONDS.get(name, DEFAULT_SECONDS)
        deadline = time.monotonic() + seconds
        too_slow = failure(f"this takes over {seconds:g} s, the studio's limit", "use the command line for it")
        async with self._slots:
            if await abandoned() or time.monotonic() > deadline:
                return too_slow
            worker = self._waiting.popleft() if self._waiting else _Worker(self._context)
            began = time.monotonic()
            is_kept = False
            spared_until = began + (_FORKING_SECONDS if self._forks else _SPAWNING_SECONDS)
            try:
                await asyncio.to_thread(worker.pipe.send, (name, body))
                while not worker.pipe.poll():
                    if time.monotonic() > deadline or (time.monotonic() > spared_until and await abandoned()):
                        return too_slow
                    await asyncio.sleep(0.002)
                result: dict[str, Any] = await asyncio.to_thread(worker.pipe.recv)
                is_kept = not self._forks or time.monotonic() < began + _LONG_SECONDS
                return result
            except (EOFError, OSError):
                return failure("the engine stopped on this rule", "the terminal may say why")
            finally:
                self._release(worker, is_kept=is_kept)
