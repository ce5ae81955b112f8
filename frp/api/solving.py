"""What a planner's questions share: calling a solver, and finding out why no plan fits."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from frp.contract.result import Result
from frp.planning.cheapest import KeepingResult, cheapest_keeping, cheapest_plan
from frp.planning.conflict import conflicts
from frp.problem.instance import Instance, with_enough
from frp.problem.numbers import number
from frp.problem.plan import Plan, choice_of, cost_ceiling, stranded
from frp.report.planning.plan import none_fits
from frp.report.planning.rules import why_none_exists, why_none_fits, why_stranded
from frp.running.lookup.catalogue import Function, find, is_built_in
from frp.running.observation import Job, Observation
from frp.running.scoring import accepted
from frp.running.solve import perform, solve, supervised
from frp.solvers.auto import auto
from frp.solvers.branch_and_bound import branch_and_bound
from frp.solvers.brute_force import brute_force
from frp.solvers.fast import fast

CAUSES_SECONDS = 10.0


@dataclass(frozen=True)
class Solving:
    """A solver with its seed and its limits, for a question that may take several solves."""

    solver: str | Function
    seed: int
    time_limit: float | None
    max_evals: int | None

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            number(self.time_limit, "time limit", zero=False)

    def observe(self, instance: Instance, seconds: float | None, start: Plan | None = None) -> tuple[Job, Observation]:
        """A user's solver that is given by name is held to a time limit: it runs in a child process."""
        job = Job(instance, self.seed, seconds, self.max_evals, choice_of(start) if start else None)
        if isinstance(self.solver, str) and self.time_limit is not None and not is_built_in(self.solver):
            return job, supervised(self.solver, job)
        return job, perform(find(self.solver), job)

    def solve(self, instance: Instance, seconds: float | None) -> Result:
        return accepted(*self.observe(instance, seconds))

    def again(self, result: Result, instance: Instance, seconds: float | None) -> Result:
        """The same question, of another instance."""
        if not isinstance(result, KeepingResult):
            return self.solve(instance, seconds)
        *_, last = self.keeping(instance, result.keep_output, seconds)
        return last

    def keeping(self, instance: Instance, share: float, seconds: float | None) -> Iterator[KeepingResult]:
        is_ours = isinstance(self.solver, str) and is_built_in(self.solver)
        at_once = is_ours and find(self.solver).function in (auto, branch_and_bound, brute_force, fast)
        return cheapest_keeping(instance, share, self.solve, seconds, at_once=at_once)


def causes(result: Result, time_limit: float | None) -> str:
    """Why there is no plan, where that is known."""
    instance = result.instance
    if len(stranded(instance)):
        return why_stranded(instance)
    if result.status != "infeasible":
        return ""
    with suppress(KeyboardInterrupt):
        seconds = max(min(CAUSES_SECONDS, time_limit - result.seconds), 0.1) if time_limit else CAUSES_SECONDS
        if (cause := why_never_a_plan(instance, seconds / 2)) or isinstance(result, KeepingResult):
            return cause
        if not (instance.has_rules or instance.open_counts):
            return none_fits(instance, cheapest_plan(instance, seconds))
        cheapest, rules = cheapest_plan(instance, seconds / 2), conflicts(instance, seconds / 2)
        return f"{none_fits(instance, cheapest)}\n{why_none_fits(rules)}"
    return ""


def why_never_a_plan(instance: Instance, seconds: float = CAUSES_SECONDS) -> str:
    """Nothing, unless it is proven that the rules leave no plan at any budget."""
    if len(stranded(instance)):
        return why_stranded(instance)
    unlimited = instance.with_budget(cost_ceiling(instance))
    if instance.open_counts and solve(with_enough(unlimited, 0), time_limit=seconds).status == "infeasible":
        return why_none_exists(conflicts(unlimited, seconds))
    return ""
