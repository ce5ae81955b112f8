"""A firm's facilities and its budget."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from frp.problem.arrays import MAX_VALUE, column, entries, frozen, square
from frp.problem.counts import OpenCount, counts_of, wanted
from frp.problem.errors import InputError, located, shown, text, unknown
from frp.problem.geography import coordinates, kilometres
from frp.problem.numbers import TOLERANCE, TOLERANCE_OF_AMOUNTS, BoolArray, FloatArray, number
from frp.problem.reading import Reading
from frp.problem.rules import Rules, no_rules, rules_of

COLUMNS = ("fixed_cost", "variable_cost", "output", "capacity")
MORE_COLUMNS = ("closing_cost", "extra_capacity", "extra_cost")
FEATURES = ("closing_cost", "freight", "open_counts", "make_less", "split", "extra_capacity")
"""What the fuller model adds to the paper's."""
PLACES = ("latitude", "longitude", "distance")
MAX_FACILITIES = 2000
Count = int | Mapping[str, int] | None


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

    The arguments from `closing_cost` on are those of the fuller model, as instance format 3 has them.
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
    closing_cost: FloatArray
    spread_over: float
    """A closing cost is paid once, and charged to the budget in equal parts over so many of its periods."""
    freight: FloatArray
    open_counts: tuple[OpenCount, ...]
    make_less: bool
    split: bool
    extra_capacity: FloatArray
    extra_cost: FloatArray
    latitude: FloatArray
    longitude: FloatArray
    """Both are NaN where they are not known."""
    features: tuple[str, ...]
    """Those of the fuller model that it uses."""
    _stated_ratio: float | None
    _stated_distance: FloatArray | None
    _enough: float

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
        closing_cost: ArrayLike | None = None,
        spread_over: float = 1,
        freight: ArrayLike | None = None,
        open_counts: Sequence[Mapping[str, Any] | OpenCount] = (),
        make_less: bool = False,
        split: bool = False,
        extra_capacity: ArrayLike | None = None,
        extra_cost: ArrayLike | None = None,
        latitude: ArrayLike | None = None,
        longitude: ArrayLike | None = None,
        distance: ArrayLike | None = None,
    ) -> None:
        put = partial(object.__setattr__, self)
        put("name", text(name, "name"))
        put("names", names := _names(names, n := len(entries(fixed_cost, "fixed_cost"))))
        for field, values in zip(COLUMNS, (fixed_cost, variable_cost, output, capacity), strict=True):
            put(field, frozen(column(values, field, names)))
        rates, rules = square(transfer, "transfer", names, diagonal=1, most=1), _rules(allowed, names)
        put("has_rules", rules is not None)
        put("rules", rules or no_rules(n))
        put("allowed", frozen(rules.allowed if rules else np.ones((n, n), bool)))
        put("transfer", frozen(np.where(rules.forbidden, 0.0, rates) if rules else rates))

        for field, more in zip(MORE_COLUMNS, (closing_cost, extra_capacity, extra_cost), strict=True):
            put(field, frozen(np.zeros(n) if more is None else column(more, field, names)))
        put("spread_over", number(spread_over, "spread_over", least=1e-3, most=MAX_VALUE))
        put("freight", np.broadcast_to(0.0, (n, n)) if freight is None else _for_moves(freight, "freight", names))
        put("open_counts", counts_of(open_counts, names))
        put("split", _truth(split, "split"))
        put("make_less", _truth(make_less, "make_less") or self.split)
        put("features", tuple(feature for feature in FEATURES if _is_used(getattr(self, feature))))
        for i in () if self.make_less else np.flatnonzero(self.extra_capacity).tolist():
            raise InputError(f"facility {i + 1} ({names[i]}): extra_capacity needs make_less. Add --make-less.")
        for field, values in zip(PLACES, coordinates(latitude, longitude, names), strict=False):
            put(field, frozen(values))
        put("_stated_distance", None if distance is None else _for_moves(distance, "distance", names))
        put("_enough", math.inf)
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

    @property
    def closing_charge(self) -> FloatArray:
        """What each closure takes of the budget."""
        return self.closing_cost / self.spread_over

    @property
    def distance(self) -> FloatArray | None:
        """In km: as it was given, or else along the great circle, if every facility has coordinates."""
        if self._stated_distance is not None or np.isnan(self.latitude).any():
            return self._stated_distance
        return kilometres(points := np.array([self.latitude, self.longitude]), points)

    def with_budget(self, budget: float) -> "Instance":
        return self.replace(budget=budget)

    def with_budget_ratio(self, budget_ratio: float) -> "Instance":
        return self.replace(budget_ratio=budget_ratio)

    def with_decisions(
        self, keep: Sequence[str] = (), close: Sequence[str] = (), forbid: Sequence[Sequence[str]] = ()
    ) -> "Instance":
        """With these facilities bound to stay open and to close, and these (from, to) forbidden, beside its rules."""
        stay, go, forbidden = (marks.copy() for marks in self.rules)
        for option, names, marks in (("--keep", keep, stay), ("--close", close, go)):
            with located(option):
                marks[[self.index(name) for name in entries(names, "names")]] = True
        with located("--forbid"):
            for move in entries(forbid, "moves"):
                forbidden[self._move(move)] = True
        return self.replace(allowed=Rules(stay, go, forbidden))

    def with_counts(
        self, *, close_at_most: Count = None, keep_at_least: Count = None, keep_at_most: Count = None
    ) -> "Instance":
        """With more open counts. A number is of all facilities.

        `{"France": 1}` is of that group, and `{"Country": 1}` of each group in that column of its table.
        """
        own = {count.name: [self.names[i] for i in count.members] for count in self.open_counts}
        rules = {"close_at_most": close_at_most, "keep_at_least": keep_at_least, "keep_at_most": keep_at_most}
        groups = {**self.reading.groups, "": own}
        more = [count for rule, given in rules.items() for count in wanted(rule, given, self.names, groups)]
        return self.replace(open_counts=[*dict.fromkeys([*self.open_counts, *more])])

    def replace(self, **changes: Any) -> "Instance":
        """A copy with other arguments. A budget that was given as a ratio stays that ratio."""
        arguments = self._arguments()
        if changes.keys() & {"budget", "budget_ratio"}:
            arguments |= {"budget": None, "budget_ratio": None}
        return _with(Instance(**arguments | changes), origin=self.origin, reading=self.reading, _enough=self._enough)

    def index(self, name: str) -> int:
        """The number of the facility with this name. Its case matters only where it tells two names apart."""
        if text(name, "name") in self.names:
            return self.names.index(name)
        alike = [i for i, own in enumerate(self.names) if own.strip().casefold() == name.strip().casefold()]
        if len(alike) != 1:
            raise unknown("facility", name, self.names)
        return alike[0]

    def _move(self, move: Sequence[str]) -> tuple[int, int]:
        """A pair of names, or one text such as "Porto>Leeds"."""
        if isinstance(move, str):
            gaps = re.finditer(r"->|[>→=:,]| to ", move)
            pairs = [(move[: gap.start()].strip(), move[gap.end() :].strip()) for gap in gaps]
            move = max(pairs, key=lambda pair: sum(name in self.names for name in pair), default=move)
        if not isinstance(move, list | tuple) or len(move) != 2 or self.index(move[0]) == self.index(move[1]):
            raise InputError(f'expected two facilities, as in "Porto>Leeds", found {shown(move)}.')
        return self.index(move[0]), self.index(move[1])

    def _arguments(self) -> dict[str, Any]:
        """What rebuilds this instance."""
        data = {key: getattr(self, key) for key in ("name", "names", *COLUMNS, "transfer")}
        return data | stated_budget(self) | {"allowed": self.rules if self.has_rules else None} | additions(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Instance, **self._arguments()), (), {"_enough": self._enough}  # a copy is read-only too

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


