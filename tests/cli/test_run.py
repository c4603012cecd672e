import functools
import json
import os
import pty
import resource
import signal
import sys
from pathlib import Path

import pytest
from PIL import Image

from rhomblang.formats.pictures import canvas
from tests.support.patches import CATALOGUE, ROOT
from tests.support.running import cli, eventually, pixels, share_of, spawn


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def test_the_main_job():
    result = cli(f"run {ROOT / 'rules' / 'penrose.rhomb'}")
    assert result.stdout == (
        "Penrose rhombs: 2,800 tiles, generation 7, inflation factor 1.618034\nwrote penrose.pdf and penrose.png\n"
    )
    assert result.stderr == "" and folder().keys() == {"penrose.pdf", "penrose.png"}
    assert share_of(pixels("penrose.png"), "#2f6690") > 0.3 < share_of(pixels("penrose.pdf"), "#2f6690")


def test_standard_input_and_overrides():
    result = cli("run - -g 2 --start 'tile 1' --set 'n = 4' -o -", stdin="n = 9\nedge = (0, 0)\ngenerations = 7")
    data = json.loads(result.stdout)
    assert (data["name"], data["n"], len(data["tiles"])) == ("tiling", 4, 16)
    assert "16 tiles" in result.stderr


def test_a_local_file_wins_over_a_shipped_rule():
    Path("penrose").write_text("n = 2\nedge = (0, 0)")
    assert json.loads(cli("info penrose --json").stdout)["n"] == 2


def test_list_and_expand():
    assert sorted(line.split()[0] for line in cli("list").stdout.splitlines()[1:]) == CATALOGUE
    assert "2,800 tiles" in cli("run - -o p.json", stdin=cli("expand penrose").stdout).stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run penrse", "did you mean `penrose`?"),
        ("run nowhere/x.rhomb", "no file or shipped rule"),
        ("run .", "cannot read"),
        ("run penrose -o old.png -o nowhere/p.png", "make its folder first"),
        ("run penrose -o old.png -o taken.pdf", "it is a folder"),
        ("run penrose -o old.png -o p.jpg", "the extension .jpg is unknown"),
        ("run huge.rhomb -o old.png", "over the limit of 4 MiB"),
    ],
)
def test_a_failure_is_one_line_and_touches_nothing(line, message):
    Path("old.png").write_text("precious")
    Path("taken.pdf").mkdir()
    Path("huge.rhomb").write_text("#" * (4 * 2**20 + 1))
    before = folder()
    (error,) = cli(line, 2).stderr.splitlines()
    assert message in error and folder() == before


@pytest.mark.parametrize(
    ("options", "count"),
    [
        ("-g 17 --crop none", "74,651,760"),
        ("-g 1000", "e418"),
        ("--crop 'disc 1e9'", "3.9e18"),
        ("--max-tiles 100", "2,80"),
    ],
)
def test_too_many_tiles_are_refused_with_the_count(options, count):
    error = cli(f"run penrose {options}", 2).stderr
    assert count in error and "--max-tiles" in error and not folder()


def test_a_missing_cairo_is_one_line_and_data_still_works(monkeypatch):
    monkeypatch.setitem(sys.modules, "cairocffi", None)
    canvas.load_cairo.cache_clear()
    (error,) = cli("run penrose", 2).stderr.splitlines()
    assert "cairo library" in error and "install" in error and not folder()
    cli("run penrose -o p.json -o p.svg")


@pytest.mark.parametrize(
    ("extension", "kib"), [("pdf", 1), ("pdf", 8), ("pdf", 20), ("png", 8), ("npz", 8), ("dxf", 8)]
)
def test_a_size_limit_leaves_every_file_as_it_was(extension, kib, monkeypatch, tmp_path_factory):
    # A first run cannot fill its caches either, and must say nothing of that.
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("empty")))
    Path(f"b.{extension}").write_text("precious")
    limit = functools.partial(resource.setrlimit, resource.RLIMIT_FSIZE, (kib * 1024,) * 2)
    process = spawn("run", "penrose", "-o", f"b.{extension}", first=limit)
    assert process.communicate()[1] == f"error: cannot write b.{extension}: File too large\n"
    assert process.returncode == 2 and folder() == {f"b.{extension}": b"precious"}


