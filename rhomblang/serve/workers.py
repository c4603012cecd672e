"""Jobs in processes of their own, so that one that is stale or too slow can simply be ended."""

from __future__ import annotations

import asyncio
import multiprocessing
import os
import signal
import sys
import time
import warnings
from collections.abc import Awaitable, Callable
from typing import Any, cast

from rhomblang.errors import RhombError, RhombWarning

MAX_RUNNING = 4
SECONDS = {"download": 60.0, "check": 30.0, "atlas": 30.0}
DEFAULT_SECONDS = 15.0


def failure(message: str, hint: str = "") -> dict[str, Any]:
    return {"diagnostics": [{"severity": "error", "message": message, "hint": hint}], "failed": True}


def _work(name: str, body: dict[str, Any], pipe: Any) -> None:
    # Ctrl-C is for the server, which ends its workers itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(signal, "alarm"):
        # In case the server is killed and cannot.
        signal.alarm(int(SECONDS.get(name, DEFAULT_SECONDS)) + 5)
    from rhomblang.serve.jobs import JOBS, diagnostics_data

    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RhombWarning)
            result = JOBS[name](body)
        if "diagnostics" in result:
            found = [warning.message.diagnostic for warning in caught if isinstance(warning.message, RhombWarning)]
            result["diagnostics"] += diagnostics_data(list(dict.fromkeys(found)), "warning")
        pipe.send(result)
    except RhombError as error:
        pipe.send({"diagnostics": diagnostics_data(error.diagnostics), "failed": True})
    except MemoryError:
        pipe.send(failure("out of memory", "try a smaller rule"))


class Workers:
    def __init__(self) -> None:
        self._slots = asyncio.Semaphore(MAX_RUNNING)
        # Python starts its workers with the current folder on the path, where a `random.py` would be run.
        os.environ["PYTHONSAFEPATH"] = "1"
        forks = "forkserver" in multiprocessing.get_all_start_methods()
        self._context = cast(Any, multiprocessing.get_context("forkserver" if forks else "spawn"))
        if forks:
            # Each worker imports the program's entry point again, whatever that is.
            loaded = [name for name in sys.modules if name.startswith("rhomblang.") and not name.endswith("__")]
            self._context.set_forkserver_preload([*loaded, "rhomblang.serve.warmup"])
            # The fork server inherits this, and so stays quiet on an early Ctrl-C.
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
            try:
                from multiprocessing import forkserver

                forkserver.ensure_running()
            finally:
                signal.signal(signal.SIGINT, handler)
            ready = self._context.Process(target=int)
            ready.start()
            ready.join()

    async def run(self, name: str, body: dict[str, Any], abandoned: Callable[[], Awaitable[bool]]) -> dict[str, Any]:
        seconds = SECONDS.get(name, DEFAULT_SECONDS)
        deadline = time.monotonic() + seconds
        too_slow = failure(f"this takes over {seconds:g} s, the preview's limit", "use the command line for it")
        async with self._slots:
            if await abandoned() or time.monotonic() > deadline:
                return too_slow
            receiver, sender = self._context.Pipe(duplex=False)
            worker = self._context.Process(target=_work, args=(name, body, sender), daemon=True)
            with receiver:
                with sender:
                    worker.start()
                try:
                    while not receiver.poll():
                        if await abandoned() or time.monotonic() > deadline:
                            return too_slow
                        await asyncio.sleep(0.004)
                    result: dict[str, Any] = await asyncio.to_thread(receiver.recv)
                    return result
                except (EOFError, OSError):
                    return failure("the engine stopped on this rule", "the terminal may say why")
                finally:
                    worker.kill()
