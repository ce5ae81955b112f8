"""Is it better? The solver beside GA/TS and GA/SA, at the same limit."""

from collections.abc import Iterator

from frp.bench.cases import Case, load
from frp.bench.gaps import contradiction
from frp.bench.outcome import Outcome, outcome_of
from frp.bench.tryout import Tryout
from frp.problem.generator import FAMILIES, generate
from frp.running.scoring import result_of
from frp.verify.checks import Failure
from frp.verify.examination import Examination

BASELINES = ("ga-ts", "ga-sa")
SECONDS, SEEDS = 0.15, 2
PATIENCE_FOR_EVALUATIONS = 600.0


def default_cases() -> list[Case]:
    """One of each family at six sizes. The larger optima come with the suite, so that the verdict is quick."""
    small = [generate(f, n, budget_ratio=r, seed=3) for f in FAMILIES for n, r in ((8, 0.6), (12, 0.8), (16, 0.7))]
    wanted = {(20, 0.8), (24, 0.7), (28, 0.6)}
    return [*map(Case, small), *(c for c in load("full-size") if (c.instance.n, c.instance.budget_ratio) in wanted)]


def measure(examination: Examination, tryout: Tryout) -> Iterator[Outcome]:
    """The examined solver on the tryout's cases. These runs are checked too, and a failure ends them."""
    verdict = examination.verdict
    for trial, optimum in tryout.trials:
        seen = examination.run(trial, patience=None if tryout.time_limit else PATIENCE_FOR_EVALUATIONS)
        if verdict.passed and (cause := contradiction(result_of(trial, seen), optimum)):
            verdict.failures["optimum"] = Failure("optimum", trial, f"In the comparison, {cause}")
        if not verdict.passed:
            return
        yield outcome_of(trial, seen, optimum)
