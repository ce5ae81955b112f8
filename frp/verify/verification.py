"""The whole of `frp verify`: examine each solver, compare those that pass, and apply the gate."""

import math
import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace

from frp.bench.outcome import Outcome
from frp.bench.study import Study
from frp.bench.summary import summarise
from frp.running.catalogue import BUILT_IN, find
from frp.running.process import Process, ProcessDied, Send
from frp.running.supervisor import Supervisor
from frp.solvers.fast.solver import load_fast
from frp.solvers.genetic.inner import load_kernels
from frp.verify import comparison
from frp.verify.examination import Examination, Verdict
from frp.verify.gates import Gate


@dataclass(frozen=True)
class Verification:
    verdicts: list[Verdict]
    study: Study | None = None
    outcomes: Sequence[Outcome] = ()
    """Of the comparison."""

    @property
    def passed(self) -> bool:
        failed_runs = any(outcome.failure for outcome in self.outcomes)
        return not failed_runs and all(verdict.passed and not verdict.gate_failures for verdict in self.verdicts)


def verify(
    sources: Sequence[str], seed: int, study: Study, gate: Gate, show: Callable[[int, str | None], None]
) -> Verification:
    """With no sources, every built-in solver. The study gives the comparison's cases and limits.

    `show` hears of the steps done: two for each solver, and one for the baselines.
    """
    from multiprocessing.pool import ThreadPool

    from frp.verify.pool import pool

    with ExitStack() as stack:
        exams = [Examination(stack.enter_context(Supervisor(quiet=True)), source) for source in sources or BUILT_IN]
        show(0, "checking")
        compiler = stack.enter_context(closing(Process()))  # so that the baselines are ready when their turn comes
        compiler.start(_compile_kernels)
        instances = pool(seed)
        with ThreadPool(min(os.cpu_count() or 1, 4)) as threads:  # each waits for its solver's process
            for done, _ in enumerate(threads.imap_unordered(lambda exam: exam.examine(instances, seed), exams), 1):
                show(done, None)
        verdicts = [exam.verdict for exam in exams]
        compared = [exam for exam in exams if exam.verdict.passed and (sources or not exam.verdict.abilities.is_exact)]
        if not compared:
            return Verification(verdicts)
        show(len(exams), "finding optima")
        with suppress(ProcessDied):
            compiler.wait(lambda: math.inf, print)
        study = comparison.with_optima(study)
        outcomes: list[Outcome] = []
        for done, exam in enumerate(compared, 2 * len(exams) - len(compared)):
            show(done, f"comparing {exam.verdict.solver}")
            runs = list(comparison.measure(exam, study))
            if exam.verdict.passed:
                exam.verdict.gate_failures = gate.failures(summarise(runs))
                outcomes += runs
            else:
                exam.shrunk(instances)
    if not outcomes:
        return Verification(verdicts)
    show(2 * len(exams), "running GA/TS and GA/SA")
    measured = {outcome.solver for outcome in outcomes}
    study = replace(study, solvers=[find(name) for name in comparison.BASELINES if name not in measured])
    return Verification(verdicts, study, [*outcomes, *study.run()])


def _compile_kernels(_: Send) -> None:
    load_fast()
    load_kernels()
