"""When two numbers count as equal, and when a value counts as a number."""

import math
from numbers import Integral, Real

import numpy as np
from numpy.typing import NDArray

from frp.problem.errors import InputError, shown

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

TOLERANCE = 1e-9
"""Relative. The kernels and the MILP are handed this value, so it is defined nowhere else."""
TOLERANCE_OF_AMOUNTS = 1e-6
"""Between two optima with `make_less`, which a solver finds no more exactly."""


def at_most(a: float, b: float, tolerance: float = TOLERANCE) -> bool:
    """For values ≥ 0."""
    return a * (1 - tolerance) <= b


def same(a: float, b: float, tolerance: float = TOLERANCE) -> bool:
    return at_most(a, b, tolerance) and at_most(b, a, tolerance)


def number(value: object, place: str, *, least: float = 0.0, most: float = math.inf, zero: bool = True) -> float:
    """`value` as a finite float in range, or an input error about `place`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{place}: {shown(value)} is not a number.")
    try:
        result = float(value)
    except OverflowError:
        raise InputError(f"{place}: the number is too large.") from None
    if not math.isfinite(result):
        raise InputError(f"{place}: {result} is not a finite number.")
    if result < least:
        raise InputError(f"{place}: {shown(value)} is {f'below {least:g}' if least else 'negative'}.")
    if result > most:
        raise InputError(f"{place}: {shown(value)} is above {most:g}.")
    if result == 0 and not zero:
        raise InputError(f"{place}: must be more than 0.")
    return result + 0.0  # turns −0.0 into 0.0


def whole_number(value: object, place: str, *, least: int = 0, most: float = math.inf) -> int:
    """`value` as an int in range, or an input error about `place`."""
    result = number(value, place, least=least, most=most)
    if not result.is_integer():
        raise InputError(f"{place}: {shown(value)} is not a whole number.")
    return int(value) if isinstance(value, Integral) else int(result)
