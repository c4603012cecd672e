"""Rules that have `multigrid` in place of a substitution."""

from __future__ import annotations

import functools
import math
from fractions import Fraction

import numpy as np

from rhomblang.compiler.keys.table import RULE_KEYS
from rhomblang.compiler.numbers.expressions import at_span
from rhomblang.compiler.numbers.field import ONE, ZERO, Numbers, Real, fraction_of
from rhomblang.compiler.rules.approximants import approximant_periods
from rhomblang.compiler.rules.compiled import GRID_KEYS
from rhomblang.compiler.statements import Abandoned, Statements
from rhomblang.compiler.values import misuse, whole_number
from rhomblang.errors import LimitError, RuleError, Span, counted
from rhomblang.language.syntax import Number, Statement, Values, Word
from rhomblang.model.numbers.columns import Array
from rhomblang.model.rules.multigrid import MAX_FAMILIES, Multigrid, Periods, RealField, family_directions, rhombs_of

MAX_INDEX = 10**7
_LAST_APPROXIMANT = 60


def _is_none(statement: Statement) -> bool:
    return len(statement.values) == 1 and isinstance(statement.values[0], Word) and statement.values[0].folded == "none"


def _read_periods(statement: Statement, n: int) -> Periods | None:
    if _is_none(statement):
        return None
    first = statement.values[0]
    rows = first.items if isinstance(first, Values) and len(statement.values) == 1 else statement.values
    full_rows = [row.items for row in rows if isinstance(row, Values) and len(row.items) == n]
    numbers = [[item.value for item in items if isinstance(item, Number)] for items in full_rows]
    found = [tuple(int(value) for value in values if value.denominator == 1) for values in numbers]
    if len(rows) != 2 or [len(row) for row in found] != [n, n]:
        raise misuse(statement, f"two rows of {n} whole numbers, one for each family")
    return _checked(
        (found[0], found[1]), statement.value_span, "take them from `approximant = K`, which `expand` prints"
    )


def _read_approximant(statement: Statement, n: int) -> Periods | None:
    if _is_none(statement):
        return None
    periods = approximant_periods(n, whole_number(statement, 1, _LAST_APPROXIMANT))
    if periods is None:
        hint = "its multigrid is periodic already, and " if n < 4 else ""
        raise RuleError(f"no Pisot unit is found for n = {n}", f"{hint}`periods` can give a cell", statement.value_span)
    return _checked(periods, statement.value_span, "use a later approximant")


def _checked(periods: Periods, span: Span, hint: str) -> Periods:
    if max(abs(index) for row in periods for index in row) > MAX_INDEX:
        raise LimitError(f"a period's indices are over the limit of {MAX_INDEX:,}", "use shorter periods", span)
    p, q = np.array(periods)
    n = len(p)
    crosses = np.outer(p, q) - np.outer(q, p)
    if not crosses.any():
        raise RuleError("these periods are parallel, so they span no cell", hint, span)
    angles = (family_directions(n) - family_directions(n)[:, None]) % (2 * n)
    senses = np.triu(np.sign(crosses) * np.where(angles < n, 1, -1))
    if senses.min() < 0 < senses.max():
        odd_ones = senses == (-1 if senses.sum() >= 0 else 1)
        r, s = np.argwhere(odd_ones)[0].tolist()
        message = f"these periods fold the tiling over: the rhombs of families {r} and {s} would lie face down"
        raise RuleError(message, hint, span)
    return periods


def _read_offsets(statement: Statement, statements: Statements, n: int) -> list[Real]:
    offsets = [statements.scope.real(node) for node in statement.expressions]
    if len(offsets) not in (1, n):
        message = f"there are {counted(len(offsets), 'offset')}, but n = {n} has {n} families of lines"
        raise RuleError(message, f"give {n}, or one for all", statement.value_span)
    return offsets * (n // len(offsets))


def _crosses(n: int, periods: Periods | None, numbers: Numbers) -> tuple[list[Real], Array]:
    """Return the different values of D, up to one positive factor, and the place among them of each Dᵢⱼ."""
    if periods:
        p, q = np.array(periods)
        values, places = np.unique(np.outer(p, q) - np.outer(q, p), return_inverse=True)
        return [Real.of(value) for value in values.tolist()], places.reshape(n, n)
    # sin kθ / sin θ, by Chebyshev's recurrence, needs a smaller field than the sines themselves.
    twice_cosine = numbers.cos(Fraction(1 + n % 2, n)) * Real.of(2)
    sines = [ZERO, ONE]
    while len(sines) < n:
        sines.append(twice_cosine * sines[-1] - sines[-2])
    negatives = [-sine for sine in sines[:0:-1]]
    differences = np.arange(n) - np.arange(n)[:, None]
    return [*negatives, *sines], n - 1 + differences


def _multigrid(n: int, offsets: list[Real], periods: Periods | None, statements: Statements) -> Multigrid:
    numbers = statements.scope.numbers
    values, places = _crosses(n, periods, numbers)
    rows = [offsets, values, *([value * offset for value in values] for offset in offsets)]
    tables = [np.array([list(map(fraction_of, numbers.column(number))) for number in row], object).T for row in rows]
    denominator = math.lcm(*(part.denominator for table in tables for part in table.ravel()))
    whole = [np.frompyfunc(int, 1, 1)(table * denominator) for table in tables]
    total = functools.reduce(Real.__add__, offsets).fraction
    is_penrose = n == 5 and periods is None and total is not None and total.denominator == 1
    edges, prototiles = rhombs_of(n, with_arrows=is_penrose)
    return Multigrid(
        n=n,
        edges=edges,
        prototiles=prototiles,
        periods=periods,
        field=RealField(*numbers.generator(), denominator),
        offsets=whole[0],
        crosses=whole[1][:, places],
        weighted=np.stack(whole[2:], axis=2)[:, places],
        statements=tuple(line.whole.text for line in statements.every("n", "let", *GRID_KEYS)),
    )


def compile_multigrid(statements: Statements, n: int) -> Multigrid:
    others = sorted(RULE_KEYS - {"n", "let", *GRID_KEYS})
    statements.forbid(others, "is for a substitution, and this rule is a `multigrid`", "remove one or the other")
    statements.stop_if_wrong("n", *GRID_KEYS)
    places = statements.places()
    if n > MAX_FAMILIES:
        raise LimitError(f"a multigrid may have up to {MAX_FAMILIES} families of lines", "use a smaller n", places["n"])
    offsets = statements.value("multigrid", lambda line: _read_offsets(line, statements, n), None)
    written = statements.value("periods", lambda line: _read_periods(line, n), None)
    usual = statements.value("approximant", lambda line: _read_approximant(line, n), None)
    if written and usual:
        raise RuleError("`periods` and `approximant` both give the periods", "set one to `none`", places["periods"])
    statements.stop_if_wrong(*GRID_KEYS)
    if offsets is None:
        raise Abandoned
    with at_span(places["multigrid"]):
        return _multigrid(n, offsets, written or usual, statements)
