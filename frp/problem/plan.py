"""A plan, and its evaluation by eqs. 1–13. Every figure that reaches a user is computed here."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from frp.problem.errors import InputError, shown
from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE, BoolArray, FloatArray, IntArray, at_most, same, whole_number
from frp.problem.violations import Violation, budget_violations, structure_violations


class AssignmentError(InputError):
    """What was given as an assignment is not n whole numbers from 0 to n − 1."""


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
        return self.instance.output * (1 - self.instance.transfer[np.arange(self.instance.n), self.assignment])

    @property
    def received(self) -> FloatArray:
        """What reaches each facility from others."""
        return _excess(self.supply, self.instance.output * self.x)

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


def evaluate(instance: Instance, assignment: "ArrayLike | Plan") -> Plan:
    """Score an assignment. One that breaks a rule is scored too, and is not `feasible`."""
    target = _indices(assignment.assignment if isinstance(assignment, Plan) else assignment, instance)
    source = np.arange(instance.n)
    is_open = target == source  # eqs. 5–11 hold by the way an assignment is written
    supply = np.bincount(target, instance.output * instance.transfer[source, target], instance.n)  # eq. 4
    production = np.minimum(supply, instance.capacity)  # eq. 3
    ofv = float(production @ is_open)  # eq. 1
    cost = float(instance.fixed_cost @ is_open + instance.variable_cost @ production)  # eq. 13
    has_open_targets = int(np.count_nonzero(is_open[target])) == instance.n
    feasible = has_open_targets and at_most(cost, instance.budget)  # eq. 2
    if instance.has_rules:
        feasible = feasible and bool(instance.allowed[source, target].all())
    for array in (target, supply, production):
        array.setflags(write=False)
    return Plan(instance, target, supply.astype(np.float64, copy=False), production, ofv, cost, feasible)


def violations(plan: Plan) -> list[Violation]:
    """Why a plan is not feasible; empty when it is."""
    of_structure = structure_violations(plan.instance, plan.x.astype(float), plan.y.astype(float))
    return [*of_structure, *budget_violations(plan.instance, plan.cost)]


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
    return float(min(instance.output.sum(), instance.capacity.sum()))


def cost_ceiling(instance: Instance) -> float:
    """No plan costs more than this."""
    dearest, all_full = instance.variable_cost.max() * instance.output.sum(), instance.variable_cost @ instance.capacity
    making = min(float(dearest), float(all_full))
    return float(instance.fixed_cost.sum() + making)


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
