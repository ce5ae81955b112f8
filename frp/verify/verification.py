"""The whole of `frp verify`: examine each solver, compare those that pass, and apply the gate."""

import os
from collections.abc import Callable, Sequence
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
from frp.problem.instance import Instance
from frp.running.lookup.catalogue import BUILT_IN, find, is_built_in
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

        def new_supervisor(*, isolated: bool = False) -> Supervisor:
            return stack.enter_context(closing(Supervisor(quiet=True, isolated=isolated)))

        def compare(exam: Examination) -> list[Record]:
            exam.supervisor.close()
            exam.supervisor = new_supervisor(isolated=True)
            return _compared(exam, comparison, gate, instances)

        def threads(count: int) -> ThreadPool:  # each waits for a solver's process
            return stack.enter_context(ThreadPool(count))

        show(0, "checking")
        compiled = threads(2).starmap_async(_compile_kernels, [(new_supervisor(), name) for name in ("fast", "ga-ts")])
        instances, cores = pool(seed, with_rules=with_rules), min(os.cpu_count() or 1, 4)
        if any(map(is_built_in, names)):  # or each one's process would compile them again
            compiled.wait()
        exams = [Examination(new_supervisor(), name) for name in names]
        examined = threads(max(cores, 2)).imap_unordered(lambda exam: exam.examine(instances, seed), exams[::-1])
        for done, _ in enumerate(examined, 1):
            show(done, None)
        verdicts = [exam.verdict for exam in exams]
        sound = [exam for exam in exams if exam.verdict.passed and (sources or not exam.verdict.abilities.is_exact)]
        if not sound:
            return Verification(verdicts)
        compiled.wait()
        show(len(exams), "comparing")
        _ = comparison.jobs  # their optima are found now, and not beside a run that is timed
        records: list[Record] = []
        at_once = 1 if sources else min(cores, 2)  # a user's solver is timed as the baselines are: alone
        for done, runs in enumerate(threads(at_once).imap(compare, sound), 2 * len(exams) - len(sound) + 1):
            show(done, "comparing")
            records += runs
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


def _compared(exam: Examination, comparison: Comparison, gate: GapGate, instances: Sequence[Instance]) -> list[Record]:
    """The solver's runs on the comparison's cases. They are checked too, and if one fails there are none."""
    verdict, records = exam.verdict, []
    for job, optimum in comparison.jobs:
        seen = exam.run(job, patience=None if comparison.time_limit else PATIENCE_FOR_EVALUATIONS)
        if verdict.passed and (cause := contradiction(result_of(job, seen), optimum)):
            verdict.failures["optimum"] = Failure("optimum", job, f"In the comparison, {cause}")
        if not verdict.passed:
            exam.shrunk(instances)
            return []
        records.append(judged(recorded(job, seen), optimum))
    verdict.gate_failures = gate.failures(summarise(records))
    return records


def _compile_kernels(supervisor: Supervisor, solver: str) -> None:
    """In a child, so that a user's solver can be checked meanwhile."""
    supervisor.run(solver, partial(find, solver), Job(generate("paper", 3), max_evals=10), Patience(60))