def additions(instance: Instance) -> dict[str, Any]:
    """Its arguments that only format 3 has a place for."""
    used = (*instance.features, *["extra_cost"] * _is_used(instance.extra_cost))
    found = {key: getattr(instance, key) for key in used}
    found |= {"spread_over": instance.spread_over} if instance.spread_over != 1 else {}
    found |= {} if np.isnan(instance.latitude).all() else {key: getattr(instance, key) for key in PLACES[:2]}
    return found | ({} if instance._stated_distance is None else {"distance": instance._stated_distance})


def without_places(instance: Instance) -> Instance:
    """For programs that know formats 1 and 2. It drops only what changes no result."""
    idle = {key: None for key in additions(instance) if key in PLACES}
    idle |= {} if instance.features else {"extra_cost": None, "spread_over": 1}  # type: ignore[dict-item]
    return instance.replace(**idle) if additions(instance) else instance


def tolerance_of(instance: Instance) -> float:
    """At which two of its optima are equal."""
    return TOLERANCE_OF_AMOUNTS if instance.make_less else TOLERANCE


def enough_of(instance: Instance) -> float:
    return instance._enough


def with_enough(instance: Instance, output: float) -> Instance:
    """Output beyond this counts for nothing, so the optimum is the cheapest plan that has it."""
    return _with(instance, _enough=float(output))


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


def _rules(allowed: Any, names: tuple[str, ...]) -> Rules | None:
    if allowed is None:
        return None
    rules = allowed if isinstance(allowed, Rules) else rules_of(allowed, len(names))
    rules.check(names)
    return Rules(*map(frozen, rules)) if any(part.any() for part in rules) else None


def _for_moves(values: ArrayLike, field: str, names: tuple[str, ...]) -> FloatArray:
    return frozen(square(values, field, names, diagonal=0))


def _truth(value: object, place: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{place}: expected true or false, found {shown(value)}.")
    return bool(value)


def _is_used(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return bool(any(value.strides) and value.any())  # an absent table is one zero, seen n × n times
    return bool(value)


def _names(names: Sequence[str] | None, n: int) -> tuple[str, ...]:
    if not 1 <= n <= MAX_FACILITIES:
        raise InputError(f"facilities: there are {n:,}; an instance has 1 to {MAX_FACILITIES:,}.")
    if names is None:
        return tuple(f"F{i + 1}" for i in range(n))
    seen: dict[str, int] = {}
    for row, name in enumerate(entries(names, "names", n), start=1):
        if seen.setdefault(text(name, f"facility {row}, name"), row) != row:
            raise InputError(f"facility {row}, name: {shown(name)} is also the name of facility {seen[name]}.")
    return tuple(seen)
