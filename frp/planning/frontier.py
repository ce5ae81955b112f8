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
    lowest_asked: float = 0.0
    """The workbook and the picture stop at this budget."""

    @property
    def shown(self) -> list[Result]:
        return [
            point for point in self.points if point is self.top or at_most(self.lowest_asked, point.instance.budget)
        ]

    @property
    def keeps_everything(self) -> bool:
        return bool(self.top.plan and same(self.top.plan.ofv, float(self.top.instance.output.sum())))


def frontier(
    instance: Instance, budgets: Sequence[Instance], cheapest: Cheapest, solve: Callable[[Instance], Result]
) -> Frontier:
    """`budgets` are the instance with each budget."""
    unlimited = _with_plan(solve(instance.with_budget(cost_ceiling(instance))), cheapest.plan)
    lowest = instance.with_budget(cheapest.plan.cost)
    solved = _from_the_largest_down(unlimited, [*budgets, lowest], solve)
    plans = [cheapest.plan, *(result.plan for result in solved if result.plan)]
    unlimited, *points = (_with_plan(result, *plans) for result in solved)
    assert unlimited.plan
    top = _moved(unlimited, instance.with_budget(unlimited.plan.cost))
    bottom = next(point for point in points if point.instance is lowest)
    asked = [point for point in points if point is not bottom]
    top, asked = _in_place_of_its_twin(top, asked)
    bottom, asked = _in_place_of_its_twin(bottom, asked)
    ordered = sorted([*asked, top, bottom], key=lambda point: -point.instance.budget)
    return Frontier(ordered, top, bottom, cheapest.is_proven)


def _from_the_largest_down(
    unlimited: Result, budgets: Sequence[Instance], solve: Callable[[Instance], Result]
) -> list[Result]:
    """A proven plan serves each smaller budget that it fits, and a proof that none fits serves them all."""
    solved = [unlimited]
    for case in sorted(budgets, key=lambda case: -case.budget):
        last = solved[-1]
        still_fits = last.status == "optimal" and last.plan and at_most(last.plan.cost, case.budget)
        solved.append(_moved(last, case) if still_fits or last.status == "infeasible" else solve(case))
    return solved


def _in_place_of_its_twin(end: Result, asked: list[Result]) -> tuple[Result, list[Result]]:
    """An end whose budget was also asked for comes only once. Returns the end, and the other points."""
    for twin in asked:
        if same(twin.instance.budget, end.instance.budget):
            return _moved(end, twin.instance), [point for point in asked if point is not twin]
    return end, asked


def _moved(result: Result, instance: Instance) -> Result:
    return replace(result, instance=instance, plan=result.plan and evaluate(instance, result.plan))


def _with_plan(result: Result, *plans: Plan) -> Result:
    """Where there is no proof, a plan from another budget may be better."""
    if result.status in ("optimal", "infeasible"):
        return result
    for other in plans:
        plan = evaluate(result.instance, other)
        if plan.feasible and plan.better_than(result.plan):
            result = replace(result, status="feasible", plan=plan)
    return result
