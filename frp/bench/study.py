"""Run each solver on each case and seed, and measure it against the optimum."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, median

from frp.bench.cases import Case
from frp.bench.gaps import MISS, Gap, contradiction, gap
from frp.bench.optimum import Optimum, solve_for_optimum
from frp.problem.errors import InputError
from frp.solvers.catalogue import EXACT_SECONDS, Solver
from frp.solvers.door import call
from frp.solvers.errors import SolverError
from frp.solvers.result import Result
from frp.solvers.run import Run

HEURISTIC_SECONDS = 0.5


@dataclass(frozen=True)
class Outcome:
    case: Case
    optimum: Optimum
    solver: str
    seed: int
    result: Result | None
    """None when the solver crashed or contradicted the optimum. `failure` then says how."""
    gap: Gap = MISS
    failure: str | None = None


@dataclass(frozen=True, kw_only=True)
class Study:
    cases: Sequence[Case]
    solvers: Sequence[Solver]
    seeds: int
    time_limit: float | None = None
    max_evals: int | None = None
    reference: Solver
    reference_time_limit: float = EXACT_SECONDS

    def __post_init__(self) -> None:
        if not self.reference.is_exact:
            raise InputError(f"reference: {self.reference.label} proves nothing. Use an exact solver, such as cbc.")

    def seconds_of(self, solver: Solver) -> float | None:
        if self.time_limit is None and self.max_evals is None and not solver.is_exact:
            return HEURISTIC_SECONDS
        return solver.time_limit(self.time_limit, self.max_evals)

    @property
    def runs(self) -> int:
        return len(self.cases) * len(self.solvers) * self.seeds

    def run(self, starting: Callable[[Case, str], None] = lambda *_: None) -> Iterator[Outcome]:
        for case in self.cases:
            starting(case, "optimum")
            optimum = case.known or solve_for_optimum(case.instance, self.reference, self.reference_time_limit)
            for solver in self.solvers:
                starting(case, solver.label)
                for seed in range(self.seeds):
                    yield self._outcome(case, optimum, solver, seed)

    def _outcome(self, case: Case, optimum: Optimum, solver: Solver, seed: int) -> Outcome:
        run = Run(case.instance, time_limit=self.seconds_of(solver), max_evals=self.max_evals, seed=seed)
        try:
            result = call(solver, case.instance, run)
        except (SolverError, InputError) as error:
            return Outcome(case, optimum, solver.label, seed, None, failure=str(error))
        if cause := contradiction(result, optimum):
            return Outcome(case, optimum, solver.label, seed, None, failure=f"Failed verification: {cause}")
        return Outcome(case, optimum, solver.label, seed, result, gap(result, optimum))


@dataclass(frozen=True)
class Summary:
    """Of one or more runs. A failed run counts as a miss with an OFV gap of 1."""

    runs: int
    hits: int
    ofv_ties: int
    mean_ofv_gap: float
    worst_ofv_gap: float
    mean_cost_gap: float | None
    """Over the runs that tie on OFV."""
    proofs: int
    median_seconds: float | None
    all_proven: bool

    @property
    def hit_rate(self) -> float:
        return self.hits / self.runs


def summarise(outcomes: Sequence[Outcome]) -> Summary:
    gaps = [outcome.gap for outcome in outcomes]
    cost_gaps = [gap.cost for gap in gaps if gap.cost is not None]
    results = [outcome.result for outcome in outcomes if outcome.result]
    return Summary(
        runs=len(gaps),
        hits=sum(gap.hit for gap in gaps),
        ofv_ties=sum(gap.ofv == 0 for gap in gaps),
        mean_ofv_gap=fmean(gap.ofv for gap in gaps),
        worst_ofv_gap=max(gap.ofv for gap in gaps),
        mean_cost_gap=fmean(cost_gaps) if cost_gaps else None,
        proofs=sum(result.status in ("optimal", "infeasible") for result in results),
        median_seconds=median(result.seconds for result in results) if results else None,
        all_proven=all(outcome.optimum.proven for outcome in outcomes),
    )
