import pytest

from tests.support.running import studio_port
from tests.support.studio import SQUARES, Server, settle


@pytest.fixture(scope="session")
def running_server(tmp_path_factory):
    file = tmp_path_factory.mktemp("served") / "mine.rhomb"
    file.write_text(SQUARES)
    with studio_port(str(file)) as port:
        yield Server(port, file)


@pytest.fixture
def server(running_server):
    running_server.file.write_text(SQUARES)
    return running_server


@pytest.fixture(scope="session")
def catalogue_server():
    with studio_port() as port:
        yield Server(port, None)


@pytest.fixture
def visit(browser):
    problems = []

    def visit(server, address=""):
        page.on(
            "request", lambda request: request.url.startswith((server.url, "blob:")) or problems.append(request.url)
        )
        page.goto(server.url + address)
        settle(page)
        return page

    with browser.new_page(viewport={"width": 1280, "height": 760}, has_touch=True) as page:
        page.on("pageerror", problems.append)
        page.on("console", lambda message: "Content Security" in message.text and problems.append(message.text))
        yield visit
    assert problems == []


@pytest.fixture
def studio(visit, catalogue_server):
    """The page as a newcomer finds it, with no file."""
    return visit(catalogue_server)
