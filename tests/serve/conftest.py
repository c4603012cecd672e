import os
from typing import NamedTuple

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import find_chromium, launch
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


expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        reason = "THE BROWSER TESTS DID NOT RUN: no Chromium on PATH; install it, or set CHROMIUM to its path"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright, launch(playwright) as browser:
        yield browser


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
