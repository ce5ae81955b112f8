"""Why does this facility close, or stay open, and why does its work go there? What the best plan would be otherwise."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from frp.contract.result import Result
from frp.planning.alternative import Alternative
from frp.problem.instance import Instance
from frp.problem.numbers import at_most
from frp.problem.plan import Plan

Solve = Callable[[Instance], Result]


@dataclass(frozen=True)
class Elsewhere(Alternative):
    """The best plan in which all of a facility's work goes to this one."""

    target: int
    merits: tuple[str, ...]
    """Of "nearest" and "best rate", among the open facilities that it may move to."""


@dataclass(frozen=True)
class Reason(Alternative):
    """The best plan with the opposite decision. Where a rule made the decision, that rule is lifted."""

    facility: int
    elsewhere: tuple[Elsewhere, ...] = ()

    @property
    def name(self) -> str:
        return self.plan.instance.names[self.facility]

    @property
    def is_open(self) -> bool:
        return bool(self.plan.x[self.facility])


def reason(result: Result, facility: int, solve: Solve, to: Sequence[int] = ()) -> Reason:
    """`to` are more targets to try."""
    assert result.plan
    instance, plan, rules = result.instance, result.plan, result.instance.rules
    reversal = solve(instance.replace(allowed=rules.with_decision(facility, is_open=not plan.x[facility])))
    elsewhere = []
    for j, own in ({j: () for j in to if j != facility} | merits(plan, facility)).items():
        if j != plan.assignment[facility] or np.count_nonzero(plan.sent[facility]) > 1:
            is_forbidden = bool(rules.forbidden[facility, j])  # it has no rate, so that rule can't be lifted
            moved = instance.replace(allowed=rules.with_move(facility, j))
            impossible = replace(result, plan=None, status="infeasible", bound=None, cost_bound=None)
            other = impossible if is_forbidden else solve(moved)
            elsewhere.append(Elsewhere(result, other, bool(rules.must_stay_open[facility]), j, own))
    is_by_rule = bool(rules.must_stay_open[facility] or rules.must_close[facility])
    return Reason(result, reversal, is_by_rule, facility, tuple(elsewhere))


def merits(plan: Plan, i: int) -> dict[int, tuple[str, ...]]:
    """The open facilities that one would expect a closed one to move to. In a tie, its own target has the merit."""
    found: dict[int, tuple[str, ...]] = {}
    for merit, j in () if plan.x[i] else _leaders(plan, i):
        found[j] = (*found.get(j, ()), merit)
    return found


def _leaders(plan: Plan, i: int) -> Iterator[tuple[str, int]]:
    kept, target = np.flatnonzero(plan.x & plan.instance.allowed[i]), int(plan.assignment[i])
    distance = plan.instance.distance
    drawbacks = {} if distance is None else {"nearest": distance[i]}
    for merit, values in (drawbacks | {"best rate": 1 - plan.instance.transfer[i]}).items():
        best = int(kept[values[kept].argmin()])
        if np.ptp(values[kept]):
            yield merit, target if at_most(values[target], values[best]) else best


def closed_first(plan: Plan) -> list[int]:
    return [int(i) for i in plan.x.argsort(kind="stable")]
