"""Running the command line, and looking at what it draws."""

import contextlib
import re
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from click.testing import CliRunner
from PIL import Image

from rhomblang.cli.main import commands

COMMAND = [sys.executable, "-m", "rhomblang"]


def cli(line, status=0, stdin=None):
    result = CliRunner().invoke(commands, shlex.split(line), input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def spawn(*arguments, first=lambda: None, **options):
    """`first` is called in the new process, before the program starts."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}

    def heed_ctrl_c():
        # A shell's background job ignores it, and passes that on to its children.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        first()

    return subprocess.Popen([*COMMAND, *arguments], preexec_fn=heed_ctrl_c, **pipes | options)


@contextlib.contextmanager
def studio_port(*arguments, port=0):
    """Run `rhomblang serve`, by default on a free port, and check that it stops quietly."""
    process = spawn("serve", *arguments, "--port", str(port))
    try:
        yield int(re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline())[1])
    finally:
        process.send_signal(signal.SIGINT)
        errors = process.communicate()[1]
    assert (process.returncode, errors) == (0, ""), errors


def eventually(condition, seconds=60):
    """Wait for something that another process does. The bound only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.03)
    return result


def pixels(path, width=None):
    """RGBA rows. PDF and SVG are drawn by other people's programs."""
    path = Path(path)
    if path.suffix == ".pdf":
        size = ["-scale-to-x", str(width), "-scale-to-y", "-1"] if width else []
        subprocess.run(["pdftoppm", "-png", "-singlefile", *size, path, "drawn"], check=True)
    elif path.suffix == ".svg":
        subprocess.run(["rsvg-convert", *(["-w", str(width)] if width else []), "-o", "drawn.png", path], check=True)
    with Image.open(path if path.suffix == ".png" else "drawn.png") as image:
        return np.asarray(image.convert("RGBA")).astype(int)


def share_of(image, color):
    return np.all(np.abs(image[..., :3] - list(bytes.fromhex(color[1:]))) <= 2, axis=2).mean()
