"""Run each solver on each case and seed in this process, and measure it against the optimum. Nothing is stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from frp.bench.cases import Case
from frp.bench.optimum import solve_for_optimum
from frp.bench.outcome import Outcome, heading, judged, recorded
from frp.running.catalogue import Solver
from frp.running.observation import Trial
from frp.running.solve import attempt


@dataclass(frozen=True, kw_only=True)
class Study:
    cases: Sequence[Case]
    solvers: Sequence[Solver]
    seeds: int
    time_limit: float | None = None
    max_evals: int | None = None
    reference: Solver

    def run(self) -> Iterator[Outcome]:
        for case in self.cases:
            optimum = case.known or solve_for_optimum(case.instance, self.reference)
            for solver, seed in product(self.solvers, range(self.seeds)):
                trial = Trial(case.instance, seed, self.time_limit, self.max_evals)
                yield judged(
                    heading(case.instance), optimum, solver.label, seed, recorded(trial, attempt(solver, trial))
                )
