"""Run each solver on each case and seed in this process, and measure it against the optimum. Nothing is stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from frp.bench.cases import Case
from frp.bench.optimum import solve_for_optimum
from frp.bench.outcome import Outcome, Record, heading, judged, recorded
from frp.contract.errors import SolverError
from frp.contract.run import Run
from frp.problem.errors import InputError
from frp.running.catalogue import Solver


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
                yield judged(heading(case.instance), optimum, solver.label, seed, self._result(case, solver, seed))

    def _result(self, case: Case, solver: Solver, seed: int) -> Record | str:
        seconds = solver.time_limit(self.time_limit, self.max_evals)
        try:
            return recorded(
                solver, case.instance, Run(case.instance, time_limit=seconds, max_evals=self.max_evals, seed=seed)
            )
        except (SolverError, InputError) as error:
            return str(error)
