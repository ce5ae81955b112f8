"""The least that a plan costs: any plan, or one that keeps a given output."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from frp.contract.result import Result, Status
from frp.problem.instance import Instance, with_enough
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


@dataclass(frozen=True, kw_only=True)
class KeepingResult(Result):
    """The answer to "what is the least that keeps this share of today's output?".

    Its budget is its plan's cost, and it is `optimal` only if no cheaper plan keeps the share. None keeps it for less
    than its `cost_bound`.
    """

    keep_output: float
    unlimited: Result = field(repr=False)
    """With no limit on the budget."""

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"keep_output": self.keep_output}


def cheapest_plan(instance: Instance, time_limit: float) -> Cheapest | None:
    """Whatever the budget. No facility may be stranded. None if the open counts leave no plan, or none is found."""
    case = with_enough(instance.with_budget(cost_ceiling(instance)), 0)
    found = solve(case, time_limit=time_limit, start=None if instance.features else a_cheap_plan(instance))
    return Cheapest(evaluate(instance, found.plan), found.status == "optimal") if found.plan else None


def a_cheap_plan(instance: Instance) -> Plan:
    """Found with no search. Mostly the cheapest plan is one site for all, beside any that must stay open."""
    if instance.has_rules:
        cheap_sites = instance.fixed_cost.argsort()[:SITES_TRIED]
        assignments = [widest(instance), *(_around(instance, site) for site in cheap_sites)]
    else:
        assignments = [np.full(instance.n, site) for site in range(instance.n)]
    return min((evaluate(instance, assignment) for assignment in assignments), key=lambda plan: plan.cost)


def _around(instance: Instance, site: int) -> IntArray:
    """Keep this site open, and only those others that the rules need. The rest go where they cost least."""
    choices, everyone = usable(instance), np.arange(instance.n)
    is_open = ((everyone == site) | instance.rules.must_stay_open) & choices.diagonal()
    for i in everyone:
        has_a_target = (choices[i] & is_open).any()
        if not has_a_target:
            is_open[np.where(choices[i], instance.fixed_cost, np.inf).argmin()] = True
    cost = np.where(choices & is_open, instance.transfer * instance.variable_cost, np.inf)
    return np.where(is_open, everyone, cost.argmin(axis=1))


def cheapest_keeping(
    instance: Instance, share: float, solve: Solve, time_limit: float | None, *, at_once: bool = False
) -> Iterator[KeepingResult]:
    """The best answer so far, each time that it changes. The instance's own budget plays no part.

    A solver that knows of `with_enough` is asked `at_once`. Any other is given ever lower budgets.
    """
    results: list[Result] = []

    def solve_and_note(case: Instance, seconds: float | None) -> Result:
        results.append(solve(case, seconds))
        return results[-1]

    def answer(result: Result, plan: Plan | None, status: Status, cost_bound: float | None = None) -> KeepingResult:
        case = instance.with_budget(plan.cost if plan else unlimited.instance.budget)
        result = replace(
            result,
            instance=case,
            plan=plan and evaluate(case, plan),
            status=status,
            bound=plan.ofv if plan and status == "optimal" and result is not unlimited else None,
            cost_bound=plan.cost if plan and status == "optimal" else cost_bound,
            seconds=sum(r.seconds for r in results),
            evaluations=sum(r.evaluations for r in results),
        )
        return KeepingResult(**vars(result), keep_output=share, unlimited=unlimited)

    floor, at_once = share * float(instance.output.sum()), at_once or bool(instance.features)
    if at_once:
        unlimited = solve_and_note(with_enough(instance.with_budget(cost_ceiling(instance)), floor), time_limit)
    else:
        unlimited = _with_any_budget(instance, floor, solve_and_note, time_limit)
    if not (first := _plan_that_keeps(unlimited, floor)):
        yield answer(unlimited, None, "infeasible" if _rules_out(unlimited, floor) else "unknown")
        return
    if time_limit:
        time_limit = max(time_limit - sum(result.seconds for result in results), time_limit / 4)
    if not at_once:
        for plan, is_cheapest in _descent(first, floor, solve_and_note, time_limit):
            source = next(result for result in reversed(results) if result.plan and result.plan.cost == plan.cost)
            yield answer(source, plan, "optimal" if is_cheapest and source.status == "optimal" else "feasible")
        return
    yield (found := answer(unlimited, first, unlimited.status, unlimited.cost_bound))
    if found.status == "optimal" and not instance.features:  # of plans that cost the same, the one that keeps most
        most = solve_and_note(found.instance, time_limit)
        if most.plan and most.status == "optimal" and not (found.plan and found.plan.better_than(most.plan)):
            yield answer(most, most.plan, "optimal")


def _with_any_budget(instance: Instance, floor: float, solve: Solve, time_limit: float | None) -> Result:
    """It gets a quarter of the time and then, if that doesn't tell whether any plan reaches the floor, a half."""
    case = instance.with_budget(cost_ceiling(instance))
    if time_limit is None:
        return solve(case, None)
    result = solve(case, time_limit / 4)
    return result if _plan_that_keeps(result, floor) or _rules_out(result, floor) else solve(case, time_limit / 2)


def _descent(best: Plan, floor: float, solve: Solve, time_limit: float | None) -> Iterator[Cheapest]:
    """Try a budget just below the best plan's cost, and one halfway down, in turns. The first kind gives the proof."""
    instance, seconds_left = best.instance, math.inf if time_limit is None else time_limit
    seconds_a_step = seconds_left / STEPS
    too_low = 0.0  # the last budget at which no plan was found
    is_just_below = True
    yield Cheapest(best, is_proven=best.cost == 0)
    while best.cost > 0 and seconds_left > 0:
        is_last = too_low >= best.cost * (1 - NARROW)
        is_just_below |= is_last
        budget = best.cost * (1 - 2 * TOLERANCE) if is_just_below else (too_low + best.cost) / 2
        seconds = seconds_left if is_last else min(seconds_left, seconds_a_step)
        result = solve(instance.with_budget(budget), None if time_limit is None else seconds)
        seconds_left -= result.seconds
        plan = _plan_that_keeps(result, floor)
        if plan and plan.cost < best.cost:
            best = evaluate(instance, plan)
            if too_low >= best.cost:  # that solve was cut short, and had given up too soon
                too_low = 0.0
            yield Cheapest(best, is_proven=best.cost == 0)
        elif is_just_below and _rules_out(result, floor):
            yield Cheapest(best, is_proven=True)
            return
        elif is_last:
            return
        else:
            too_low = budget
        is_just_below = not is_just_below


def _plan_that_keeps(result: Result, floor: float) -> Plan | None:
    return result.plan if result.plan and at_most(floor, result.plan.ofv) else None


def _rules_out(result: Result, floor: float) -> bool:
    """It proves that no plan within its budget reaches the floor."""
    return result.status == "infeasible" or (result.bound is not None and not at_most(floor, result.bound))
