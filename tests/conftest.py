import itertools
import os
from collections import defaultdict

import pytest
from hypothesis import HealthCheck, settings

from tests.support.fonts import use_only_dejavu

# The tests already run on every core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "agg")

# Seeded and quick by default. `pytest --hypothesis-profile thorough` looks much harder, somewhere new each time.
_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=18, derandomize=True, **_COMMON)
settings.register_profile("thorough", max_examples=300, derandomize=False, **_COMMON)
settings.load_profile("quick")


@pytest.fixture(autouse=True, scope="session")
def same_fonts_everywhere(tmp_path_factory):
    use_only_dejavu(tmp_path_factory.mktemp("fonts"))


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pytest_collection_modifyitems(config, items):
    """Of a slow test that is marked `thinned`, `make test` takes two cases in five. `make test-all` takes them all."""
    if os.environ.get("EVERY_CASE"):
        return
    places = defaultdict(itertools.count)
    left_out = [
        item for item in items if item.get_closest_marker("thinned") and next(places[item.function]) % 5 not in (0, 2)
    ]
    config.hook.pytest_deselected(items=left_out)
    items[:] = [item for item in items if item not in left_out]
