"""Is it right? Put one solver through its jobs."""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cache, partial

from frp.problem.generator import FAMILIES, generate
from frp.problem.instance import Instance
from frp.running.lookup.by_value import unpickled
from frp.running.lookup.catalogue import FUNCTION, PROGRAM, Abilities, Solver, find
from frp.running.observation import Job, Observation
from frp.running.scoring import result_of
from frp.running.supervision.supervisor import Patience, Supervisor
from frp.verify.checks import CHECKS, CHECKS_WITH_RULES, ENUMERATE_UP_TO, Failure, difference, failures
from frp.verify.shrink import shrink

# These keep a verdict under a minute. A solver of usual speed is through all its jobs long before the first.
CHECKING_SECONDS, SHRINK_SECONDS = 20.0, 10.0
PATIENCE, SHRINK_PATIENCE = 10.0, 1.0
START_SECONDS = 20.0
"""For loading a solver, and for its first run, which may compile it."""
LIGHT_EVALS, DEEP_EVALS = 200, 5000
MOST_DEATHS, SLOW_SECONDS = 3, 1.0
HAIR = 1e-8
OTHER_SEEDS = 4
SAME_FOR_EVERY_SEED = (
    "It finds the same plans whatever its seed. That is no fault, but more seeds add nothing. "
    "If it is meant to be random, draw from run.rng."
)
NO_COUNT = (
    'It prints no "evaluations", so whether it keeps an evaluation limit is unknown, and under one it gets no verdict.'
)


@dataclass
class Verdict:
    solver: str
    source: str | None
    """How a command line names it."""
    abilities: Abilities = FUNCTION
    failures: dict[str, Failure] = field(default_factory=dict)
    gate_failures: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    instances: int = 0
    """How many it was run on."""
    finished_runs: int = 0
    stopped_early: bool = False
    """After a hang or repeated crashes, which take too long to go on."""
    has_met_rules: bool = False
    has_counted: bool = False

    @property
    def is_uncounted(self) -> bool:
        return self.abilities == PROGRAM and not self.has_counted

    @property
    def checks(self) -> dict[str, str]:
        checks = CHECKS_WITH_RULES if self.has_met_rules else CHECKS
        return checks | ({"stops": "it stops at its time limit"} if self.is_uncounted else {})

    def status(self, check: str) -> str:
        if check in self.failures:
            return "failed"
        return "not reached" if self.stopped_early or not self.finished_runs else "passed"

    @property
    def passed(self) -> bool:
        """Every check of the contract. The gate is another matter."""
        return all(self.status(check) == "passed" for check in self.checks)


