"""Which of a firm's rules leave no plan within its budget."""

import time

import numpy as np

from frp.planning.cheapest import a_cheap_plan
from frp.problem.instance import Instance
from frp.problem.rules import Rules, no_rules
from frp.running.solve import solve

STEP_SECONDS = 1.0


def conflicts(instance: Instance, time_limit: float) -> list[Rules]:
    """For an instance that is proven infeasible: sets of rules that each leave no plan, as small as time allows.

    There are none if no plan would fit without rules either. One facility's forbidden moves count as one rule.
    """
    deadline, rest, found = time.perf_counter() + time_limit, instance._rules, list[Rules]()
    if _leave_no_plan(instance, no_rules(instance.n)):
        return []
    while not found or (time.perf_counter() < deadline and _leave_no_plan(instance, rest)):
        found.append(_fewest(instance, rest, deadline))
        rest = Rules(*(stated & ~blamed for stated, blamed in zip(rest, found[-1], strict=True)))
    return found


def _fewest(instance: Instance, rules: Rules, deadline: float) -> Rules:
    """Lift one rule after another, and put it back if a plan then fits."""
    for kind in reversed(Rules._fields):
        for i in np.flatnonzero(getattr(rules, kind).reshape(instance.n, -1).any(axis=1)):
            fewer = getattr(rules, kind).copy()
            fewer[i] = False
            if time.perf_counter() < deadline and _leave_no_plan(instance, lifted := rules._replace(**{kind: fewer})):
                rules = lifted
    return rules


def _leave_no_plan(instance: Instance, rules: Rules) -> bool:
    case = instance._changed(allowed=rules)
    return not a_cheap_plan(case).feasible and solve(case, time_limit=STEP_SECONDS).status == "infeasible"
