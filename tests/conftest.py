import os

import pytest
from hypothesis import HealthCheck, settings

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


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