def test_a_folder_whose_name_is_not_utf_8_and_an_ignored_sigchld():
    odd = Path(os.fsdecode(b"caf\xe9"))
    odd.mkdir()
    process = spawn("run", "penrose", cwd=odd, first=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
    assert process.communicate()[1] == ""
    Path("p.pdf").write_bytes((odd / "penrose.pdf").read_bytes())
    assert share_of(pixels("p.pdf", 400), "#2f6690") > 0.1


def test_replacing_keeps_permissions_and_links():
    Path("real.json").touch(0o640)
    Path("link.json").symlink_to("real.json")
    cli("run chair -o link.json")
    assert Path("link.json").is_symlink() and Path("real.json").stat().st_mode & 0o777 == 0o640
    assert json.loads(Path("real.json").read_text())["n"] == 2


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_ctrl_c_is_one_line_and_touches_nothing(stop):
    Path("old.png").write_text("precious")
    process = spawn("run", "penrose", "--crop", "disc 2500", "-o", "old.png")
    eventually(lambda: any(path.stat().st_size for path in Path().glob(".*.part")))
    process.send_signal(stop)
    assert len(process.communicate()[1].splitlines()) == 1
    assert process.returncode == 130 and folder() == {"old.png": b"precious"}


def test_long_work_shows_a_bar_on_a_terminal_only():
    # The photograph comes through a pipe, so the work lasts until the bar has been seen, on any machine.
    os.mkfifo("photo.jpg")
    terminal, attached = pty.openpty()
    arguments = ("run", "penrose", "--image", "photo.jpg", "-o", "p.png")
    process = spawn(*arguments, stderr=attached, env=os.environ | {"TERM": "xterm"})
    os.close(attached)
    shown = b""
    while b"growing" not in shown:
        shown += os.read(terminal, 1000)
    with open("photo.jpg", "wb") as pipe:
        Image.new("RGB", (4, 4), "teal").save(pipe, "JPEG")
    while b"%" not in shown:
        shown += os.read(terminal, 1000)
    process.kill()
    process.communicate()
    assert b"writing p.png" in shown
    assert spawn("run", "penrose", "--crop", "disc 300", "-o", "p.png").communicate()[1] == ""


def test_watch_redraws_and_survives_a_broken_save():
    source = Path("mine.rhomb")
    output = Path("mine.json")

    def tiles():
        return output.exists() and len(json.loads(output.read_text())["tiles"])

    source.write_text("n = 2\nedge = (0, 0)\ngenerations = 1")
    process = spawn("run", "mine.rhomb", "--watch", "-o", "mine.json")
    try:
        assert "watching" in process.stderr.readline() and tiles() == 4
        source.write_text("n = 2\nedge = (0, 1)")
        assert "mine.rhomb:2:8: error" in process.stderr.readline() and tiles() == 4
        source.unlink()
        source.write_text("n = 2\nedge = (0, 0)\ngenerations = 2")
        eventually(lambda: tiles() == 16)
    finally:
        process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate()[1]


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("rhomblang ch", ["check"]),
        ("rhomblang run pe", ["penrose", "penrose-approximant", "penrose-p1", "period-doubling-2d", "pet.rhomb"]),
    ],
)
def test_completion(words, offered):
    Path("pet.rhomb").touch()
    asking = {"_RHOMBLANG_COMPLETE": "bash_complete", "COMP_WORDS": words, "COMP_CWORD": str(words.count(" "))}
    assert spawn(env=os.environ | asking).communicate()[0].split() == [f"plain,{name}" for name in offered]
    assert "_RHOMBLANG_COMPLETE" in cli("completion zsh").stdout


@pytest.mark.parametrize(
    ("line", "said", "unsaid"),
    [
        ("penrose --crop 'disc 1000' --set color_by=map -o x.png", "or leave out `color_by = map`", "PNG"),
        ("penrose --crop 'disc 1000' --view lines -o x.pdf", "--view lines", "PDF"),
        ("penrose --crop 'disc 3000' -o x.svg", "write PDF or PNG", "chunks"),
        ("hat --crop 'disc 4000' -o x.npz", "tiles of 14 points", "PNG"),
        ("spectre --crop 'disc 1000' --set sides=jigsaw --view lines -o x.svg", "25,000,000 points", "PNG"),
        ("penrose --crop 'disc 500' --set 'sides=jigsaw; border=clip' -o x.pdf", "leave out shaped sides", "PDF"),
        ("hat --crop 'disc 4000' --set border=solid -o x.png", "border = inside", "PNG"),
    ],
)
def test_a_refusal_counts_points_and_never_advises_what_was_asked_for(line, said, unsaid):
    error = cli(f"run {line}", 2).stderr
    assert "over the limit" in error and said in error and unsaid not in error
