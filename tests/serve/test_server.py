import asyncio
import http.client
import json
import multiprocessing
import socket
from pathlib import Path
from types import SimpleNamespace

import pytest

from rhomblang.serve import jobs, workers
from rhomblang.shipped import catalogue
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.running import cli, pixels, preview_port

SLOW = "n = 7\nedge = (1, -1)\ngenerations = 16"


def ask(server, path, body=None, method=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    data = body if isinstance(body, bytes | None) else json.dumps(body).encode()
    headers = {"Content-Type": "application/json"} | {key.replace("_", "-"): value for key, value in headers.items()}
    connection.request(method or ("GET" if body is None else "POST"), path, data, headers)
    response = connection.getresponse()
    content = response.read()
    connection.close()
    return response.status, json.loads(content) if "json" in response.getheader("Content-Type") else content


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.example"},
        {"Origin": "http://elsewhere.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec_Fetch_Site": "cross-site"},
    ],
)
def test_foreign_requests_are_refused(server, headers):
    before = server.file.read_text()
    version = ask(server, "/api/file")[1]["version"]
    assert ask(server, "/api/file", **headers)[0] == 403
    assert ask(server, "/api/file", {"text": "gone", "version": version}, "PUT", **headers)[0] == 403
    assert server.file.read_text() == before


def test_it_listens_on_one_loopback_address_only(server):
    assert ask(server, "/", Host=f"localhost:{server.port}")[0] == 200
    with pytest.raises(OSError):
        socket.create_connection(("127.0.0.2", server.port), timeout=2)


@pytest.mark.parametrize(
    "path", ["/../server.py", "/%2e%2e%2fserver.py", "/api/rules/..%2fpyproject.toml", "/api/rules/mine", "/server.py"]
)
def test_no_other_file_is_served(server, path):
    assert ask(server, path)[0] == 404


def test_the_text_is_never_taken_for_a_path(server):
    assert ask(server, "/api/picture", {"text": str(server.file), "name": str(server.file)})[1]["failed"]


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"{", 400),
        (b"[]", 400),
        (b"[" * 100_000, 400),
        ({"text": 5}, 400),
        ({"text": "#" * 300_000}, 413),
        ({"text": "", "view": {"x": float("nan")}}, 400),
    ],
    ids=range(6),
)
def test_malformed_and_huge_requests(server, body, status):
    assert ask(server, "/api/picture", body)[0] == status


def test_work_is_bounded(server):
    view = {"x": 0, "y": 0, "width": 1e5, "height": 1e5}
    for body in ({"text": SLOW}, {"text": "n = 2\nedge = (0, 0)", "view": view}):
        assert "over the limit" in ask(server, "/api/picture", body)[1]["diagnostics"][0]["message"]


@pytest.mark.parametrize("stale", [True, False])
def test_a_stale_or_slow_job_is_ended(stale, monkeypatch):
    answers = iter([False])

    async def abandoned():
        return next(answers, stale)

    monkeypatch.setitem(workers.SECONDS, "check", 30 if stale else 0.05)
    result = asyncio.run(workers.Workers().run("check", {"text": SLOW, "name": "slow"}, abandoned))
    assert "the studio's limit" in result["diagnostics"][0]["message"]
    for child in multiprocessing.active_children():
        child.join(2)
        assert child.exitcode < 0


def test_workers_that_must_be_spawned_are_kept_warm_and_print_huge_counts(monkeypatch):
    async def wanted():
        return False

    def children():
        return {child.pid for child in multiprocessing.active_children()}

    monkeypatch.setattr(multiprocessing, "get_all_start_methods", lambda: ["spawn"])
    monkeypatch.setattr(workers, "MAX_RUNNING", 1)
    others = children()
    pool = workers.Workers()
    started = children() - others
    huge = {"text": f"n = 2\nedge = ({'0, ' * 200})\ngenerations = 1000", "name": "huge"}
    for _ in range(2):
        assert len(asyncio.run(pool.run("info", huge, wanted))["text"]) > 4600
    assert len(started) == 1 and children() - others == started

    monkeypatch.setitem(workers.SECONDS, "check", 0.05)
    assert asyncio.run(pool.run("check", {"text": SLOW, "name": "slow"}, wanted))["failed"]
    assert "text" in asyncio.run(pool.run("info", huge, wanted))
    for child in multiprocessing.active_children():
        child.kill()
        child.join()


def test_saving_never_replaces_a_newer_version(server):
    stale = ask(server, "/api/file")[1]["version"]
    server.file.write_bytes(b"n = 3\r\n")
    status, answer = ask(server, "/api/file", {"text": "n = 4\n", "version": stale}, "PUT")
    assert (status, server.file.read_bytes()) == (409, b"n = 3\r\n")
    assert ask(server, "/api/file", {"text": "n = 4\n", "version": answer["conflict"]}, "PUT")[0] == 200
    assert server.file.read_bytes() == b"n = 4\r\n"
    assert list(server.file.parent.iterdir()) == [server.file]


def test_a_busy_port_gets_a_clear_message(server):
    (error,) = cli(f"serve --port {server.port}", 2).stderr.splitlines()
    assert "already in use" in error and "--port" in error


def test_no_code_in_the_current_folder_is_run():
    for name in ("random", "typing", "json", "signal", "multiprocessing", "numpy"):
        Path(f"{name}.py").write_text("open('ran', 'w')")
    with preview_port() as port:
        assert (
            "4 tiles"
            in ask(SimpleNamespace(port=port), "/api/picture", {"text": "n=2; edge=0,0; generations=1"})[1]["summary"]
        )
    assert not Path("ran").exists()


@pytest.mark.parametrize("name", exhaustive_beyond(MAIN_RULES, catalogue()))
def test_every_shipped_rule_has_a_thumbnail_that_shows_its_tiles(name):
    text = catalogue()[name].read_text(encoding="utf-8")
    Path("a.png").write_bytes(jobs.thumbnail({"text": text, "name": name})["file"])
    assert pixels("a.png").std() > 10
