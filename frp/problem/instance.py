"""A firm's facilities and its budget."""

import hashlib
from collections.abc import Sequence, Sized
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from frp.problem.errors import InputError, shown, text
from frp.problem.numbers import FloatArray, number

COLUMNS = ("fixed_cost", "variable_cost", "output", "capacity")
MAX_FACILITIES = 2000
MAX_VALUE = 1e100  # so that no product or sum of the data overflows


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """One facility rearrangement problem. Immutable, and checked when it is made.

    Give `budget` or `budget_ratio` (eq. 12). `transfer[i][j]` is the share of i's output that survives a move to j;
    one number stands for every pair. The diagonal is unused, and is stored as 1.
    """

    name: str
    names: tuple[str, ...]
    fixed_cost: FloatArray
    variable_cost: FloatArray
    output: FloatArray
    capacity: FloatArray
    transfer: FloatArray
    budget: float
    _stated_ratio: float | None

    def __init__(
        self,
        *,
        fixed_cost: ArrayLike,
        variable_cost: ArrayLike,
        output: ArrayLike,
        capacity: ArrayLike,
        transfer: ArrayLike,
        budget: float | None = None,
        budget_ratio: float | None = None,
        names: Sequence[str] | None = None,
        name: str = "instance",
    ) -> None:
        put = partial(object.__setattr__, self)
        put("name", text(name, "name"))
        put("names", _names(names, len(_entries(fixed_cost, "fixed_cost"))))
        for column, values in zip(COLUMNS, (fixed_cost, variable_cost, output, capacity), strict=True):
            put(column, _frozen(_column(values, column, self.names)))
        put("transfer", _frozen(_transfer(transfer, self.names)))
        if (budget is None) == (budget_ratio is None):
            raise InputError(f"give budget or budget_ratio{'' if budget is None else ', not both'}.")
        ratio = None if budget_ratio is None else number(budget_ratio, "budget_ratio", most=MAX_VALUE)
        put("_stated_ratio", ratio)
        put("budget", number(budget if ratio is None else ratio * self.current_cost, "budget"))

    @property
    def n(self) -> int:
        return len(self.names)

    @property
    def current_cost(self) -> float:
        """What the firm spends today: the denominator of eq. 12."""
        return float(np.sum(self.fixed_cost + self.output * self.variable_cost))

    @property
    def budget_ratio(self) -> float | None:
        """Rc (eq. 12). None when a budget was given and today's cost is zero."""
        if self._stated_ratio is not None:
            return self._stated_ratio
        return self.budget / self.current_cost if self.current_cost else None

    def with_budget(self, budget: float) -> "Instance":
        return self._changed(budget=budget, budget_ratio=None)

    def with_budget_ratio(self, budget_ratio: float) -> "Instance":
        return self._changed(budget=None, budget_ratio=budget_ratio)

    def _changed(self, **changes: Any) -> "Instance":
        return Instance(**self._arguments() | changes)

    def _arguments(self) -> dict[str, Any]:
        """What rebuilds this instance, with the budget as it was stated."""
        budget = {"budget": self.budget} if self._stated_ratio is None else {"budget_ratio": self._stated_ratio}
        return budget | {key: getattr(self, key) for key in ("name", "names", *COLUMNS, "transfer")}

    @property
    def _digest(self) -> str:
        """Changes with any name or number."""
        return self._digest_after(ascii((self.name, self.names, self.budget)).encode())

    @property
    def _facilities_digest(self) -> str:
        """The same for every budget and under any names. The letter keeps a spreadsheet from seeing a number."""
        return "i" + self._digest_after(b"")

    def _digest_after(self, start: bytes) -> str:
        arrays = (getattr(self, key).astype("<f8").tobytes() for key in (*COLUMNS, "transfer"))
        return hashlib.sha256(b"".join([start, *arrays])).hexdigest()[:24]

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Instance, **self._arguments()), ()  # a copy is read-only too

    def __repr__(self) -> str:
        return f"Instance(name={self.name!r}, n={self.n}, budget={self.budget!r})"


def _frozen(values: FloatArray) -> FloatArray:
    # An array on top of `bytes` cannot be made writable again.
    return np.frombuffer(values.tobytes(), dtype=np.float64).reshape(values.shape)


def _entries(values: Any, place: str, count: int | None = None) -> Any:
    if isinstance(values, str | bytes | dict | set) or not isinstance(values, Sized) or not np.iterable(values):
        raise InputError(f"{place}: expected a list, found {shown(values)}.")
    if count is not None and len(values) != count:
        raise InputError(f"{place}: expected {count} entries, one for each facility, found {len(values)}.")
    return values


def _names(names: Sequence[str] | None, n: int) -> tuple[str, ...]:
    if not 1 <= n <= MAX_FACILITIES:
        raise InputError(f"facilities: there are {n:,}; an instance has 1 to {MAX_FACILITIES:,}.")
    if names is None:
        return tuple(f"F{i + 1}" for i in range(n))
    seen: dict[str, int] = {}
    for row, name in enumerate(_entries(names, "names", n), start=1):
        if seen.setdefault(text(name, f"facility {row}, name"), row) != row:
            raise InputError(f"facility {row}, name: {shown(name)} is also the name of facility {seen[name]}.")
    return tuple(seen)


def _column(values: ArrayLike, column: str, names: tuple[str, ...]) -> FloatArray:
    rows = enumerate(zip(names, _entries(values, column, len(names)), strict=True), start=1)
    return np.array(
        [number(value, f"facility {row} ({name}), {column}", most=MAX_VALUE) for row, (name, value) in rows]
    )


def _transfer(transfer: Any, names: tuple[str, ...]) -> FloatArray:
    n = len(names)
    matrix = np.empty((n, n))
    if isinstance(transfer, str | dict) or not np.iterable(transfer):
        matrix[:] = number(transfer, "transfer", most=1)
    else:
        for i, row in enumerate(_entries(transfer, "transfer", n)):
            matrix[i] = _transfer_row(_entries(row, f"transfer, row {i + 1} ({names[i]})", n), i, names)
    np.fill_diagonal(matrix, 1.0)
    return matrix


def _transfer_row(row: Any, i: int, names: tuple[str, ...]) -> Any:
    """A row of rates. It is only read cell by cell when something in it needs a closer look."""
    if isinstance(row, np.ndarray) or set(map(type, row)) <= {int, float}:
        rates = np.asarray(row)
        if rates.ndim == 1 and rates.dtype.kind in "iuf" and rates.min() >= 0 and rates.max() <= 1:
            return rates
    place = f"transfer, row {i + 1} ({names[i]}), column"
    return [
        1.0 if j == i and rate is None else number(rate, f"{place} {j + 1} ({names[j]})", most=1)
        for j, rate in enumerate(row)
    ]
