"""Refusing to resolve more tiles than can be held, and warning where it will be slow."""

from __future__ import annotations

from rhomblang.engine.planning.estimates import PILE_HINT
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import Diagnostic, LimitError, spoken, warn
from rhomblang.option_names import option_name

MAX_CONTESTED = 2_000_000


def resolving_hint() -> str:
    signed = option_name("view", "signed")
    resolve = option_name("resolve")
    return f"{PILE_HINT}; the raw tiles, with {signed} or without {resolve}, need no resolving"


def check_pile(patch: TileSet) -> None:
    """Refuse a pile that is too deep to resolve, or warn of one that will be slow. This needs no tile to be made."""
    pile = 0 if patch.stack is None else patch.stack.pile
    if pile > MAX_CONTESTED:
        message = f"tiles pile up here: about {spoken(pile)} lie round the crop"
        raise LimitError(f"{message}, over the limit of {MAX_CONTESTED:,} for resolving", resolving_hint())
    if pile > MAX_CONTESTED / 10:
        warn(Diagnostic(f"tiles pile up here: about {spoken(pile)} will take a while to resolve", resolving_hint()))


def check_contested(count: int) -> None:
    if count > MAX_CONTESTED:
        message = f"at least {spoken(count)} tiles are negative or beside a negative one"
        raise LimitError(f"{message}, over the limit of {MAX_CONTESTED:,} for resolving", resolving_hint())
