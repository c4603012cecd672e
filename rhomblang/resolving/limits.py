"""Refusing to resolve more tiles than can be held, and warning where it will be slow."""

from __future__ import annotations

from rhomblang.engine.planning.estimates import PILE_HINT
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import Diagnostic, LimitError, spoken, warn

MAX_CONTESTED = 2_000_000
RESOLVING_HINT = f"{PILE_HINT}; the raw tiles, with --view signed or without --resolve, need no resolving"


def check_pile(patch: TileSet) -> None:
    """This needs no tile to be made."""
    if patch.pile > MAX_CONTESTED:
        message = f"tiles pile up here: about {spoken(patch.pile)} lie round the crop"
        raise LimitError(f"{message}, over the limit of {MAX_CONTESTED:,} for resolving", RESOLVING_HINT)
    if patch.pile > MAX_CONTESTED / 10:
        warn(Diagnostic(f"tiles pile up here: about {spoken(patch.pile)} will take a while to resolve", RESOLVING_HINT))


def check_contested(count: int) -> None:
    if count > MAX_CONTESTED:
        message = f"at least {spoken(count)} tiles are negative or beside a negative one"
        raise LimitError(f"{message}, over the limit of {MAX_CONTESTED:,} for resolving", RESOLVING_HINT)
