import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support.browser import find_chromium, launch
from tests.support.fonts import use_only_dejavu

# The tests already run on every core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "agg")

# Seeded and quick by default. `pytest --hypothesis-profile thorough` looks much harder, somewhere new each time.
_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=25, derandomize=True, **_COMMON)
settings.register_profile("thorough", max_examples=300, derandomize=False, **_COMMON)
settings.load_profile("quick")


@pytest.fixture(autouse=True, scope="session")
def same_fonts_everywhere(tmp_path_factory):
    use_only_dejavu(tmp_path_factory.mktemp("fonts"))


@pytest.fixture(autouse=True, scope="session")
def cache_of_their_own(tmp_path_factory):
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class ExhaustiveCount:
    """Says how many cases a run left out for being `exhaustive`. Workers collect the cases, and pass the count on."""

    def __init__(self, config):
        self._to_controller = getattr(config, "workeroutput", {})
        self._left_out = 0

    def pytest_deselected(self, items):
        self._left_out += sum(item.get_closest_marker("exhaustive") is not None for item in items)
        self._to_controller["exhaustive"] = self._left_out

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node):
        self._left_out = getattr(node, "workeroutput", {}).get("exhaustive", self._left_out)

    def pytest_terminal_summary(self, terminalreporter):
        if self._left_out:
            terminalreporter.line(f"{self._left_out:,} exhaustive cases were left out; `make test-all` runs them too")


def pytest_configure(config):
    config.pluginmanager.register(ExhaustiveCount(config))


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    if not find_chromium():
        reason = "THE BROWSER TESTS DID NOT RUN: no Chromium on PATH; install it, or set CHROMIUM to its path"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright, launch(playwright) as browser:
        yield browser
