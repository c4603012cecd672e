"""The verdicts of `classify`, as a page to read or as a row of a table."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from rhomblang.errors import listed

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
    torsion = f" with torsion at {listed(map(str, group['torsion']))}" if group["torsion"] else ""
    return str(group["group"] or f"rank {group['rank']}{torsion}")


def _sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."


def _verdict(data: Mapping[str, Any], key: str, unknown: str) -> str:
    turned = ", up to turning" if key == "repetitive" and data["up_to_turning"] else ""
    return _word(data[key], unknown) + turned


def _about_groups(cohomology: Mapping[str, Any]) -> Iterator[str]:
    for name, group in (("H¹", cohomology["h1"]), ("H²", cohomology["h2"])):
        polynomial = f"{group['factors']}; " if group["factors"] else ""
        dimensions = ", ".join(map(str, group["ranks_mod"].values()))
        yield f"{name}: {polynomial}dimensions {dimensions} with coefficients modulo 2, 3, 5, 7"
    if primes := cohomology["h2"]["torsion"]:
        torsion = f"H² has torsion at {listed(map(str, primes))}"
        yield f"{torsion}. That adds to the dimension of H¹ with such coefficients, though H¹ has no torsion itself."


def headline(data: Mapping[str, Any]) -> str:
    """Return the answer to whether it is a quasicrystal, in a few words."""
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
    yield "\n  Marking: " + ("with hands" if data["hands"] else "without hands")
    yield wrapped(_sentence(f"in all that follows, {data['marking']}"))
    for key, title in _TITLES.items():
        groups = data[key] if key == "cohomology" else None
        verdict = (
            f"H¹ {_group(groups['h1'])}, H² {_group(groups['h2'])}" if groups else _verdict(data, key, "not known")
        )
        yield f"\n  {title}: {verdict}"
        yield wrapped(_sentence(data["reasons"][key]))
        for line in _about_groups(groups) if groups else ():
            yield wrapped(line, 2 * _INDENT)


def page_text(data: Mapping[str, Any], width: int = 100) -> str:
    return "\n".join(_lines(data, width))


def table_row(data: Mapping[str, Any]) -> list[str]:
    groups = [_group(data["cohomology"][key]) if data["cohomology"] else "–" for key in ("h1", "h2")]
    return [data["name"], *(_verdict(data, key, "–") for key in list(_TITLES)[:-1]), *groups]
