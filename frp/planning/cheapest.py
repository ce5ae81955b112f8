"""The least that a plan costs: any plan, or one that keeps a given output."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from frp.contract.result import Result
from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE, IntArray, at_most
from frp.problem.plan import Plan, cost_ceiling, evaluate, usable, widest
from frp.running.solve import solve

Solve = Callable[[Instance, float | None], Result]
"""Within so many seconds, or with no time limit."""
NARROW, STEPS = 1e-4, 24
"""Budgets are halved until they are this close, which takes about so many solves."""
SITES_TRIED = 30


class Cheapest(NamedTuple):
    plan: Plan
    is_proven: bool


@dataclass(frozen=True)
class Goal:
    """The answer to "what is the least that keeps this share of today's output?"."""

    share: float
    result: Result
    """Its budget is its plan's cost. It is `optimal` only if no cheaper plan keeps the share."""
    most: Result
    """With no limit on the budget."""

    @property
    def floor(self) -> float:
        return self.share * float(self.result.instance.output.sum())


def cheapest_plan(instance: Instance, time_limit: float) -> Cheapest:
    """Whatever the budget. The rules must leave some plan."""
    *_, last = _descent(a_cheap_plan(instance), 0.0, lambda case, seconds: solve(case, time_limit=seconds), time_limit)
    return last


def a_cheap_plan(instance: Instance) -> Plan:
    """Found with no search. Mostly the cheapest plan is one site for all, beside any that must stay open."""
    if instance.has_rules:
        assignments = [
            widest(instance),
            *(_around(instance, site) for site in instance.fixed_cost.argsort()[:SITES_TRIED]),
        ]
    else:
        assignments = [np.full(instance.n, site) for site in range(instance.n)]
    return min((evaluate(instance, assignment) for assignment in assignments), key=lambda plan: plan.cost)


def _around(instance: Instance, site: int) -> IntArray:
    choices, everyone = usable(instance), np.arange(instance.n)
    is_open = ((everyone == site) | instance._rules.must_stay_open) & choices.diagonal()
    for i in everyone:
        if not (choices[i] & is_open).any():
            is_open[np.where(choices[i], instance.fixed_cost, np.inf).argmin()] = True
    cost = np.where(choices & is_open, instance.transfer * instance.variable_cost, np.inf)
    return np.where(is_open, everyone, cost.argmin(axis=1))


def cheapest_keeping(instance: Instance, share: float, solve: Solve, time_limit: float | None) -> Iterator[Goal]:
    """The best answer so far, each time that it changes. The instance's own budget plays no part."""
    results: list[Result] = []

    def noted(case: Instance, seconds: float | None) -> Result:
        results.append(solve(case, seconds))
        return results[-1]

    def answer(result: Result) -> Goal:
        seconds, evaluations = sum(r.seconds for r in results), sum(r.evaluations for r in results)
        return Goal(share, replace(result, seconds=seconds, evaluations=evaluations), most)

    floor = share * float(instance.output.sum())
    most = noted(instance.with_budget(cost_ceiling(instance)), time_limit and time_limit / 4)
    if not (most.plan and at_most(floor, most.plan.ofv)):
        most = most if _rules_out(most, floor) or not time_limit else noted(most.instance, time_limit / 2)
    if not (most.plan and at_most(floor, most.plan.ofv)):
        yield answer(
            replace(most, status="infeasible" if _rules_out(most, floor) else "unknown", plan=None, bound=None)
        )
        return
    left = time_limit and max(time_limit - sum(result.seconds for result in results), time_limit / 4)
    for plan, is_proven in _descent(most.plan, floor, noted, left):
        source = next(result for result in results[::-1] if result.plan and result.plan.cost == plan.cost)
        case = instance.with_budget(plan.cost)
        is_optimal = is_proven and source.status == "optimal"
        yield answer(
            replace(source, instance=case, plan=evaluate(case, plan), status="optimal" if is_optimal else "feasible")
        )


def _descent(best: Plan, floor: float, solve: Solve, time_limit: float | None) -> Iterator[Cheapest]:
    """Try a budget just below the best plan's cost, and one halfway down, in turns. The first kind gives the proof."""
    instance, left, low, is_just_below = best.instance, math.inf if time_limit is None else time_limit, 0.0, True
    yield Cheapest(best, best.cost == 0)
    while best.cost > 0 and left > 0:
        is_last = low >= best.cost * (1 - NARROW)
        is_just_below |= is_last
        budget = best.cost * (1 - 2 * TOLERANCE) if is_just_below else (low + best.cost) / 2
        result = solve(
            instance.with_budget(budget), time_limit and (left if is_last else min(left, time_limit / STEPS))
        )
        left -= result.seconds
        if result.plan and at_most(floor, result.plan.ofv) and result.plan.cost < best.cost:
            best = evaluate(instance, result.plan)
            low *= low < best.cost  # or a solve that was cut short had given up too soon
            yield Cheapest(best, best.cost == 0)
        elif is_just_below and _rules_out(result, floor):
            yield Cheapest(best, True)
            return
        elif is_last:
            return
        else:
            low = budget
        is_just_below = not is_just_below


def _rules_out(result: Result, floor: float) -> bool:
    return result.status == "infeasible" or (result.bound is not None and not at_most(floor, result.bound))
