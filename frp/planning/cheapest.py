"""The least that any plan costs."""

from typing import NamedTuple

import numpy as np

from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE
from frp.problem.plan import Plan, evaluate
from frp.running.solve import solve


class Cheapest(NamedTuple):
    plan: Plan
    is_proven: bool


def cheapest_plan(instance: Instance, time_limit: float) -> Cheapest:
    """Whatever the budget. It is mostly one site for all, and is proven once no plan fits a budget just below it."""
    best = min((evaluate(instance, np.full(instance.n, site)) for site in range(instance.n)), key=lambda p: p.cost)
    too_little, is_last = 0.0, True
    while best.cost > 0 and time_limit > 0:
        budget = best.cost * (1 - 2 * TOLERANCE) if is_last else (too_little + best.cost) / 2
        result = solve(instance.with_budget(budget), time_limit=time_limit)
        time_limit -= result.seconds
        if result.plan and result.plan.cost < best.cost:
            best = evaluate(instance, result.plan)
        elif result.status != "infeasible" or is_last:
            return Cheapest(best, result.status == "infeasible")
        else:
            too_little = budget
        is_last = not is_last
    return Cheapest(best, best.cost == 0)
