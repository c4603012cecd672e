"""Which cases of a slow test `make test` runs. CI and `make test-all` run the others too."""

import pytest

# Between them these have every kind of rule, of search and of side, and every family.
MAIN_RULES = frozenset(
    {"penrose", "kite-dart", "hat", "spectre", "socolar", "lancon-billard", "pisot-7", "chair", "sphinx", "tuebingen"}
    | {"girih-bowtie-hexagon", "thue-morse-2d", "pinwheel", "viper", "ammann-a2", "koch", "full-dent", "overlap"}
)
# What is pinned needs multigrids too, both plain and periodic.
PINNED_FIRST = MAIN_RULES | {"generalized-penrose", "penrose-approximant"}


def exhaustive_beyond(main, cases):
    """All the cases, with the mark `exhaustive` on each that is not named among the main ones.

    A case is a name, or a tuple that begins with one.
    """
    rows = [case if isinstance(case, tuple) else (case,) for case in cases]
    assert any(row[0] in main for row in rows), "no case would be left for `make test`"
    return [pytest.param(*row, marks=() if row[0] in main else pytest.mark.exhaustive) for row in rows]
