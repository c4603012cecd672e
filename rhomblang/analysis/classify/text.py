"""The verdicts of `classify`, as a page to read or as a row of a table."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

HEADINGS = ("rule", "periodic", "repetitive", "Bragg peaks", "pure point", "window", "H¹", "H²")
_TITLES = {
    "periodic": "Periodic",
    "repetitive": "Repetitive",
    "bragg_peaks": "Bragg peaks",
    "pure_point": "Pure point",
    "window_dimension": "Window's dimension",
    "cohomology": "Cohomology",
}
_INDENT = " " * 4


def _word(value: Any, unknown: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return unknown if value is None else f"{value:.7g}"


def _group(group: Mapping[str, Any]) -> str:
    return str(group["group"] or f"rank {group['rank']}")


def headline(data: Mapping[str, Any]) -> str:
    """The answer to whether it is a quasicrystal, in a few words."""
    if data["periodic"]:
        return "periodic"
    if data["pure_point"]:
        return "a quasicrystal, with pure point spectrum" if data["periodic"] is False else "pure point spectrum"
    if data["bragg_peaks"]:
        return "Bragg peaks" + (", with diffuse diffraction too" if data["pure_point"] is False else "")
    return "not classified" if data["bragg_peaks"] is None else "no Bragg peaks"


def _lines(data: Mapping[str, Any], width: int) -> Iterator[str]:
    def wrapped(text: str, indent: str = _INDENT) -> str:
        return textwrap.fill(text, width, initial_indent=_INDENT, subsequent_indent=indent)

    yield f"{data['name']}: {headline(data)}"
    for key, title in _TITLES.items():
        groups = data[key] if key == "cohomology" else None
        verdict = f"H¹ {_group(groups['h1'])}, H² {_group(groups['h2'])}" if groups else _word(data[key], "not known")
        reason = data["reasons"][key]
        yield f"\n  {title}: {verdict}"
        yield wrapped(f"{reason[0].upper()}{reason[1:]}.")
        for name, group in zip(("H¹", "H²"), (groups["h1"], groups["h2"]), strict=True) if groups else ():
            ranks = ", ".join(map(str, group["ranks_mod"].values()))
            yield wrapped(f"{name}: {group['factors']}; ranks {ranks} modulo 2, 3, 5, 7", 2 * _INDENT)


def page_text(data: Mapping[str, Any], width: int = 100) -> str:
    return "\n".join(_lines(data, width))


def table_row(data: Mapping[str, Any]) -> list[str]:
    groups = [_group(data["cohomology"][key]) if data["cohomology"] else "–" for key in ("h1", "h2")]
    return [data["name"], *(_word(data[key], "–") for key in list(_TITLES)[:-1]), *groups]
