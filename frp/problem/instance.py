"""A firm's facilities and its budget."""

from collections.abc import Sequence, Sized
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from frp.problem.errors import InputError, located, shown, text, unknown
from frp.problem.numbers import BoolArray, FloatArray, number
from frp.problem.reading import Reading
from frp.problem.rules import Rules, no_rules, rules_of

COLUMNS = ("fixed_cost", "variable_cost", "output", "capacity")
MAX_FACILITIES = 2000
MAX_VALUE = 1e100  # so that no product or sum of the data overflows


class Origin(NamedTuple):
    """What a file said beside the numbers. No result depends on it, but it is shown with each."""

    cost_unit: str = ""
    output_unit: str = ""
    notices: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "cost_unit": self.cost_unit or None,
            "output_unit": self.output_unit or None,
            "notices": [*self.notices],
        }


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """One facility rearrangement problem. Immutable, and checked when it is made.

    Give `budget` or `budget_ratio` (eq. 12). `transfer[i][j]` is the share of i's output that survives a move to j;
    one number stands for every pair. The diagonal is unused, and is stored as 1.

    `allowed[i][j]` says whether a plan may have `assignment[i] = j`. A facility that must stay open has only its
    diagonal, and one that must close lacks it. The rate of a forbidden move is stored as 0.
    """

    name: str
    names: tuple[str, ...]
    fixed_cost: FloatArray
    variable_cost: FloatArray
    output: FloatArray
    capacity: FloatArray
    transfer: FloatArray
    allowed: BoolArray
    has_rules: bool
    """Some choice is not allowed."""
    budget: float
    rules: Rules
    origin: Origin
    reading: Reading
    """Of its file, with any open questions."""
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
        allowed: ArrayLike | Rules | None = None,
    ) -> None:
        put = partial(object.__setattr__, self)
        put("name", text(name, "name"))
        put("names", _names(names, len(_entries(fixed_cost, "fixed_cost"))))
        for column, values in zip(COLUMNS, (fixed_cost, variable_cost, output, capacity), strict=True):
            put(column, _frozen(_column(values, column, self.names)))
        rates, rules = _transfer(transfer, self.names), _rules(allowed, self.names)
        put("has_rules", rules is not None)
        put("rules", rules or no_rules(self.n))
        put("allowed", _frozen(rules.allowed if rules else np.ones((self.n, self.n), bool)))
        put("transfer", _frozen(np.where(rules.forbidden, 0.0, rates) if rules else rates))
        put("origin", Origin())
        put("reading", Reading())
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
        return self.replace(budget=budget)

    def with_budget_ratio(self, budget_ratio: float) -> "Instance":
        return self.replace(budget_ratio=budget_ratio)

    def with_decisions(self, keep: Sequence[str] = (), close: Sequence[str] = ()) -> "Instance":
        """With these facilities bound to stay open and to close, beside its own rules."""
        stay, go = self.rules.must_stay_open.copy(), self.rules.must_close.copy()
        for option, names, marks in (("--keep", keep, stay), ("--close", close, go)):
            with located(option):
                marks[[self.index(name) for name in _entries(names, "names")]] = True
        return self.replace(allowed=Rules(stay, go, self.rules.forbidden))

    def replace(self, **changes: Any) -> "Instance":
        """A copy with other arguments. A budget that was given as a ratio stays that ratio."""
        arguments = self._arguments()
        if changes.keys() & {"budget", "budget_ratio"}:
            arguments |= {"budget": None, "budget_ratio": None}
        return _with(Instance(**arguments | changes), origin=self.origin, reading=self.reading)

    def index(self, name: str) -> int:
        """The number of the facility with this name. Its case matters only where it tells two names apart."""
        if text(name, "name") in self.names:
            return self.names.index(name)
        alike = [i for i, own in enumerate(self.names) if own.strip().casefold() == name.strip().casefold()]
        if len(alike) != 1:
            raise unknown("facility", name, self.names)
        return alike[0]

    def _arguments(self) -> dict[str, Any]:
        """What rebuilds this instance."""
        data = {key: getattr(self, key) for key in ("name", "names", *COLUMNS, "transfer")}
        return data | stated_budget(self) | {"allowed": self.rules if self.has_rules else None}

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Instance, **self._arguments()), ()  # a copy is read-only too

    def __repr__(self) -> str:
        return f"Instance(name={self.name!r}, n={self.n}, budget={self.budget!r})"


def checked_instance(value: object) -> Instance:
    """For the argument of a public function."""
    if not isinstance(value, Instance):
        raise InputError(f"instance: expected an frp.Instance, found {shown(value)}. frp.read loads a file.")
    return value


def stated_budget(instance: Instance) -> dict[str, float]:
    """`budget` or `budget_ratio`, whichever was given."""
    return {"budget": instance.budget} if instance._stated_ratio is None else {"budget_ratio": instance._stated_ratio}


def as_read(instance: Instance) -> dict[str, Any]:
    """What every result's JSON says of its file."""
    return instance.origin.to_dict() | {"questions": [question.to_dict() for question in instance.reading.questions]}


def with_reading(instance: Instance, reading: Reading) -> Instance:
    notices = (
        *(question.text for question in reading.questions),
        *(f"{reading.file}: {r}" for r in reading.all_remarks),
    )
    return _with(instance, origin=Origin(reading.cost_unit, reading.output_unit, notices), reading=reading)


def with_origin(instance: Instance, origin: Origin) -> Instance:
    return _with(instance, origin=origin)


def _with(instance: Instance, **attributes: object) -> Instance:
    copy = object.__new__(Instance)
    vars(copy).update(vars(instance), **attributes)
    return copy


def _frozen(values: NDArray[Any]) -> NDArray[Any]:
    # An array on top of `bytes` cannot be made writable again.
    return np.frombuffer(values.tobytes(), dtype=values.dtype).reshape(values.shape)


def _rules(allowed: Any, names: tuple[str, ...]) -> Rules | None:
    if allowed is None:
        return None
    rules = allowed if isinstance(allowed, Rules) else rules_of(allowed, len(names))
    rules.check(names)
    return Rules(*map(_frozen, rules)) if any(part.any() for part in rules) else None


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
