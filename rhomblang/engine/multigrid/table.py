"""The table of a multigrid: all that a walker in another language needs to give its rhombs and their ids.

A walker has no exact algebra, and still must tell a crossing that is on a third line from one that is very near it. An
algebraic number that is not 0 cannot be too small, so enough digits tell the two apart for certain.
"""

from __future__ import annotations

import math

import numpy as np

from rhomblang.engine.multigrid.crossings import Duals
from rhomblang.engine.tiles.plane_table import (
    REACH_DIGITS,
    SPARE_DIGITS,
    Json,
    PlaneTable,
    bits_of,
    decimal_of,
    json_point,
    table_with,
)
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.model.numbers.columns import magnitude
from rhomblang.model.numbers.geometry import cross, log_of


def _digits_of(number: int) -> float:
    return log_of(max(abs(number), 1)) / math.log(10)


def _line_digits(duals: Duals) -> float:
    """Return the digits in the number of any line that comes within the reach."""
    from_the_origin = REACH_DIGITS + 1 + math.log10(1 + np.abs(duals.gradients).max())
    return from_the_origin + math.log10(1 + np.abs(duals.grid.offset_floats).max())


def _tie_digits(duals: Duals) -> int:
    """Return d, such that a crossing within the reach is either on a line or over 10⁻ᵈ of a spacing from it.

    The distance is a polynomial with integer coefficients at the field's root, over a known divisor. Its values at all
    the conjugate roots multiply to an integer over a power of the leading coefficient, which is Liouville's bound.
    """
    grid = duals.grid
    polynomial = grid.field.polynomial
    degree = len(polynomial) - 1
    coefficients = _line_digits(duals) + _digits_of(6 * max(magnitude(grid.crosses), magnitude(grid.weighted)))
    # By Mahler's bound, the leading coefficient and the roots outside the unit circle multiply to at most this.
    measure = _digits_of(sum(map(abs, polynomial)))
    conjugates = (degree - 1) * (coefficients + math.log10(degree) + measure)
    divisor = _digits_of(grid.field.denominator) + math.log10(1 + np.abs(grid.cross_floats).max())
    return math.ceil(conjugates + divisor) + 1


def _pair(duals: Duals, pair: int) -> Json:
    grid = duals.grid
    poses = []
    for double_corner in (0, 2) if grid.has_arrows else (0,):
        code, corners = duals.pose(pair, double_corner)
        kind, turn = divmod(code, grid.order)
        poses.append({"kind": kind, "turn": json_point(grid.space.units[turn]), "corner": corners[0].tolist()})
    return {"families": grid.pairs[pair], "poses": poses}


def multigrid_table(duals: Duals, shapes: Shapes) -> PlaneTable:
    grid = duals.grid
    tie_digits = _tie_digits(duals)
    # A walker divides by the cross product of two gradients, which enlarges its errors twice over.
    narrowest = min(abs(cross(*duals.gradients[list(pair)])) for pair in grid.pairs)
    lost = _line_digits(duals) + 2 * abs(math.log10(narrowest))
    digits = tie_digits + math.ceil(lost) + SPARE_DIGITS
    gradients, constants = duals.rates(2 * bits_of(digits))
    families = [
        {
            "step": json_point(step),
            "gradient": [decimal_of(part, digits) for part in gradient],
            "constant": decimal_of(constant, digits),
        }
        for step, gradient, constant in zip(duals.steps, gradients, constants, strict=True)
    ]
    source = {
        "families": families,
        "pairs": [_pair(duals, pair) for pair in range(len(grid.pairs))],
        "astray": duals.astray,
        "tie_digits": tie_digits,
    }
    density = float(grid.densities.sum())
    return table_with({"multigrid": source}, shapes, density=density, digits=digits, reach_digits=REACH_DIGITS)
