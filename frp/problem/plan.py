"""A plan, and its evaluation by eqs. 1–13 or the fuller model.

Every figure that reaches a user is computed here.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from frp.problem.arrays import MAX_VALUE, entries
from frp.problem.errors import InputError, shown
from frp.problem.instance import Instance, enough_of
from frp.problem.numbers import TOLERANCE, BoolArray, FloatArray, IntArray, at_most, number, same, whole_number
from frp.problem.violations import (
    Violation,
    amount_violations,
    budget_violations,
    count_violations,
    structure_violations,
)


class AssignmentError(InputError):
    """What was given as an assignment is not n whole numbers from 0 to n − 1."""


class Shipment(NamedTuple):
    """An assignment with its amounts, not yet scored."""

    assignment: IntArray
    sent: FloatArray


Choice = IntArray | Shipment
"""All that `evaluate` needs of a plan."""


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """An assignment with its score. `evaluate` makes one."""

    instance: Instance
    assignment: IntArray
    """The facility that makes i's output, counted from 0; i itself when i stays open."""
    supply: FloatArray
    production: FloatArray
    ofv: float
    cost: float
    feasible: bool
    """Every target is open, every choice is allowed, and the cost is within the budget."""
    _amounts: FloatArray | None = None

    @property
    def sent(self) -> FloatArray:
        """[i, j]: how much of i's output goes to j, before the loss. [j, j] is how much of its own j makes."""
        return _everything(self.instance, self.assignment) if self._amounts is None else self._amounts

    @property
    def violations(self) -> list[str]:
        """Each rule that it breaks, as a sentence. Empty for a feasible plan."""
        return [] if self.feasible else list(map(str, violations(self)))

    def __repr__(self) -> str:
        broken = "" if self.feasible else f", violations={self.violations!r}"
        fields = ", ".join(f"{key}={getattr(self, key)!r}" for key in ("assignment", "ofv", "cost", "feasible"))
        return f"Plan({fields}{broken})"

    @property
    def x(self) -> IntArray:
        """The paper's x (eq. 9): 1 where a facility stays open."""
        return np.asarray(self.assignment == np.arange(self.instance.n), np.int64)

    @property
    def y(self) -> IntArray:
        """The paper's y (eq. 10): 1 where the row's production moves to the column."""
        y = np.eye(self.instance.n, dtype=np.int64)[self.assignment]
        np.fill_diagonal(y, 0)
        return y

    @property
    def lost_in_move(self) -> FloatArray:
        """How much of each facility's output doesn't survive its move."""
        if self._amounts is not None:
            return np.asarray((self._amounts * (1 - self.instance.transfer)).sum(axis=1))
        return self.instance.output * (1 - self.instance.transfer[np.arange(self.instance.n), self.assignment])

    @property
    def received(self) -> FloatArray:
        """What reaches each facility from others."""
        return _excess(
            self.supply, self.instance.output * self.x if self._amounts is None else self._amounts.diagonal()
        )

    @property
    def given_up(self) -> FloatArray:
        """How much of each facility's output is neither made there nor sent."""
        return _excess(self.instance.output, self.sent.sum(axis=1))

    @property
    def extra(self) -> FloatArray:
        """What each facility makes above its capacity."""
        return _excess(self.production, self.instance.capacity)

    @property
    def over_capacity(self) -> FloatArray:
        """The supply that each facility has no room for."""
        return _excess(self.supply, self.production)

    def better_than(self, other: "Plan | None") -> bool:
        """More output, or the same for less. A feasible plan beats an infeasible one; of two such, the cheaper wins."""
        if other is None:
            return True
        if self.feasible != other.feasible:
            return self.feasible
        if self.feasible and not same(self.ofv, other.ofv):
            return self.ofv > other.ofv
        return not at_most(other.cost, self.cost)


def choice_of(plan: Plan) -> Choice:
    return plan.assignment if plan._amounts is None else Shipment(plan.assignment, plan._amounts)


