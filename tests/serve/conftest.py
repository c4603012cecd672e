import re
import signal
from typing import NamedTuple

import pytest

from tests.support.running import spawn

SQUARES = "# mine\nn = 2\nedge = (0, 0)\ngenerations = 2\n"


class Server(NamedTuple):
    port: int
    file: object

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}/"


def serving(file):
    process = spawn("serve", *([str(file)] if file else []), "--port", "0")
    try:
        yield Server(int(re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline())[1]), file)
    finally:
        process.send_signal(signal.SIGINT)
        errors = process.communicate()[1]
    assert (process.returncode, errors) == (0, "")


@pytest.fixture(scope="session")
def running_server(tmp_path_factory):
    file = tmp_path_factory.mktemp("served") / "mine.rhomb"
    file.write_text(SQUARES)
    yield from serving(file)


@pytest.fixture
def server(running_server):
    running_server.file.write_text(SQUARES)
    return running_server


@pytest.fixture
def catalogue_server():
    yield from serving(None)
