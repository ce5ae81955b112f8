"""The best plan at each of a range of budgets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from frp.contract.result import Result
from frp.planning.cheapest import Cheapest
from frp.problem.instance import Instance
from frp.problem.numbers import at_most, same
from frp.problem.plan import Plan, cost_ceiling, evaluate


@dataclass(frozen=True)
class Frontier:
    points: list[Result]
    """From the largest budget down. The two below are among them."""
    top: Result
    """At the cheapest budget that keeps the most output."""
    bottom: Result
    """At the smallest budget that has any plan."""
    is_bottom_proven: bool

    @property
    def keeps_everything(self) -> bool:
        return bool(self.top.plan and same(self.top.plan.ofv, float(self.top.instance.output.sum())))


def frontier(
    instance: Instance, budgets: Sequence[Instance], cheapest: Cheapest, solve: Callable[[Instance], Result]
) -> Frontier:
    """`budgets` are the instance with each budget. A proven plan serves each smaller budget that it fits."""
    unlimited = _with_plan(solve(instance.with_budget(cost_ceiling(instance))), cheapest.plan)
    solved, lowest = [unlimited], instance.with_budget(cheapest.plan.cost)
    for case in sorted([*budgets, lowest], key=lambda case: -case.budget):
        last = solved[-1]
        is_settled = last.status == "optimal" and last.plan and at_most(last.plan.cost, case.budget)
        solved.append(_moved(last, case) if is_settled or last.status == "infeasible" else solve(case))
    plans = [cheapest.plan, *(result.plan for result in solved if result.plan)]
    unlimited, *points = (_with_plan(result, *plans) for result in solved)
    assert unlimited.plan
    top = _moved(unlimited, instance.with_budget(unlimited.plan.cost))
    bottom = next(point for point in points if point.instance is lowest)
    asked = [point for point in points if point is not bottom]
    ends = []
    for end in (top, bottom):  # an end that was asked for too comes once
        twin = next((point for point in asked if same(point.instance.budget, end.instance.budget)), None)
        asked = [point for point in asked if point is not twin]
        ends.append(_moved(end, twin.instance) if twin else end)
    ordered = sorted([*asked, *ends], key=lambda point: -point.instance.budget)
    return Frontier(ordered, ends[0], ends[1], cheapest.is_proven)


def _moved(result: Result, instance: Instance) -> Result:
    return replace(result, instance=instance, plan=result.plan and evaluate(instance, result.plan))


def _with_plan(result: Result, *plans: Plan) -> Result:
    """Where there is no proof, a plan from another budget may be better."""
    for plan in plans if result.status in ("feasible", "unknown") else ():
        if (plan := evaluate(result.instance, plan)).feasible and plan.better_than(result.plan):
            result = replace(result, status="feasible", plan=plan)
    return result
