"""The lengths that unequal edges must have: the positive eigenvector of their rules."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import flint
import numpy as np

from rhomblang.compiler.numbers.field import ONE, ZERO, Complex, Numbers, Real, real_roots, root_text
from rhomblang.errors import LimitError
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.ring import ring_of
from rhomblang.model.numbers.tolerances import EIGENVALUE_ERROR
from rhomblang.model.rules.prototiles import Edge

MAX_UNEQUAL = 24
_LARGEST_MATRIX = 200


def edge_matrix(edges: Sequence[Edge], n: int) -> Array:
    """Return the matrix of the edges.

    Row e has the sum of the directions of e's steps of each type. A mirror image counts as its own type.
    """
    matrix = np.zeros((len(edges), len(edges)), complex)
    for row, edge in zip(matrix, edges, strict=True):
        for step in edge.steps:
            row[step.edge % len(edges)] += np.exp(1j * np.pi * step.direction / n)
    return matrix


def lengths_of(edges: Sequence[Edge], n: int, numbers: Numbers) -> tuple[Real, list[Real]] | str:
    """Return L and the length of each edge type, the shortest being 1, or else the reason why there are none."""
    if len(edges) > MAX_UNEQUAL or len(edges) * ring_of(2 * n).degree > _LARGEST_MATRIX:
        message = f"unequal edges are over the limit of {MAX_UNEQUAL} types, or of {_LARGEST_MATRIX} / φ(2n)"
        raise LimitError(message, "use fewer edge types, or a smaller n")
    matrix = edge_matrix(edges, n)
    values = np.linalg.eigvals(matrix)
    found = []
    for value in np.unique(values.real[(np.abs(values.imag) < EIGENVALUE_ERROR) & (values.real > 1.0001)].round(3)):
        inflation = _eigenvalue(edges, n, numbers, values[np.abs(values - value).argmin()].real)
        vectors = _null_vectors(_equations(edges, n, numbers, inflation)) if inflation else []
        if len(vectors) > 1:
            return "the rules leave the ratio of some lengths open; give each edge a walk that uses the others"
        if inflation and vectors and all(length.positive for length in vectors[0]):
            shortest = min(vectors[0], key=float)
            found.append((inflation, [length / shortest for length in vectors[0]]))
    if len(found) > 1:
        return "several sets of lengths fit these rules"
    return found[0] if found else "no other positive lengths fit either"


def _eigenvalue(edges: Sequence[Edge], n: int, numbers: Numbers, near: float) -> Real | None:
    """Find the exact eigenvalue near a float.

    It is also one of the integer matrix that acts on the coefficients of cyclotomic integers.
    """
    ring = ring_of(2 * n)

    def multiplier(edge: Edge, other: int) -> Array:
        return ring.multiplier([step.direction for step in edge.steps if step.edge % len(edges) == other])

    rows = [[multiplier(edge, other) for other in range(len(edges))] for edge in edges]
    polynomial = flint.fmpz_mat(np.block(rows).tolist()).charpoly()
    factors = (factor for factor, _ in polynomial.factor()[1])
    roots = [(abs(float(root) - near), f, place) for f in factors for place, root in enumerate(real_roots(f))]
    if not roots:
        return None
    _, factor, place = min(roots, key=lambda root: root[0])
    return numbers.root_of(factor, lambda: real_roots(factor)[place], root_text(factor))


def _equations(edges: Sequence[Edge], n: int, numbers: Numbers, inflation: Real) -> list[list[Real]]:
    """Return the equations for the lengths. Each edge must end on its own line, L times as far as it is long."""
    rows = []
    for number, edge in enumerate(edges):
        sums = [Complex(-inflation if other == number else ZERO) for other in range(len(edges))]
        for step in edge.steps:
            sums[step.edge % len(edges)] += numbers.direction(Fraction(step.direction, n))
        rows += [[part.x for part in sums], [part.y for part in sums]]
    return rows


def _null_vectors(rows: list[list[Real]]) -> list[list[Real]]:
    """Find the null vectors, by Gauss and Jordan."""
    size = len(rows[0])
    pivots: dict[int, list[Real]] = {}
    for column in range(size):
        if (row := next((row for row in rows if row[column]), None)) is not None:
            pivot = [entry / row[column] for entry in row]
            rows = [_cleared(other, pivot, column) for other in rows]
            pivots = {place: _cleared(other, pivot, column) for place, other in pivots.items()} | {column: pivot}

    def entry(place: int, free: int) -> Real:
        if place in pivots:
            return -pivots[place][free]
        return ONE if place == free else ZERO

    free_columns = [column for column in range(size) if column not in pivots]
    return [[entry(place, free) for place in range(size)] for free in free_columns]


def _cleared(row: list[Real], pivot: list[Real], column: int) -> list[Real]:
    return [entry - row[column] * part for entry, part in zip(row, pivot, strict=True)]
