"""The next best sets of closures.

The sets other than the best one are divided into parts, and each part is solved. The best of those is the runner-up,
and its own part is divided in turn (Lawler's method).
"""

import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from frp.contract.result import Result, Status
from frp.planning.alternative import Alternative
from frp.planning.cheapest import KeepingResult, Solve
from frp.problem.counts import OpenCount
from frp.problem.instance import Instance
from frp.problem.plan import Plan, evaluate, stranded


def next_best(result: Result, count: int, solve: Solve, time_limit: float | None) -> list[Result]:
    """Each is `optimal` if it is proven that no other set of closures, beside those before it, does better."""
    deadline = time.perf_counter() + (time_limit or math.inf)
    ranked, waiting, is_proven = list[Result](), list[Result](), result.status == "optimal"
    last = result
    while last.plan and len(ranked) < count:
        for part in _parts(last.instance, last.plan):
            if (left := deadline - time.perf_counter()) <= 0:
                return ranked if ranked or not waiting else [_as_a_plan_of(result, _best(result, waiting), False)]
            found = solve(part, None if time_limit is None else left)
            is_proven &= found.status in ("optimal", "infeasible")
            waiting += [found] if found.plan else []
        if not waiting:
            break
        last = _best(result, waiting)
        waiting = [other for other in waiting if other is not last]
        ranked.append(_as_a_plan_of(result, last, is_proven))
    return ranked


def _best(chosen: Result, results: list[Result]) -> Result:
    best, *others = results
    for other in others:
        best = other if Alternative(replace(chosen, plan=best.plan), other, False).is_better else best
    return best


def _as_a_plan_of(chosen: Result, found: Result, is_proven: bool) -> Result:
    """Without the rules that marked out its part."""
    assert found.plan
    instance = chosen.instance.with_budget(found.plan.cost) if isinstance(chosen, KeepingResult) else chosen.instance
    plan = evaluate(instance, found.plan)
    status: Status = "optimal" if is_proven else "feasible"
    return replace(found, instance=instance, plan=plan, status=status, bound=None, cost_bound=None)


def _parts(instance: Instance, plan: Plan) -> Iterator[Instance]:
    """Together they have each set of open facilities but the plan's, once."""
    kept, closed, rules = np.flatnonzero(plan.x).tolist(), np.flatnonzero(1 - plan.x).tolist(), instance.rules
    if instance.features:  # with counts, two parts are enough
        yield instance.replace(open_counts=[*instance.open_counts, OpenCount("kept", tuple(kept), 0, len(kept) - 1)])
        if closed:
            more = (
                OpenCount("kept", tuple(kept), len(kept), len(kept)),
                OpenCount("more", tuple(closed), 1, len(closed)),
            )
            yield instance.replace(open_counts=[*instance.open_counts, *more])
        return
    for i in (i for i in (*closed, *kept) if not (rules.must_stay_open[i] or rules.must_close[i])):
        if not len(stranded(part := instance.replace(allowed=rules.with_decision(i, is_open=not plan.x[i])))):
            yield part
        rules = rules.with_decision(i, is_open=bool(plan.x[i]))
