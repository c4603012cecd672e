import asyncio
import http.client
import json
import multiprocessing
import socket
from pathlib import Path
from types import SimpleNamespace

import pytest

from rhomblang.serve import workers
from rhomblang.serve.uploads import MAX_FILE
from tests.support.running import cli, studio_port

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


@pytest.mark.parametrize(
    ("path", "fields", "status", "words"),
    [
        ("show", {"tab": "look", "pixels": 10**6}, 400, "pixels must be"),
        ("show", {"tab": "look", "pixels": 9, "files": [{"option": "output"}]}, 400, "each file must be"),
        ("show", {"tab": "look", "pixels": 9, "files": [{"option": "image", "id": "a.png"}]}, 200, "has not arrived"),
        ("change", {"edits": [{"set": "n = 3"}] * 401}, 400, "up to 400"),
        ("change", {"edits": [{"run": "n = 3"}]}, 200, "not understood"),
        ("make", {"product": "Poster", "format": "exe"}, 200, "not known"),
        ("make", {"product": "Poster", "format": "png", "options": {"image": "a.png"}}, 200, "not known"),
        ("make", {"product": "Poster", "format": "png", "options": {"page": "A9"}}, 200, "not a page size"),
        ("uploads", {}, 415, "as bytes"),
    ],
)
def test_the_studios_jobs_refuse_what_its_page_would_not_send(server, path, fields, status, words):
    given, answer = ask(server, f"/api/{path}", {"text": "n = 2; edge = (0, 0)", **fields})
    assert given == status and words in answer["diagnostics"][0]["message"]


@pytest.mark.parametrize(("name", "path"), [("../../up.rhomb", "up.rhomb"), ("--watch.rhomb", "./--watch.rhomb")])
def test_a_name_is_neither_a_folder_nor_an_option_in_the_command(server, name, path):
    order = {"text": "n = 2; edge = (0, 0)", "name": name, "product": "Data", "format": "json", "pixels": 50}
    command = ask(server, "/api/preview", order)[1]["command"]
    assert command == f"rhomblang run {path} -o {path.replace('.rhomb', '.json')}"


def test_a_file_over_the_limit_is_refused(server):
    assert ask(server, "/api/uploads", bytes(MAX_FILE + 1), Content_Type="application/octet-stream")[0] == 413


def test_the_released_routes_answer_as_they_did(server):
    rule = {"text": "# mine\nn = 2\nedge = (0, 0)\ngenerations = 2\n"}
    assert ask(server, "/api/start")[1].keys() >= {"name", "text", "file", "rules", "gallery", "keys", "formats"}
    picture = ask(server, "/api/picture", rule)[1]
    assert picture.keys() >= {"svg", "box", "maxArea", "summary", "hasIds", "placing", "diagnostics", "controls"}
    assert ask(server, "/api/edit", rule | {"statement": "n = 3"})[1]["text"] == rule["text"].replace("n = 2", "n = 3")
    assert ask(server, "/api/tile", rule | {"view": {"x": 0.3, "y": 0.3, "width": 1, "height": 1}})[1] == {"tile": "T1"}
    assert ask(server, "/api/download", rule | {"format": "pdf"})[1].startswith(b"%PDF")


def test_work_is_bounded(server):
    view = {"x": 0, "y": 0, "width": 1e5, "height": 1e5}
    for body in ({"text": SLOW}, {"text": "n = 2\nedge = (0, 0)", "view": view}):
        assert "over the limit" in ask(server, "/api/picture", body)[1]["diagnostics"][0]["message"]


def test_a_hint_names_no_flag_that_the_studio_lacks(server):
    for job in ("picture", "show"):
        body = {"text": "n = 2; edge = (0, 0); generations = 30", "tab": "look", "pixels": 9}
        assert ask(server, f"/api/{job}", body)[1]["diagnostics"][0]["hint"].endswith("or use `rhomblang run`")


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
    with studio_port() as port:
        assert (
            "4 tiles"
            in ask(SimpleNamespace(port=port), "/api/picture", {"text": "n=2; edge=0,0; generations=1"})[1]["summary"]
        )
    assert not Path("ran").exists()
