"""The values and the statements of the language, as text that reads back as the same."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from rhomblang.errors import printable
from rhomblang.language.path_data import path_text
from rhomblang.model.lengths import Length
from rhomblang.model.motifs import Motif
from rhomblang.model.rules.prototiles import Step
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Point


def quoted(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def number_text(value: Fraction) -> str:
    """Write a number as a short decimal where that is exact, else a fraction."""
    if value.denominator > 1 and abs(value) < 10**15 and Fraction(repr(float(value))) == value:
        return repr(float(value))
    return str(value)


def length_text(length: Length) -> str:
    return number_text(length.amount) + length.unit


def edge_text(steps: Sequence[Step], halves: bool) -> str:
    """Write an edge in the paper's form."""
    return bracketed([f"{step.direction + Fraction(halves, 2)}{_prime(step)}" for step in steps])


def typed_walk_text(rule: Substitution, steps: Sequence[Step], spelled: Callable[[int], object] = str) -> str:
    """Write a walk of typed steps. `spelled` gives what one of the rule's own directions is written as."""
    return bracketed([f"{spelled(step.direction)} {typed_edge_text(rule, step)}" for step in steps])


def typed_edge_text(rule: Substitution, step: Step) -> str:
    return rule.edges[step.edge].spelling + _prime(step)


def _prime(step: Step) -> str:
    return "'" if step.primed else ""


def bracketed(items: Sequence[str]) -> str:
    return "(" + ", ".join(items) + ")"


def child_text(name: str, at: str, turn: str, *, mirrored: bool, sign: int = 1) -> str:
    """Write one line of a block. `turn` has its keyword, or is empty."""
    words = ["minus" if sign < 0 else "", name, "at", at, turn, "mirror" if mirrored else ""]
    return " ".join(filter(None, words))


def block_text(head: str, children: Iterable[str]) -> str:
    return "\n  ".join([f"{head} {{", *children]) + "\n}"


def points_text(points: Iterable[Point]) -> str:
    return bracketed([bracketed([number_text(part) for part in point]) for point in points])


def motif_text(motif: Motif) -> str:
    lines = []
    for path in motif.paths:
        words = ["path", quoted(path_text(path.subpaths))]
        if path.fill:
            words += ["fill", quoted(path.fill)]
            words += ["evenodd"] if path.even_odd else []
        if path.stroke:
            words += ["stroke", f"{path.width:.6g}", quoted(path.stroke)]
            words += ["sharp"] if path.sharp else []
        lines.append(" ".join(words))
    return block_text(f"motif {motif.type_name}", lines)
