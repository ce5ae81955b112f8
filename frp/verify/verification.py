"""The whole of `frp verify`: examine each solver, compare those that pass, and apply the gate."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from multiprocessing.pool import ThreadPool

from frp.bench.cases import Case, load
from frp.bench.comparison import Comparison
from frp.bench.gaps import contradiction, judged
from frp.bench.record import Record, recorded
from frp.bench.statistics.summary import GapGate, summarise
from frp.problem.generator import FAMILIES, generate
from frp.running.lookup.catalogue import BUILT_IN, find
from frp.running.observation import Job
from frp.running.scoring import result_of
from frp.running.supervision.supervisor import Patience, Supervisor
from frp.verify.checks import Failure
from frp.verify.examination import Examination, Verdict
from frp.verify.pool import pool

BASELINES = ("ga-ts", "ga-sa")
SECONDS, SEEDS = 0.15, 2
PATIENCE_FOR_EVALUATIONS = 600.0


@dataclass(frozen=True)
class Verification:
    verdicts: list[Verdict]
    comparison: Comparison | None = None
    records: Sequence[Record] = ()
    """Of the comparison."""

    @property
    def passed(self) -> bool:
        failed_runs = any(run.failure for run in self.records)
        return not failed_runs and all(verdict.passed and not verdict.gate_failures for verdict in self.verdicts)


def verify(
    sources: Sequence[str],
    seed: int,
    comparison: Comparison,
    gate: GapGate,
    show: Callable[[int, str | None], None],
    *,
    with_rules: bool = False,
) -> Verification:
    """With no sources, every built-in solver. The comparison gives the comparison's cases and limits.

    `show` hears of the steps done: two for each solver, and one for the baselines.
    """
    names = sources or list(BUILT_IN)
    with ExitStack() as stack:
        spare, *supervisors = (stack.enter_context(closing(Supervisor(quiet=True))) for _ in range(len(names) + 1))
        exams = list(map(Examination, supervisors, names))
        show(0, "checking")
        instances = pool(seed, with_rules=with_rules)
        with ThreadPool(min(max(os.cpu_count() or 1, 2), 4)) as threads:  # each waits for its solver's process
            compiled = threads.apply_async(_compile_kernels, [spare])
            for done, _ in enumerate(threads.imap_unordered(lambda exam: exam.examine(instances, seed), exams), 1):
                show(done, None)
            compiled.wait(None if any(exam.verdict.passed for exam in exams) else 0)
        verdicts = [exam.verdict for exam in exams]
        compared = [exam for exam in exams if exam.verdict.passed and (sources or not exam.verdict.abilities.is_exact)]
        records: list[Record] = []
        for done, exam in enumerate(compared, 2 * len(exams) - len(compared)):
            show(done, f"comparing {exam.verdict.solver}")
            exam.supervisor.close()
            exam.supervisor = stack.enter_context(closing(Supervisor(quiet=True, isolated=True)))
            runs = list(_measure(exam, comparison))
            if exam.verdict.passed:
                exam.verdict.gate_failures = gate.failures(summarise(runs))
                records += runs
            else:
                exam.shrunk(instances)
    if not records:
        return Verification(verdicts)
    show(2 * len(exams), "running GA/TS and GA/SA")
    measured = {run.solver for run in records}
    baselines = [find(name) for name in BASELINES if name not in measured]
    return Verification(
        verdicts, comparison, [*records, *(run for solver in baselines for run in comparison.run(solver))]
    )


def default_cases() -> list[Case]:
    """One of each family at six sizes. The larger optima come with the suite, so that the verdict is quick."""
    small = [generate(f, n, budget_ratio=r, seed=3) for f in FAMILIES for n, r in ((8, 0.6), (12, 0.8), (16, 0.7))]
    wanted = {(20, 0.8), (24, 0.7), (28, 0.6)}
    return [*map(Case, small), *(c for c in load("full-size") if (c.instance.n, c.instance.budget_ratio) in wanted)]


def _measure(examination: Examination, comparison: Comparison) -> Iterator[Record]:
    """The examined solver on the comparison's cases. These runs are checked too, and a failure ends them."""
    verdict = examination.verdict
    for job, optimum in comparison.jobs:
        seen = examination.run(job, patience=None if comparison.time_limit else PATIENCE_FOR_EVALUATIONS)
        if verdict.passed and (cause := contradiction(result_of(job, seen), optimum)):
            verdict.failures["optimum"] = Failure("optimum", job, f"In the comparison, {cause}")
        if not verdict.passed:
            return
        yield judged(recorded(job, seen), optimum)


def _compile_kernels(supervisor: Supervisor) -> None:
    """In a child, beside the checks, so that a first verdict doesn't wait for one after the other."""
    for name in ("fast", "ga-ts"):
        supervisor.run(name, partial(find, name), Job(generate("paper", 3), max_evals=10), Patience(60))
