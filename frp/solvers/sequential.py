"""Sequential improvement, reconstructed from the paper's one line on it."""

from collections.abc import Iterator

import numpy as np

from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.problem.numbers import IntArray
from frp.problem.plan import Plan


def sequential(instance: Instance, run: Run) -> Plan | None:
    """From the all-open plan, make the best single change until none helps."""
    run.keep_going()
    current = run.offer(run.start or np.arange(instance.n))
    while True:
        best = current
        for assignment in _changes(current):
            if not run.keep_going():
                return run.best
            plan = run.offer(assignment)
            if plan.better_than(current) and (best is current or _is_preferred(plan, best, current)):
                best = plan
        if best is current:
            return run.best
        current = best


def _changes(plan: Plan) -> Iterator[IntArray]:
    """Reopen a facility, or send one elsewhere. An open one closes, and takes along all that it received."""
    for i in range(len(plan.assignment)):
        for j in {i, *np.flatnonzero(plan.x)} - {plan.assignment[i]}:
            assignment = np.where(plan.assignment == i, j, plan.assignment)
            assignment[i] = j
            yield assignment


def _is_preferred(plan: Plan, other: Plan, current: Plan) -> bool:
    """While both are over the budget: the one that loses less output for the money that it saves."""
    if plan.feasible or other.feasible:
        return plan.better_than(other)
    rates = [((current.ofv - p.ofv) / (current.cost - p.cost), p.cost) for p in (plan, other)]
    return rates[0] < rates[1]
