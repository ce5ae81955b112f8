"""An instance's lists and tables, checked entry by entry."""

from collections.abc import Sequence, Sized
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from frp.problem.errors import InputError, shown
from frp.problem.numbers import FloatArray, number

MAX_VALUE = 1e100  # so that no product or sum of the data overflows


def frozen(values: NDArray[Any]) -> NDArray[Any]:
    # An array on top of `bytes` cannot be made writable again.
    return np.frombuffer(values.tobytes(), dtype=values.dtype).reshape(values.shape)


def entries(values: Any, place: str, count: int | None = None) -> Any:
    if isinstance(values, str | bytes | dict | set) or not isinstance(values, Sized) or not np.iterable(values):
        raise InputError(f"{place}: expected a list, found {shown(values)}.")
    if count is not None and len(values) != count:
        raise InputError(f"{place}: expected {count} entries, one for each facility, found {len(values)}.")
    return values


def column(values: ArrayLike, field: str, names: Sequence[str]) -> FloatArray:
    rows = enumerate(zip(names, entries(values, field, len(names)), strict=True), start=1)
    return np.array([number(value, f"facility {row} ({name}), {field}", most=MAX_VALUE) for row, (name, value) in rows])


def square(values: Any, field: str, names: Sequence[str], *, diagonal: float, most: float = MAX_VALUE) -> FloatArray:
    """A number for each move. One number stands for every pair."""
    n = len(names)
    matrix = np.empty((n, n))
    if isinstance(values, str | dict) or not np.iterable(values):
        matrix[:] = number(values, field, most=most)
    else:
        for i, row in enumerate(entries(values, field, n)):
            place = f"{field}, row {i + 1} ({names[i]})"
            matrix[i] = _row(entries(row, place, n), i, place, names, most)
    np.fill_diagonal(matrix, diagonal)
    return matrix


def _row(row: Any, i: int, place: str, names: Sequence[str], most: float) -> Any:
    """It is only read cell by cell when something in it needs a closer look."""
    if isinstance(row, np.ndarray) or set(map(type, row)) <= {int, float}:
        values = np.asarray(row)
        if values.ndim == 1 and values.dtype.kind in "iuf" and values.min() >= 0 and values.max() <= most:
            return values
    return [
        0.0 if j == i and value is None else number(value, f"{place}, column {j + 1} ({names[j]})", most=most)
        for j, value in enumerate(row)
    ]
