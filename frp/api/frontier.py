"""`frp.frontier`: what each cut of the budget costs in output."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING, Any

from frp.api.arguments import entries, seconds_or
from frp.api.solving import why_never_a_plan
from frp.contract.result import Result
from frp.planning import frontier as sweep
from frp.planning.cheapest import cheapest_plan
from frp.problem.errors import InputError, SolverError
from frp.problem.instance import Instance, as_read, checked_instance
from frp.problem.numbers import at_most, number
from frp.report.planning.frontier import describe_frontier, records
from frp.report.progress import progress_bar
from frp.running.solve import solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SECONDS, STEP, MOST_BUDGETS = 10.0, 0.05, 1000
USUAL_LOWEST = 0.5
"""Of today's cost. Nobody asks about less, unless they say so."""


class Frontier:
    """The best plan at each budget. It prints as `frp frontier` does."""

    def __init__(self, found: sweep.Frontier) -> None:
        self._found = found
        self.points: Sequence[Result] = found.points
        """From the largest budget down. Each one's `instance` has its budget."""

    def __iter__(self) -> Iterator[Result]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def to_dict(self) -> dict[str, Any]:
        """What `frp frontier --json` prints."""
        return {"format": 1, "points": records(self._found)} | as_read(self._found.top.instance)

    def figure(self) -> "Figure":
        from frp.report.planning.frontier_picture import frontier_figure

        return frontier_figure(self._found)

    def __repr__(self) -> str:
        return describe_frontier(self._found)


def frontier(
    instance: Instance,
    solver: str | Callable[..., Any] = "auto",
    *,
    budget: Iterable[float] | None = None,
    budget_ratio: Iterable[float] | None = None,
    time_limit: float | None = None,
    max_evals: int | None = None,
    seed: int = 0,
) -> Frontier:
    """At the budgets or the ratios that are given, or else at each 5% of today's cost that has a plan.

    Two points are added: the cheapest budget that keeps the most, and the smallest that has any plan. The limits are
    for each budget, and with none it gets 10 s.
    """
    checked_instance(instance)
    if budget is not None and budget_ratio is not None:
        raise InputError("give budget or budget_ratio, not both.")
    if cause := why_never_a_plan(instance):
        raise InputError(cause)
    seconds = None if time_limit is None else number(time_limit, "time limit", zero=False)
    limits: dict[str, Any] = {"time_limit": seconds_or(SECONDS, seconds, max_evals), "max_evals": max_evals}
    budgets, ratios = entries(budget, "budget"), entries(budget_ratio, "budget_ratio")
    is_default = not (budgets or ratios)
    asked = [
        *map(instance.with_budget, budgets),
        *map(instance.with_budget_ratio, ratios_between(0, 1, STEP) if is_default else ratios),
    ]
    return swept(
        instance, asked, lambda case: solve(case, solver, seed=seed, **limits), seconds, only_with_plans=is_default
    )


def swept(
    instance: Instance,
    budgets: list[Instance],
    solve_one: Callable[[Instance], Result],
    time_limit: float | None,
    *,
    only_with_plans: bool,
) -> Frontier:
    cheapest, steps = cheapest_plan(instance, time_limit or SECONDS), count()
    if cheapest is None:
        raise SolverError("no plan that keeps the open counts was found in the time. Give a longer --time-limit.")
    budgets = [case for case in budgets if not (only_with_plans and at_most(case.budget, cheapest.plan.cost))]
    with progress_bar(len(budgets) + 2, transient=True) as show:

        def shown_and_solved(case: Instance) -> Result:
            show(next(steps), None)
            return solve_one(case)

        found = sweep.frontier(instance, budgets, cheapest, shown_and_solved)
    lowest = USUAL_LOWEST * instance.current_cost if only_with_plans else min(case.budget for case in budgets)
    return Frontier(replace(found, lowest_asked=lowest))


def ratios_between(least: float, most: float, step: float) -> list[float]:
    span = (number(most, "--to") - number(least, "--from", most=most)) / number(step, "--step", zero=False)
    if span > MOST_BUDGETS:
        raise InputError(f"--step: {step:g} gives more than {MOST_BUDGETS:,} budgets.")
    return [max(round(most - k * step, 12), 0.0) for k in range(math.floor(span + 1e-9) + 1)]
