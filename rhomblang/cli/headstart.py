"""Parsing on another core while this one imports numpy and the engine. Each takes a good part of a short run."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Sequence

from rhomblang.errors import Source
from rhomblang.language import parse
from rhomblang.language.syntax import Parsed


def parse_ahead(sources: Sequence[Source], meanwhile: Callable[[], None]) -> Callable[[Source], Parsed]:
    """A parser that has already done these sources, if a process could be forked safely."""
    if not hasattr(os, "fork") or "numpy" in sys.modules or threading.active_count() > 1:
        return parse
    reading, writing = os.pipe()
    try:
        child = os.fork()
    except OSError:
        return parse
    if child == 0:
        try:
            with open(writing, "wb") as pipe:
                pickle.dump({source: parse(source) for source in sources}, pipe)
        finally:
            os._exit(0)
    os.close(writing)
    try:
        with open(reading, "rb") as pipe:
            meanwhile()
            # This pickle comes from the child above, and from nowhere else.
            done: dict[Source, Parsed] = pickle.load(pipe)
    except (EOFError, pickle.UnpicklingError):
        return parse
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    return done.__getitem__
