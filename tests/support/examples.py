"""Running the examples on a page of the docs, in the current folder."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import rhomblang
from tests.support.running import cli


def run_page(page):
    """Returns how many there were. A rule whose first line is `# NAME.rhomb` is saved under that name."""
    examples = re.findall(
        r"^```(rhomb|rhomb-that-fails|sh|python)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )
    # A page links to the drawings that its examples use.
    for link in re.findall(r"\]\((images/[\w-]+\.svg)\)", page.read_text(encoding="utf-8")):
        shutil.copy(page.parent / link, ".")
    for language, text in examples:
        if language == "python" and "__main__" in text:
            Path("script.py").write_text(text, encoding="utf-8")
            subprocess.run([sys.executable, "script.py"], check=True)
        elif language == "python":
            exec(compile(text, page.name, "exec"), {"__name__": "example"})
        elif language != "sh":
            assert language != "rhomb" or len(rhomblang.loads(text).grow()) > 0
            if named := re.match(r"# (\S+\.rhomb)\n", text):
                Path(named[1]).write_text(text, encoding="utf-8")
        else:
            for line in re.split(r"\n(?=\S)", text.replace("\\\n", " ").strip()):
                program, *arguments = shlex.split(line, comments=True)
                assert program == "rhomblang"
                # The studio runs until it is stopped, and has tests of its own.
                if arguments[0] != "serve":
                    cli(shlex.join(arguments), 2 if line.endswith("# fails") else 0)
    return len(examples)