def evaluate(instance: Instance, assignment: "ArrayLike | Plan | Shipment", sent: ArrayLike | None = None) -> Plan:
    """Score an assignment. One that breaks a rule is scored too, and is not `feasible`."""
    given = choice_of(assignment) if isinstance(assignment, Plan) else assignment
    if isinstance(given, Shipment):
        return evaluate(instance, given.assignment, given.sent if sent is None else sent)
    target, source = _indices(given, instance), np.arange(instance.n)
    supply: Any
    is_open = target == source  # eqs. 5–11 hold by the way an assignment is written
    if (amounts := _amounts(instance, target, sent)) is None:
        supply = np.bincount(target, instance.output * instance.transfer[source, target], instance.n)  # eq. 4
    else:
        supply = (amounts * instance.transfer).sum(axis=0)
        target = _to_the_largest(amounts, target) if instance.split else target
    production = supply if instance.make_less else np.minimum(supply, instance.capacity)  # eq. 3
    ofv = min(float(production @ is_open), enough_of(instance))  # eq. 1
    cost = float(instance.fixed_cost @ is_open + instance.variable_cost @ production)  # eq. 13
    feasible = int(np.count_nonzero(is_open[target])) == instance.n
    if instance.has_rules:
        feasible = feasible and bool(instance.allowed[source, target].all())
    if instance.features:
        moved = _everything(instance, target) if amounts is None else amounts
        cost += float(instance.closing_charge @ ~is_open + (instance.freight * moved).sum())
        cost += float(instance.extra_cost @ np.maximum(production - instance.capacity, 0))
        feasible = feasible and not count_violations(instance, is_open)
    if amounts is not None:
        amounts.setflags(write=False)
        feasible = feasible and not amount_violations(instance, target, amounts, production)
    for array in (target, supply, production):
        array.setflags(write=False)
    feasible = feasible and at_most(cost, instance.budget)  # eq. 2
    return Plan(instance, target, supply.astype(np.float64, copy=False), production, ofv, cost, feasible, amounts)


def violations(plan: Plan) -> list[Violation]:
    """Why a plan is not feasible; empty when it is."""
    return [*broken_rules(plan), *budget_violations(plan.instance, plan.cost)]


def broken_rules(plan: Plan) -> list[Violation]:
    """Whatever the budget."""
    instance, amounts = plan.instance, plan._amounts
    return [
        *structure_violations(instance, plan.x.astype(float), plan.y.astype(float)),
        *count_violations(instance, plan.x == 1),
        *(() if amounts is None else amount_violations(instance, plan.assignment, amounts, plan.production)),
    ]


def targets(plan: Plan, i: int) -> list[int]:
    """Where i's work is made, with the one that gets most first."""
    if plan._amounts is None:
        return [int(plan.assignment[i])]
    return sorted(np.flatnonzero(plan._amounts[i]).tolist(), key=lambda j: -plan.sent[i, j])


def usable(instance: Instance) -> BoolArray:
    """The allowed choices, without the moves to a facility that must close."""
    return instance.allowed & instance.allowed.diagonal()


def widest(instance: Instance) -> IntArray:
    """All stay open that may, and the rest go where they lose least. If this breaks the rules, every plan does."""
    assignment = np.arange(instance.n)
    if len(closing := np.flatnonzero(~instance.allowed.diagonal())):
        assignment[closing] = np.where(usable(instance)[closing], instance.transfer[closing], -1).argmax(axis=1)
    return assignment


def stranded(instance: Instance) -> IntArray:
    """The facilities that must close and have nowhere to go. With any, there is no plan at any budget."""
    return np.flatnonzero(~usable(instance).any(axis=1)) if instance.has_rules else np.zeros(0, np.int64)


def output_ceiling(instance: Instance) -> float:
    """A bound on OFV that needs no search: all of today's output, or all the capacity."""
    return float(min(instance.output.sum(), (instance.capacity + instance.extra_capacity).sum(), enough_of(instance)))


