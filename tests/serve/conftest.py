from typing import NamedTuple

import pytest

from tests.support.running import preview_port

SQUARES = "# mine\nn = 2\nedge = (0, 0)\ngenerations = 2\n"


class Server(NamedTuple):
    port: int
    file: object

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}/"


@pytest.fixture(scope="session")
def running_server(tmp_path_factory):
    file = tmp_path_factory.mktemp("served") / "mine.rhomb"
    file.write_text(SQUARES)
    with preview_port(str(file)) as port:
        yield Server(port, file)


@pytest.fixture
def server(running_server):
    running_server.file.write_text(SQUARES)
    return running_server


@pytest.fixture
def catalogue_server():
    with preview_port() as port:
        yield Server(port, None)


@pytest.fixture
def visit(browser):
    problems = []

    def visit(server):
        page.on(
            "request", lambda request: request.url.startswith((server.url, "blob:")) or problems.append(request.url)
        )
        page.goto(server.url)
        page.wait_for_selector("#picture svg")
        return page

    with browser.new_page(viewport={"width": 1200, "height": 700}, has_touch=True) as page:
        page.on("pageerror", problems.append)
        yield visit
    assert problems == []
