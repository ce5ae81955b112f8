"""A few solvers on a few cases, measured against the optimum. Unlike a campaign, it stores nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from frp.bench.cases import Case
from frp.bench.gaps import judged
from frp.bench.optimum import Optimum, solve_for_optimum
from frp.bench.record import Record, recorded
from frp.running.lookup.catalogue import Solver
from frp.running.observation import Job
from frp.running.solve import perform


@dataclass(frozen=True, kw_only=True)
class Comparison:
    cases: Sequence[Case]
    seeds: int
    time_limit: float | None = None
    max_evals: int | None = None
    reference: Solver

    @cached_property
    def jobs(self) -> list[tuple[Job, Optimum]]:
        optima = [case.known or solve_for_optimum(case.instance, self.reference) for case in self.cases]
        return [
            (Job(case.instance, seed, self.time_limit, self.max_evals), optimum)
            for case, optimum in zip(self.cases, optima, strict=True)
            for seed in range(self.seeds)
        ]

    def run(self, solver: Solver) -> Iterator[Record]:
        """In this process."""
        for job, optimum in self.jobs:
            yield judged(recorded(job, perform(solver, job)), optimum)
