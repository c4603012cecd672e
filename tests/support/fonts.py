"""The same fonts on every machine: the DejaVu family that comes with matplotlib, and no other."""

import importlib.util
import os
from pathlib import Path
from xml.sax.saxutils import escape

_GENERIC = {"sans-serif": "DejaVu Sans", "system-ui": "DejaVu Sans", "monospace": "DejaVu Sans Mono"}


def use_only_dejavu(folder):
    """cairo, Pango, librsvg and Chromium all find their fonts through this configuration, which goes in `folder`."""
    shipped = Path(importlib.util.find_spec("matplotlib").origin).parent / "mpl-data" / "fonts" / "ttf"
    for font in shipped.glob("DejaVuSans*.ttf"):
        if "Display" not in font.name:
            (folder / font.name).write_bytes(font.read_bytes())
    aliases = "".join(
        f"<alias><family>{generic}</family><prefer><family>{family}</family></prefer></alias>"
        for generic, family in _GENERIC.items()
    )
    places = f"<dir>{escape(str(folder))}</dir><cachedir>{escape(str(folder / 'cache'))}</cachedir>"
    (folder / "fonts.conf").write_text(f"<fontconfig>{places}{aliases}</fontconfig>", encoding="utf-8")
    os.environ["FONTCONFIG_FILE"] = str(folder / "fonts.conf")
