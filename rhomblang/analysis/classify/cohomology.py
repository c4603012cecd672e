"""The Čech cohomology of a tiling's hull, as the limit of its collared complex's under substitution.

Over a field, that limit is the part on which substitution is invertible. So its dimension is the degree of the
characteristic polynomial, once the factors x are taken out. Homology has the same polynomials, and is what is used.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import flint
import numpy as np

from rhomblang.analysis.classify.complex import complex_of
from rhomblang.analysis.classify.reduction import Reduced, reduced
from rhomblang.analysis.exact.collars import TooThin, with_fewest_coronas
from rhomblang.analysis.exact.modules import pivots, span, to_flint, without_zero_roots
from rhomblang.analysis.exact.table import TileTable
from rhomblang.model.numbers.columns import Array
from rhomblang.model.progress import Progress

PRIMES = (2, 3, 5, 7)


class Group(NamedTuple):
    """One cohomology group. `polynomial` is that of the substitution on it, over the rationals, if that is known.

    `ranks_mod` are its dimensions with coefficients modulo each prime. `torsion` has every prime that is the order of
    one of its elements. `is_free` says that it is proved to be Z^rank.
    """

    rank: int
    polynomial: Any
    ranks_mod: dict[int, int]
    torsion: list[int]
    is_free: bool


class Cohomology(NamedTuple):
    h1: Group
    h2: Group
    faces: int
    coronas: int


def _over(matrix: Array, prime: int) -> Any:
    """Return an array as a matrix modulo a prime, or of rationals if that is 0."""
    return flint.nmod_mat(to_flint(matrix), prime) if prime else flint.fmpq_mat(to_flint(matrix))


def _on_kernel(constraints: Array, action: Array, prime: int) -> Any:
    """Return the polynomial of a map, on the vectors that some constraints take to 0, with its factors x taken out.

    The constraints span the dual of the quotient by that kernel. Its polynomial is divided out of the whole.
    """
    matrix = _over(action, prime)
    echelon, rank = _over(constraints, prime).rref()
    polynomial = matrix.charpoly()
    if rank:
        rows = _over(np.eye(rank, len(constraints), dtype=int), prime) * echelon
        on_quotient = rows * matrix * _over(np.eye(len(action), dtype=int)[:, pivots(echelon, rank)], prime)
        if on_quotient * rows != rows * matrix:
            raise TooThin
        polynomial //= on_quotient.charpoly()
    return without_zero_roots(polynomial)


def _torsion_primes(boundaries: Array) -> set[int]:
    """Return all the primes modulo which the complex may have more homology than it has over the rationals."""
    basis = span(boundaries)
    leading = basis[(basis != 0).argmax(axis=0), np.arange(basis.shape[1])] if basis.size else basis.ravel()
    return {int(prime) for entry in leading.tolist() for prime, _ in flint.fmpz(entry).factor()}


def _rank_when_reduced(polynomial: Any, prime: int) -> int:
    """Return the dimension of G/pG, where G is the limit of a free group under a map with this polynomial."""
    return int(without_zero_roots(flint.nmod_poly(polynomial, prime)).degree())


def _groups(small: Reduced) -> tuple[Group, Group]:
    def polynomials(prime: int) -> tuple[Any, Any]:
        on_edges = _on_kernel(small.boundaries, small.on_edges, prime)
        on_faces = _on_kernel(small.boundaries.T, small.on_faces.T, prime)
        return on_edges, on_faces

    first, second = (polynomial.numer() for polynomial in polynomials(0))
    ranks = {
        prime: [own.degree() for own in polynomials(prime)] for prime in {*PRIMES, *_torsion_primes(small.boundaries)}
    }
    # H¹ never has torsion. By universal coefficients, what it gains modulo a prime is the torsion of H² there.
    torsion = [prime for prime in sorted(ranks) if ranks[prime][0] > _rank_when_reduced(first, prime)]

    def group(polynomial: Any, place: int, own_torsion: list[int]) -> Group:
        ranks_mod = {prime: ranks[prime][place] for prime in PRIMES}
        # A limit without torsion is free if substitution acts with determinant ±1.
        is_free = abs(polynomial[0]) == 1 and not own_torsion
        return Group(polynomial.degree(), polynomial, ranks_mod, own_torsion, is_free)

    return group(first, 0, []), group(second, 1, torsion)


def torus_groups(factor: complex | None) -> tuple[Group, Group]:
    """Return H¹ and H² of a periodic tiling, whose hull is a torus.

    Where substitution is known to take that torus to itself, `factor` is what it multiplies the plane by.
    """
    first = second = None
    if factor is not None:
        area = round(abs(factor) ** 2)
        first = flint.fmpz_poly([area, -round(2 * factor.real), 1])
        second = flint.fmpz_poly([-area, 1])
    return (
        Group(2, first, dict.fromkeys(PRIMES, 2), [], is_free=True),
        Group(1, second, dict.fromkeys(PRIMES, 1), [], is_free=True),
    )


def cohomology_of(table: TileTable, progress: Progress) -> Cohomology:
    """Work out the cohomology for a tiling that is known to have no period."""

    def from_complex(coronas: int) -> Cohomology:
        whole = complex_of(table, coronas, progress)
        return Cohomology(*_groups(reduced(whole)), whole.children.shape[0], coronas)

    return with_fewest_coronas(from_complex)
