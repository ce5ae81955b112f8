"""Which of a firm's rules leave no plan within its budget."""

import time
from collections.abc import Sequence

import numpy as np

from frp.planning.cheapest import a_cheap_plan
from frp.problem.counts import OpenCount
from frp.problem.instance import Instance, with_enough
from frp.problem.rules import Rules
from frp.running.solve import solve

STEP_SECONDS = 1.0
Rule = tuple[str, int] | OpenCount
"""A field of `Rules` and a facility, whose forbidden moves count as one rule. Or a count."""


def conflicts(instance: Instance, time_limit: float) -> list[Instance]:
    """For an instance that is proven infeasible: copies whose rules each leave no plan, with as few as time allows.

    There are none if no plan would fit without rules either.
    """
    deadline = time.perf_counter() + time_limit
    if _leave_no_plan(instance, []):
        return []
    kinds = ("forbidden", "must_close", "must_stay_open")
    rest: list[Rule] = [
        (kind, i) for kind in kinds for i in range(instance.n) if getattr(instance.rules, kind)[i].any()
    ]
    found, rest = [], [*rest, *instance.open_counts]
    while True:
        found.append(_with_only(instance, fewest := _fewest(instance, rest, deadline)))
        rest = [rule for rule in rest if rule not in fewest]
        if time.perf_counter() >= deadline or not _leave_no_plan(instance, rest):
            return found


def _fewest(instance: Instance, rules: Sequence[Rule], deadline: float) -> Sequence[Rule]:
    """Lift one rule after another, and put it back if a plan then fits."""
    for rule in [*rules]:
        if time.perf_counter() >= deadline:
            break
        if _leave_no_plan(instance, others := [other for other in rules if other is not rule]):
            rules = others
    return rules


def _with_only(instance: Instance, rules: Sequence[Rule]) -> Instance:
    kept = Rules(*(np.zeros(marks.shape, bool) for marks in instance.rules))
    for kind, i in (rule for rule in rules if not isinstance(rule, OpenCount)):
        getattr(kept, kind)[i] = getattr(instance.rules, kind)[i]
    return instance.replace(allowed=kept, open_counts=[rule for rule in rules if isinstance(rule, OpenCount)])


def _leave_no_plan(instance: Instance, rules: Sequence[Rule]) -> bool:
    case = _with_only(instance, rules)
    case = with_enough(case, 0) if case.features else case
    return not a_cheap_plan(case).feasible and solve(case, time_limit=STEP_SECONDS).status == "infeasible"