def cost_ceiling(instance: Instance) -> float:
    """No plan costs more than this."""
    dearest = instance.variable_cost.max() * instance.output.sum()
    making = min(float(dearest), float(instance.variable_cost @ (instance.capacity + instance.extra_capacity)))
    if instance.features:
        making += float(instance.extra_cost @ np.minimum(instance.extra_capacity, instance.output.sum()))
        making += float(instance.output @ (instance.freight * instance.allowed).max(axis=1))
    return float(np.maximum(instance.fixed_cost, instance.closing_charge).sum() + making)


def _everything(instance: Instance, target: IntArray) -> FloatArray:
    return np.asarray(instance.output[:, None] * np.eye(instance.n)[target])


def _amounts(instance: Instance, target: IntArray, sent: ArrayLike | None) -> FloatArray | None:
    """None where all output goes to its target, as in the paper. If none are given, all goes that there is room for."""
    if sent is not None:
        amounts = _matrix(sent, instance)
        is_all = not instance.make_less and np.allclose(amounts, _everything(instance, target), TOLERANCE, 0)
        return None if is_all else amounts
    if not instance.make_less:
        return None
    amounts, room = _everything(instance, target), instance.capacity + instance.extra_capacity
    own = np.minimum(amounts.diagonal(), room)
    np.fill_diagonal(amounts, 0)
    arriving = (amounts * instance.transfer).sum(axis=0)
    fitting = np.divide(room - own, arriving, out=np.ones(instance.n), where=arriving > room - own)
    return np.asarray(amounts * fitting + np.diag(own))


def _to_the_largest(sent: FloatArray, target: IntArray) -> IntArray:
    """Where work is split, a closed facility's target is the one that gets most."""
    source, moved = np.arange(len(target)), sent - np.diag(sent.diagonal())
    return np.where((target != source) & (moved.max(axis=1) > moved[source, target]), moved.argmax(axis=1), target)


def _matrix(sent: Any, instance: Instance) -> FloatArray:
    n, names = instance.n, instance.names
    is_an_array = isinstance(sent, np.ndarray) and sent.shape == (n, n) and sent.dtype.kind in "iuf"
    if is_an_array and sent.min() >= 0 and sent.max() <= MAX_VALUE:
        return np.array(sent, np.float64)
    try:
        rows = [entries(row, f"sent[{i}] ({names[i]})", n) for i, row in enumerate(entries(sent, "sent", n))]
        places = (f"sent[{i}][{j}] ({names[i]} to {names[j]})" for i in range(n) for j in range(n))
        return np.array([[number(value, next(places), most=MAX_VALUE) for value in row] for row in rows])
    except InputError as error:
        raise AssignmentError(str(error)) from None


def _excess(values: FloatArray, parts: FloatArray) -> FloatArray:
    return np.where(values * (1 - TOLERANCE) > parts, values - parts, 0.0)


def _indices(values: Any, instance: Instance) -> IntArray:
    n = instance.n
    if isinstance(values, np.ndarray):
        if values.shape == (n,) and values.dtype.kind in "iu":
            indices = values.astype(np.int64)
            if not np.count_nonzero(indices.view(np.uint64) >= n):  # without its sign, a negative one is too large
                return indices
        values = values.tolist()
    if not isinstance(values, list | tuple | range):
        raise AssignmentError(f"assignment: expected a list of {n} facility numbers, found {shown(values)}.")
    if len(values) != n:
        raise AssignmentError(f"assignment: expected {n} entries, one for each facility, found {len(values)}.")
    try:
        places = (f"assignment[{i}] ({name})" for i, name in enumerate(instance.names))
        return np.array([whole_number(value, next(places), most=n - 1) for value in values], dtype=np.int64)
    except InputError as error:
        raise AssignmentError(f"{error} Facilities are counted from 0 to {n - 1}.") from None
