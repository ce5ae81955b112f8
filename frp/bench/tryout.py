"""A few solvers on a few cases, measured against the optimum. Unlike a campaign, it stores nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from frp.bench.cases import Case
from frp.bench.optimum import Optimum, solve_for_optimum
from frp.bench.outcome import Outcome, outcome_of
from frp.running.catalogue import Solver
from frp.running.observation import Trial
from frp.running.solve import attempt


@dataclass(frozen=True, kw_only=True)
class Tryout:
    cases: Sequence[Case]
    seeds: int
    time_limit: float | None = None
    max_evals: int | None = None
    reference: Solver

    @cached_property
    def trials(self) -> list[tuple[Trial, Optimum]]:
        optima = [case.known or solve_for_optimum(case.instance, self.reference) for case in self.cases]
        return [
            (Trial(case.instance, seed, self.time_limit, self.max_evals), optimum)
            for case, optimum in zip(self.cases, optima, strict=True)
            for seed in range(self.seeds)
        ]

    def run(self, solver: Solver) -> Iterator[Outcome]:
        """In this process."""
        for trial, optimum in self.trials:
            yield outcome_of(trial, attempt(solver, trial), optimum)
