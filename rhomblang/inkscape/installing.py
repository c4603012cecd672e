"""The extension's two files: the form that Inkscape shows, and the script that it runs."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from rhomblang.formats.atomic import blamed_on, replacing
from rhomblang.model.looks import LOOKS
from rhomblang.shipped import entries

OWN_FILE = "file"
AS_WRITTEN = "As written"
UNITS = ("mm", "cm", "in", "px", "pt")
BORDERS = {"clip": "Cut at the shape", "inside": "Whole tiles inside it", "touch": "Whole tiles that cover it"}
_STEM = "rhomblang_fill"
_FIRST_RULE = "penrose"

# Inkscape's Python may be another, so its settings are kept from ours (-E), and so is the current folder (-P).
_SCRIPT = '''"""Fill with tiling. `rhomblang extension inkscape` wrote this file, and may replace it."""

import subprocess
import sys

PYTHON = {python}

try:
    sys.exit(subprocess.call([PYTHON, "-E", "-P", "-m", "rhomblang", "extension", "fill", *sys.argv[1:]]))
except OSError:
    sys.exit("rhomblang is no longer where it was. Run `rhomblang extension inkscape` again.")
'''


def usual_folder() -> Path:
    """Return the folder in which Inkscape looks for the user's own extensions."""
    if profile := os.environ.get("INKSCAPE_PROFILE_DIR"):
        return Path(profile, "extensions")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/org.inkscape.Inkscape/config/inkscape/extensions"
    settings = os.environ.get("APPDATA" if sys.platform == "win32" else "XDG_CONFIG_HOME") or Path.home() / ".config"
    return Path(settings, "inkscape", "extensions")


def _field(form: Element, name: str, label: str, sort: str, **details: str) -> Element:
    return SubElement(form, "param", {"name": name, "gui-text": label, "type": sort, **details})


def _menu(form: Element, name: str, label: str, options: dict[str, str]) -> None:
    menu = _field(form, name, label, "optiongroup", appearance="combo")
    for value, text in options.items():
        SubElement(menu, "option", value=value, translatable="no").text = text


def _form() -> bytes:
    form = Element("inkscape-extension", xmlns="http://www.inkscape.org/namespace/inkscape/extension")
    SubElement(form, "name").text = "Fill with tiling"
    SubElement(form, "id").text = "rhomblang.fill"
    names = [_FIRST_RULE, *(entry.name for entry in entries())]
    _menu(form, "rule", "Tiling:", {name: name for name in names} | {OWN_FILE: "The rule file below"})
    _field(form, "file", "Rule file:", "path", mode="file", filetypes="rhomb")
    _field(form, "edge", "Edge length:", "float", min="0.01", max="10000", precision="2").text = "5"
    _menu(form, "unit", "Unit:", {unit: unit for unit in UNITS})
    _menu(form, "look", "Look:", {name: name for name in (AS_WRITTEN, *LOOKS)})
    _menu(form, "border", "Border:", BORDERS)
    effect = SubElement(form, "effect", {"needs-live-preview": "true"})
    SubElement(effect, "object-type").text = "all"
    SubElement(SubElement(effect, "effects-menu"), "submenu", name="Render")
    SubElement(SubElement(form, "script"), "command", location="inx", interpreter="python").text = f"{_STEM}.py"
    ElementTree.indent(form)
    text: bytes = ElementTree.tostring(form, "utf-8", xml_declaration=True)
    return text


def install(folder: Path) -> list[Path]:
    """Write the extension's files, and return their paths. Nothing else in the folder is touched."""
    files = {
        folder / f"{_STEM}.inx": _form(),
        folder / f"{_STEM}.py": _SCRIPT.format(python=ascii(sys.executable)).encode(),
    }
    with blamed_on(folder):
        folder.mkdir(parents=True, exist_ok=True)
    with replacing(list(files)) as streams:
        for stream, (path, data) in zip(streams, files.items(), strict=True):
            with blamed_on(path):
                stream.write(data)
    return list(files)
