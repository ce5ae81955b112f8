"""What `solve` and `why` share: calling a solver by its name, and finding out why no plan fits."""

import sys
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass

from frp.contract.result import Result
from frp.planning.cheapest import cheapest_plan
from frp.planning.conflict import conflicts
from frp.problem.instance import Instance
from frp.problem.plan import Plan, stranded
from frp.report.plan import none_fits
from frp.report.rules import why_none_fits, why_stranded
from frp.running.observation import Observation, Trial
from frp.running.scoring import accepted
from frp.running.solve import attempt_by_name

CAUSES_SECONDS = 10.0


@dataclass(frozen=True)
class Caller:
    solver: str
    seed: int
    time_limit: float | None
    max_evals: int | None

    def attempt(
        self, instance: Instance, seconds: float | None, start: Plan | None = None
    ) -> tuple[Trial, Observation]:
        trial = Trial(instance, self.seed, seconds, self.max_evals, start.assignment if start else None)
        with redirect_stdout(sys.stderr):  # what a user's solver prints is not the result
            return trial, attempt_by_name(self.solver, trial, hold_to_the_limit=self.time_limit is not None)

    def solve(self, instance: Instance, seconds: float | None) -> Result:
        return accepted(*self.attempt(instance, seconds))

    def seconds(self, default: float) -> float | None:
        return self.time_limit or (None if self.max_evals else default)


def causes(result: Result, time_limit: float | None) -> str:
    """Why there is no plan, where that is known."""
    instance = result.instance
    if len(stranded(instance)):
        return why_stranded(instance)
    if result.status == "infeasible":
        with suppress(KeyboardInterrupt):
            seconds = min(CAUSES_SECONDS, time_limit - result.seconds) if time_limit else CAUSES_SECONDS
            if not instance.has_rules:
                return none_fits(instance, cheapest_plan(instance, seconds))
            cheapest, rules = cheapest_plan(instance, seconds / 2), conflicts(instance, seconds / 2)
            return f"{none_fits(instance, cheapest)}\n{why_none_fits(instance, rules)}"
    return ""
