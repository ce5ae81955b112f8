"""Which of a firm's rules leave no plan within its budget."""

import time
from collections.abc import Iterator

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
    deadline = time.perf_counter() + time_limit
    if _leave_no_plan(instance, no_rules(instance.n)):
        return []
    found, rest = list[Rules](), instance.rules
    while True:
        found.append(_fewest(instance, rest, deadline))
        rest = rest.without(found[-1])
        if time.perf_counter() >= deadline or not _leave_no_plan(instance, rest):
            return found


def _fewest(instance: Instance, rules: Rules, deadline: float) -> Rules:
    """Lift one rule after another, and put it back if a plan then fits."""
    for rule in _one_by_one(rules):
        if time.perf_counter() >= deadline:
            break
        if _leave_no_plan(instance, rules.without(rule)):
            rules = rules.without(rule)
    return rules


def _one_by_one(rules: Rules) -> Iterator[Rules]:
    n = len(rules.must_close)
    for kind in ("forbidden", "must_close", "must_stay_open"):
        marks = getattr(rules, kind)
        for i in range(n):
            if marks[i].any():
                only_its_own = np.zeros_like(marks)
                only_its_own[i] = marks[i]
                yield no_rules(n)._replace(**{kind: only_its_own})


def _leave_no_plan(instance: Instance, rules: Rules) -> bool:
    case = instance.replace(allowed=rules)
    return not a_cheap_plan(case).feasible and solve(case, time_limit=STEP_SECONDS).status == "infeasible"
