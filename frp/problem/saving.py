"""Where a plan's cost and its saving come from."""

from typing import Any, NamedTuple

import numpy as np

from frp.problem.numbers import TOLERANCE, FloatArray, at_most
from frp.problem.plan import Plan, evaluate, usable


class Saving(NamedTuple):
    """Against today, in each period. A part that costs money is negative, and the first six add up to `total`."""

    fixed_costs: float
    output_not_made: float
    """At what it costs to make today."""
    work_moved: float
    """To facilities where a unit is cheaper, or dearer."""
    freight: float
    extra_capacity: float
    closing_costs: float
    """The part of them that falls on one period."""
    total: float
    one_off: float
    """The closing costs in full."""
    payback: float | None
    """How many periods the other five parts take to cover them. None if they never do."""


def saving_of(plan: Plan) -> Saving:
    instance, is_closed, unit_cost = plan.instance, plan.x == 0, plan.instance.variable_cost
    made = _made(plan)
    parts: list[Any] = [
        instance.fixed_cost @ is_closed,
        unit_cost @ (instance.output - made.sum(axis=1)),
        unit_cost @ made.sum(axis=1) - unit_cost @ made.sum(axis=0),
        -(instance.freight * plan.sent).sum(),
        -instance.extra_cost @ plan.extra,
        -instance.closing_charge @ is_closed,
        instance.current_cost - plan.cost,
    ]
    noise = TOLERANCE / 1000 * instance.current_cost
    *running, closing, total = (float(part) if abs(part) > noise else 0.0 for part in parts)
    one_off = float(instance.closing_cost @ is_closed)
    payback = one_off / (total - closing) if total > closing else None if one_off else 0.0
    return Saving._make([*running, closing, total, one_off, payback])


def _made(plan: Plan) -> FloatArray:
    """[i, j]: how much of i's output is made at j. A full facility makes its own first, and a share of each other's."""
    arrives = plan.sent * plan.instance.transfer
    own = np.minimum(arrives.diagonal(), plan.production)
    np.fill_diagonal(arrives, 0)
    others = arrives.sum(axis=0)
    return np.asarray(arrives * (plan.production - own) / np.where(others > 0, others, 1) + np.diag(own))


def cost_at(plan: Plan) -> FloatArray:
    """Each facility's part of the cost. A closed one has its closing cost and its freight."""
    instance = plan.instance
    making = instance.variable_cost * plan.production + instance.extra_cost * plan.extra
    leaving = instance.closing_charge + (instance.freight * plan.sent).sum(axis=1)
    return np.where(plan.x, instance.fixed_cost, leaving) + making


class Waste(NamedTuple):
    """A closed facility, an open one that would make more of its output, and how much more."""

    source: int
    better: int
    output: float


def lost_on_purpose(plan: Plan) -> list[Waste]:
    """The moves that lose output only because making it would cost too much, the largest first.

    That is how a plan saves money when a facility may not make less (eq. 3).
    """
    instance, found = plan.instance, list[Waste]()
    room, choices = (instance.capacity - plan.production) * plan.x, usable(instance)
    for i in () if instance.make_less else np.flatnonzero(plan.x == 0).tolist():
        j, arrives = plan.assignment[i], instance.output[i] * instance.transfer[i]
        made = plan.production[j] - min(plan.supply[j] - arrives[j], instance.capacity[j])
        gains = np.where(choices[i] & (np.arange(instance.n) != j), np.minimum(arrives, room) - made, 0)
        k = int(gains.argmax())
        if not at_most(plan.ofv + gains[k], plan.ofv):
            other = evaluate(instance, np.where(np.arange(instance.n) == i, k, plan.assignment))
            found += [Waste(i, k, float(gains[k]))] * (not other.feasible)
    return sorted(found, key=lambda waste: -waste.output)
