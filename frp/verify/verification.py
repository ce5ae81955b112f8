"""The whole of `frp verify`: examine each solver, compare those that pass, and apply the gate."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from multiprocessing.pool import ThreadPool

from frp.bench.outcome import Outcome
from frp.bench.summary import summarise
from frp.bench.tryout import Tryout
from frp.problem.generator import generate
from frp.running.catalogue import BUILT_IN, find
from frp.running.observation import Trial
from frp.running.supervisor import Patience, Supervisor
from frp.verify import comparison
from frp.verify.examination import Examination, Verdict
from frp.verify.gates import Gate
from frp.verify.pool import pool


@dataclass(frozen=True)
class Verification:
    verdicts: list[Verdict]
    tryout: Tryout | None = None
    outcomes: Sequence[Outcome] = ()
    """Of the comparison."""

    @property
    def passed(self) -> bool:
        failed_runs = any(outcome.failure for outcome in self.outcomes)
        return not failed_runs and all(verdict.passed and not verdict.gate_failures for verdict in self.verdicts)


def verify(
    sources: Sequence[str],
    seed: int,
    tryout: Tryout,
    gate: Gate,
    show: Callable[[int, str | None], None],
    *,
    with_rules: bool = False,
) -> Verification:
    """With no sources, every built-in solver. The tryout gives the comparison's cases and limits.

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
        outcomes: list[Outcome] = []
        for done, exam in enumerate(compared, 2 * len(exams) - len(compared)):
            show(done, f"comparing {exam.verdict.solver}")
            exam.supervisor.close()
            exam.supervisor = stack.enter_context(closing(Supervisor(quiet=True, isolated=True)))
            runs = list(comparison.measure(exam, tryout))
            if exam.verdict.passed:
                exam.verdict.gate_failures = gate.failures(summarise(runs))
                outcomes += runs
            else:
                exam.shrunk(instances)
    if not outcomes:
        return Verification(verdicts)
    show(2 * len(exams), "running GA/TS and GA/SA")
    measured = {outcome.solver for outcome in outcomes}
    baselines = [find(name) for name in comparison.BASELINES if name not in measured]
    return Verification(verdicts, tryout, [*outcomes, *(run for solver in baselines for run in tryout.run(solver))])


def _compile_kernels(supervisor: Supervisor) -> None:
    """In a child, beside the checks, so that a first verdict doesn't wait for one after the other."""
    for name in ("fast", "ga-ts"):
        supervisor.run(name, partial(find, name), Trial(generate("paper", 3), max_evals=10), Patience(60))
