"""A control for every key that applies to a rule. Most follow from the table of keys alone."""

from __future__ import annotations

from collections.abc import Iterator

from rhomblang.compiler.keys.key import Control, Key, NamedKey, SettingKey
from rhomblang.compiler.keys.table import KEYS, RULE_KEYS, SETTING_KEYS
from rhomblang.compiler.statements import Statements
from rhomblang.drawing.views import Scene
from rhomblang.model.aspects import Aspect
from rhomblang.serve.controls import fields
from rhomblang.serve.controls.setting_parts import PARTS, keys_that_do_not_apply, named_controls
from rhomblang.serve.requests import Body

_TABS = {Aspect.SHAPE: "shape", Aspect.ART: "art", Aspect.HEIGHT: "make"}
_LABELS = {"n": "Directions, n", "color_by": "Colour by", "center": "Centre", "color": "Colour"}
# The sorts of rule that each of some keys is for. Any other key of the rule is offered for all.
_TYPED = ("named", "finished")
_SORTS = {
    "n": ("paper", "multigrid"),
    "edge": ("paper", *_TYPED),
    "subset": ("paper",),
    "block": ("squares",),
    "inflation": ("polygons",),
    **dict.fromkeys(("variant", "dissection", "corners"), ("paper",)),
    **dict.fromkeys(("tile", "dissect", "choice", "mirrors"), ("polygons", *_TYPED)),
    **dict.fromkeys(("finish", "finish edge", "finish tile"), ("finished",)),
    **dict.fromkeys(("multigrid", "periods", "approximant"), ("multigrid",)),
}
# The least and the greatest value that a count offers.
_COUNTS = {"n": (2, 360), "approximant": (1, 12), "generations": (0, 1000), "outlines": (0, 20), "shuffle": (0, 10_000)}
_ANY_COUNT = (0, 10**9)
_STEPS = {"shuffle": 10}


def control_of(key: Key, head: str, parts: list[Body], statements: Statements) -> Body:
    """Describe the control for one statement, whose `head` is all that comes before its `=`."""
    name = head.removeprefix(key.name).strip()
    label = _LABELS.get(key.name, key.name.replace("_", " ").capitalize())
    if name:
        label = name if key.name == "let" else f"{label}: {name}"
    affects = key.affects if isinstance(key, SettingKey) else None
    is_chance = key.name in ("random", "shuffle")
    return {
        "key": key.name,
        "head": head,
        "label": label,
        "help": key.meaning,
        "tab": "rule" if key.name in RULE_KEYS or is_chance else _TABS.get(affects or Aspect.PALETTE, "look"),
        "isBasic": key.is_basic,
        "isWritten": head.casefold() in statements.places(),
        "parts": parts,
    }


def _example(key: Key, tile: str) -> str:
    """Return a key's example, made to suit a rule that has this tile."""
    words = key.example.split()
    if key.name == "side":
        # With no name, it suits any edges.
        return " ".join([words[0], *words[2:]])
    if key.name == "dissect" and tile:
        return f"dissect {tile} {{\n  {tile}\n}}"
    return " ".join([words[0], tile, *words[2:]]) if key.name in ("choice", "motif") and tile else key.example


def _plain_part(key: Key, statements: Statements, default: str, tile: str) -> Body:
    """Make the one part that a key's entry in the table calls for."""
    written = statements.every(key.name)
    example_head, _, example = key.example.partition(" = ")
    if key.is_block or example_head != key.name or len(written) > 1 or any(own.name for own in written):
        return fields.statement("In the text", _example(key, tile), written[0].span.line if written else None)
    value = written[0].whole.text[len(written[0].span.text) :].lstrip(" =:") if written else default
    if key.control is Control.WORD:
        return fields.words("", value or key.words[0], key.words)
    if key.control is Control.COUNT:
        return fields.count(
            "", value if value.isdecimal() else "", *_COUNTS.get(key.name, _ANY_COUNT), step=_STEPS.get(key.name, 1)
        )
    return fields.text("", value, example)


def rule_controls(statements: Statements, sort: str) -> Iterator[Body]:
    """Yield the controls for the keys that define the rule. They need no rule that compiles."""
    tile = next((own.name.text for own in statements.every("tile") if own.name), "")
    # The paper's grid leaves no choice of corners.
    is_useless = {"corners": not statements.every("dissection", "corners")}
    for key in KEYS.values():
        if key.name in RULE_KEYS and sort in _SORTS.get(key.name, (sort,)) and not is_useless.get(key.name):
            default = "no" if "no" in key.words else ""
            control = control_of(key, key.name, [_plain_part(key, statements, default, tile)], statements)
            yield control | {"isBasic": key.is_basic and key.name != "let"}


def setting_controls(statements: Statements, scene: Scene, *, has_photo: bool) -> Iterator[Body]:
    for key, head, parts in named_controls(statements, scene):
        yield control_of(KEYS[key], head, parts, statements)
    left_out = keys_that_do_not_apply(scene, has_photo=has_photo)
    # The keys of the picture are asked for more often than those of the patch.
    for setting in sorted(SETTING_KEYS, key=lambda own: not own.is_for_pictures):
        if setting.name in left_out:
            continue
        if setting.name in PARTS:
            parts = PARTS[setting.name](scene, has_photo)
        else:
            value = None if isinstance(setting, NamedKey) else setting.value_in(scene.patch.facts.settings)
            default = {True: "yes", False: "no"}[value] if isinstance(value, bool) else str(value or "")
            parts = [_plain_part(setting, statements, default if setting.words else "", scene.patch.shapes.labels[0])]
        yield control_of(setting, setting.name, parts, statements)
