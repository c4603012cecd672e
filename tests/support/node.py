"""Asking Node about a plane's module."""

import json
import subprocess
from pathlib import Path

_SCRIPT = """
import {{ readFileSync }} from "node:fs";
import {{ plane }} from {module};
const given = JSON.parse(readFileSync(0, "utf8"));
const answer = await (async () => {{ {body} }})();
console.log(JSON.stringify(answer, (_, value) => (typeof value === "bigint" ? String(value) : value)));
"""


def ask(module, body, given=None):
    """What a function's body returns, with `plane` and `given` at hand. BigInts come back as text."""
    script = _SCRIPT.format(module=json.dumps(Path(module).resolve().as_uri()), body=body)
    command = ["node", "--input-type=module", "-e", script]
    done = subprocess.run(command, input=json.dumps(given), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]
    return json.loads(done.stdout)