class Examination:
    def __init__(self, supervisor: Supervisor, source: str | bytes) -> None:
        """`source` is a solver's text, or a pickle of a function and its parameters."""
        self.verdict = Verdict(source, source) if isinstance(source, str) else Verdict("the solver", None)
        self.supervisor, self._load = supervisor, partial(_solver, source)
        self._first_run_seconds: float | None = None
        self._deaths = 0
        self._slowest = 0.0
        self._light = LIGHT_EVALS

    def examine(self, pool: Sequence[Instance], seed: int) -> Verdict:
        deadline = time.perf_counter() + CHECKING_SECONDS
        self.run(Job(generate("paper", 6), seed, max_evals=10))  # loads and compiles
        repeatable: list[tuple[Job, Observation]] = []
        for number, job in enumerate(self._jobs(pool, seed)):
            if number == 0:  # however long the first runs took to compile
                deadline = max(deadline, time.perf_counter() + CHECKING_SECONDS / 2)
            if self.verdict.stopped_early or time.perf_counter() > deadline:
                break
            seen = self.run(job, twice=number % 2 == 0)
            if not seen.mishap and (plan := result_of(job, seen).plan):
                repeatable.append((job, seen))
                if number % 2 and not self.verdict.stopped_early:  # the plan that would tempt it most is its own
                    self.run(replace(job, instance=job.instance.with_budget(plan.cost * (1 - HAIR))))
        largest = sorted(repeatable[:20], key=lambda pair: -pair[0].instance.n)[:3]
        self._run_in_a_new_process([*self._look_for_memory(seed), *largest])
        self.verdict.remarks += [NO_COUNT] * (self.verdict.is_uncounted and self.verdict.finished_runs > 0)
        return self.shrunk(pool)

    def replay(self, job: Job) -> Verdict:
        self._run_in_a_new_process([(job, self.run(job, twice=True))])
        if not self.verdict.failures and job.time_limit is None:
            self._among_other_seeds(job)
        return self.verdict

    def _jobs(self, pool: Sequence[Instance], seed: int) -> Iterator[Job]:
        """Time limits are tried first. They also show whether the solver needs lower evaluation limits."""
        abilities = self.verdict.abilities
        largest = min(abilities.most_facilities, 28)
        timed = [
            ("paper", 1, 1.0, 0.1),
            ("regional", 9, 0.0, 0.1),
            ("paper", 8, 0.8, 0.02),
            ("tight", largest, 0.6, 0.5),
        ]
        rate = float("inf")
        for family, n, ratio, seconds in timed:
            if not self.verdict.stopped_early:
                seen = self.run(Job(generate(family, n, budget_ratio=ratio), seed, time_limit=seconds))
                is_measured = not seen.mishap and seen.evaluations and seen.seconds > seconds / 2
                rate = seen.evaluations / seen.seconds if is_measured else float("inf")
        self._light, deep = int(min(LIGHT_EVALS, max(rate / 5, 10))), int(min(DEEP_EVALS, max(rate * 2, 10)))
        if not abilities.takes_rules and any(instance.has_rules for instance in pool):
            self.verdict.remarks.append("It refuses an instance with rules, so it was checked on the others.")
        for number, instance in enumerate(pool):
            if instance.has_rules and not abilities.takes_rules:
                continue
            if instance.n <= ENUMERATE_UP_TO or abilities.counts_evaluations:
                yield Job(instance, seed + number, max_evals=deep if number % 13 == 0 else self._light)

    def run(self, job: Job, *, twice: bool = False, is_new: bool = True, patience: float | None = None) -> Observation:
        seen, found = self._judged(job, patience or PATIENCE, twice=twice)
        verdict = self.verdict
        verdict.solver, verdict.abilities = seen.solver, seen.abilities
        verdict.instances += is_new
        verdict.has_met_rules |= job.instance.has_rules
        verdict.has_counted |= seen.evaluations > 0
        verdict.finished_runs += seen.mishap is None
        self._deaths += seen.mishap is not None and seen.mishap.kind in ("died", "refused")
        has_hung = seen.mishap is not None and seen.mishap.kind == "hung"
        is_far_over = seen.seconds > SLOW_SECONDS and any(failure.check == "stops" for failure in found)
        verdict.stopped_early |= self._deaths >= MOST_DEATHS or has_hung or is_far_over
        if job.time_limit is None and not seen.mishap:
            self._slowest = max(self._slowest, seen.seconds)
        for failure in found:  # one under an evaluation limit is preferred: it is quicker to shrink, and repeatable
            earlier = verdict.failures.get(failure.check)
            if earlier is None or (earlier.job.time_limit and not failure.job.time_limit):
                verdict.failures[failure.check] = failure
        return seen

    def _judged(self, job: Job, patience: float, *, twice: bool) -> tuple[Observation, list[Failure]]:
        def judged(job: Job) -> tuple[Observation, list[Failure]]:
            seen = self._observe(job, patience)
            return seen, list(failures(job, seen))

        seen, found = judged(job)
        if seen.mishap:
            return seen, found
        # Neither a busy machine nor a limit too small for the solver's first step is the solver's fault.
        for failure in list(found):
            if failure.check == "stops" and job.time_limit and not (judged(job)[1] and judged(job)[1]):
                found.remove(failure)
            if failure.check == "finds-a-plan" and failure.check not in self.verdict.failures:
                found.remove(failure)
                found += judged(replace(job, time_limit=0.5, max_evals=None))[1]
        if twice and job.time_limit is None:
            again, more = judged(job)
            found += more if again.mishap else filter(None, [difference(job, seen, again, "when called again")])
        return seen, found

    def _observe(self, job: Job, patience: float) -> Observation:
        if self._first_run_seconds is None:
            patience = START_SECONDS
        elif not self.supervisor.process:  # the solver has to start up again
            patience += 1 + 2 * self._first_run_seconds
        seen = self.supervisor.run(self.verdict.solver, self._load, job, Patience(patience, START_SECONDS, paused=0))
        if self._first_run_seconds is None:
            self._first_run_seconds = 0.0 if seen.mishap else min(seen.seconds, START_SECONDS)
        return seen

    def _look_for_memory(self, seed: int) -> list[tuple[Job, Observation]]:
        """On instances that the solver has not met. Gives a late run on each, to be repeated in a new process."""
        verdict, deadline = self.verdict, time.perf_counter() + SHRINK_SECONDS
        series: list[list[tuple[Job, Observation]]] = []
        for family, n in zip(FAMILIES, (12, 20, 28), strict=True) if verdict.abilities.counts_evaluations else ():
            if verdict.failures.keys() - {"stops"} or verdict.stopped_early or time.perf_counter() > deadline:
                break
            instance = generate(family, n, budget_ratio=0.8, seed=seed + 1)
            series.append(self._among_other_seeds(Job(instance, seed, max_evals=self._light)))
            verdict.instances += 1
        courses = [{tuple(step[1:] for step in seen.trace) for _, seen in runs} for runs in series]
        if courses and all(len(course) == 1 for course in courses) and any(map(any, courses)):
            verdict.remarks += [SAME_FOR_EVERY_SEED] * (not verdict.abilities.is_exact)
        return [runs[-1] for runs in series]

    def _among_other_seeds(self, job: Job) -> list[tuple[Job, Observation]]:
        """Run it before and after runs with other seeds and with a smaller budget. Gives one run for each seed."""
        jobs = [replace(job, seed=job.seed + step) for step in range(1 + OTHER_SEEDS)]
        runs = [(each, self.run(each, is_new=False)) for each in jobs]
        self.run(replace(job, instance=job.instance.with_budget(0.95 * job.instance.budget)), is_new=False)
        for each, first in runs[:2]:
            if failure := difference(each, first, self.run(each, is_new=False), "after runs with other seeds"):
                self.verdict.failures.setdefault(failure.check, failure)
        return runs

    def _run_in_a_new_process(self, runs: list[tuple[Job, Observation]]) -> None:
        """This finds what two calls in one process share: a seed drawn at import, or the order of a set."""
        self.supervisor.end_child()
        for job, seen in runs:
            if not self.verdict.failures and job.time_limit is None:
                again = self.run(job, is_new=False)
                if failure := difference(job, seen, again, "in a new process"):
                    self.verdict.failures[failure.check] = failure

    def shrunk(self, pool: Sequence[Instance]) -> Verdict:
        found = self.verdict.failures
        for check, failure in found.items():
            deadline = time.perf_counter() + SHRINK_SECONDS / len(found)
            found[check] = shrink(failure, partial(self._failure, check), pool, deadline)
        return self.verdict

    def _failure(self, check: str, job: Job) -> Failure | None:
        patience = min(SHRINK_PATIENCE + 3 * self._slowest, PATIENCE / 2)
        found = self._judged(job, patience, twice=check == "repeatable")[1]
        return next((failure for failure in found if failure.check == check), None)


@cache
def _solver(source: str | bytes) -> Solver:
    """Called in the child."""
    return find(source) if isinstance(source, str) else find(*unpickled(source))


def replay_on(instance: Instance, source: str, seed: int, time_limit: float | None, max_evals: int | None) -> Verdict:
    job = Job(instance, seed, time_limit, max_evals or (None if time_limit else LIGHT_EVALS))
    with closing(Supervisor(quiet=True)) as supervisor:
        return Examination(supervisor, source).replay(job)
