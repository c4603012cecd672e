"""Points and ids as a program gives them."""

from __future__ import annotations

import contextlib
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from rhomblang.errors import LimitError, RhombError
from rhomblang.model.numbers.columns import Array, narrow
from rhomblang.model.settings import Point

# Python itself reads no integer of more digits than about this.
MAX_DIGITS = 4000
# Coordinates are taken to be no larger than this when they are made floats, so that their squares are floats too.
_LARGEST_FLOAT = 10**100


def _shown(value: Any) -> str:
    with contextlib.suppress(ValueError):
        return repr(value.item() if isinstance(value, np.generic) else value)[:40]
    return "so long a number"


def whole_number_of(value: Any, what: str) -> int:
    """Read a number from 0 up, which may be given by its digits."""
    if isinstance(value, str) and value.isascii() and value.isdigit():
        if len(value) > MAX_DIGITS:
            raise LimitError(f"{what} has over {MAX_DIGITS:,} digits, which is the limit")
        return int(value)
    if not isinstance(value, numbers.Integral) or isinstance(value, bool) or value < 0:
        hint = "a float may have lost digits, so give an int" if isinstance(value, float) else ""
        raise RhombError(f"{what} must be a whole number from 0 up, not {_shown(value)}", hint)
    return int(value)


def ids_of(values: Any) -> Array:
    """Return a list of ids, from one id or from any sequence of them."""
    if isinstance(values, np.ndarray) and values.dtype.kind == "i" and values.min(initial=0) >= 0:
        return values.ravel()
    if isinstance(values, set | frozenset):
        values = sorted(whole_number_of(value, "an id") for value in values)
    return narrow(np.array([whole_number_of(value, "an id") for value in np.array(values, object).ravel()], object))


def _exact(value: Any) -> Fraction:
    if isinstance(value, np.generic):
        value = value.item()
    with contextlib.suppress(ArithmeticError, ValueError, TypeError):
        if isinstance(value, str) and "/" not in value:
            value = Decimal(value)
        if isinstance(value, Decimal) and abs(value.adjusted()) > MAX_DIGITS:
            raise LimitError(f"a coordinate has over {MAX_DIGITS:,} digits, which is the limit")
        return Fraction(value)
    raise RhombError(f"a coordinate must be a finite number, not {_shown(value)}")


def point_of(value: Any) -> Point | None:
    """Read a point, or return None unless it is two numbers.

    A float stands for the decimal that it is printed as, as it would in a file.
    """
    if not isinstance(value, tuple | list | np.ndarray) or len(value) != 2:
        return None
    if not all(isinstance(part, numbers.Real | Decimal) and not isinstance(part, bool) for part in value):
        return None
    x, y = (_exact(str(part) if isinstance(part, float) else part) for part in value)
    return x, y


class Points(NamedTuple):
    """`given` has a row for each, of floats or exact numbers. `shape` is that of an answer: (N,), or () for one."""

    given: Array
    floats: Array
    shape: tuple[int, ...]

    @staticmethod
    def of(points: Any) -> Points:
        is_numeric = isinstance(points, np.ndarray) and points.dtype.kind in "fiu"
        given = points if is_numeric else np.array(points, object)
        if given.shape == (0,):
            given = given.reshape(0, 2)
        if given.shape[-1:] != (2,):
            raise RhombError(f"points must be an (N, 2) array, and these have the shape {given.shape}")
        shape = given.shape[:-1]
        given = given.reshape(-1, 2)
        if is_numeric or all(type(part) is float for part in given.ravel()):
            floats = given.astype(float)
            if not np.isfinite(floats).all():
                row = int(np.isfinite(floats).all(axis=1).argmin())
                raise RhombError(f"point {row} is not finite: ({floats[row, 0]}, {floats[row, 1]})")
        else:
            given = np.array([_exact(part) for part in given.ravel()], object).reshape(-1, 2)
            floats = np.clip(given, -_LARGEST_FLOAT, _LARGEST_FLOAT).astype(float)
        floats = np.clip(floats, -float(_LARGEST_FLOAT), float(_LARGEST_FLOAT))
        return Points(given, floats[:, 0] + 1j * floats[:, 1], shape)

    def exact(self, row: int) -> Point:
        x, y = self.given[row].tolist()
        return Fraction(x), Fraction(y)
