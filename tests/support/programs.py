"""Other people's programs that open our files."""

import os
import shutil

import pytest


def needed(program):
    """Its path. Without it the test is skipped, but never in CI."""
    path = shutil.which(program)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"THIS TEST DID NOT RUN: {program} is not on PATH")
    return path
