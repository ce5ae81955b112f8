"""What a campaign still needs, how long that will take, and doing it."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from statistics import fmean

from frp.bench.campaign import dispatch
from frp.bench.campaign.configuration import configuration
from frp.bench.campaign.definition import Campaign, RunKey
from frp.bench.campaign.store import Store, StoredCampaign
from frp.bench.cases import CaseId
from frp.bench.optimum import CERTIFIED, CERTIFIED_BOUND, settled
from frp.problem.plan import output_ceiling
from frp.running.lookup.catalogue import CERTIFIER


@dataclass(frozen=True)
class Work:
    optima: list[CaseId]
    certificates: list[CaseId]
    runs: list[RunKey]
    seconds: float
    """For the runs, on one core: their time limits, or else the mean of the stored runs that are like them."""
    unknown: int
    """How many runs have neither."""
    distrusted: int = 0
    """How many are stored, but are made again as `reuse.py` explains."""

    @property
    def steps(self) -> int:
        return len(self.optima) + len(self.certificates) + len(self.runs)


def remaining(campaign: Campaign, store: Store | None, *, retry_failed: bool) -> Work:
    outline = campaign.outline
    stored, found = (store.runs(), store.optima(outline)) if store else ({}, {})
    since = {solver.key: solver.since for solver in outline.solvers}
    runs, distrusted = [], 0
    for key in outline.run_keys():
        seconds, command = stored.get(key, (None, -1))
        distrusted += 0 <= command < since[key.solver]
        if command < since[key.solver] or (retry_failed and seconds is None):
            runs.append(key)
    usual = _usual_seconds({key: seconds for key, (seconds, _) in stored.items()})
    times = [key.time_limit or usual.get((key.solver, key.max_evals), 0.0) for key in runs]
    optima = [case for case, known in outline.cases.items() if not known and case not in found]
    tried = store.found_by(CERTIFIED, outline) if store else {}
    certificates = [case for case in outline.cases if outline.certify and case not in tried]
    return Work(optima, certificates, runs, sum(times), times.count(0.0), distrusted)


def _usual_seconds(stored: Mapping[RunKey, float | None]) -> dict[tuple[str, int], float]:
    groups = defaultdict(list)
    for key, seconds in stored.items():
        if seconds and not key.time_limit:
            groups[key.solver, key.max_evals].append(seconds)
    return {kind: fmean(times) for kind, times in groups.items()}


@dataclass(frozen=True)
class Runner:
    """Has jobs done, and stores what comes of them."""

    store: Store
    workers: Callable[[], dispatch.Workers]

    def carry_out(self, campaign: Campaign, work: Work, done: Callable[[str], object] = str) -> None:
        """The optima first, so that each stored run can be judged. `done` hears of each step."""
        self._settle(campaign, work.optima, campaign.outline.reference, campaign.outline.reference, done)
        self._settle(campaign, work.certificates, CERTIFIER, CERTIFIED, done)
        if not work.runs:
            return
        solvers = {solver.key: solver for solver in campaign.outline.solvers}
        for key, record, machine in self.workers().run(campaign, ((key, solvers[key.solver]) for key in work.runs)):
            self.store.add_run(key, solvers[key.solver], record, machine)
            done(f"{record.case.name}: {solvers[key.solver].label}")

    def results_of(self, campaign: Campaign) -> StoredCampaign:
        """Of a few more runs on cases that have their optima."""
        outline = campaign.outline
        solvers = {solver.key: solver for solver in outline.solvers}
        missing = [key for key in outline.run_keys() if not self.store.has(key, solvers[key.solver])]
        self.carry_out(campaign, Work([], [], missing, 0, 0))
        return self.store.results(outline)

    def _settle(
        self, campaign: Campaign, cases: list[CaseId], exact_solver: str, source: str, done: Callable[[str], object]
    ) -> None:
        if not cases:
            return
        outline, solver = campaign.outline, configuration(exact_solver, {}, Path())
        kind = "certified" if source == CERTIFIED else "proven"
        wanted = ((RunKey(case.key, solver.key, outline.reference_time_limit, 0, 0), solver) for case in cases)
        for key, record, _ in self.workers().run(campaign, wanted):
            if record.failure:
                logging.getLogger("frp").warning(
                    "%s has no %s optimum, since %s", record.case.name, kind, record.failure
                )
            bound = output_ceiling(campaign.instances[key.case]) if record.bound is None else record.bound
            optimum = settled(record.status, bound, record.plan.cost if record.plan else None, source)
            if source == CERTIFIED and record.bound is not None and not optimum.proven:
                self.store.add_optimum(key.case, outline, replace(optimum, source=CERTIFIED_BOUND))
            self.store.add_optimum(key.case, outline, optimum)
            done(f"{record.case.name}: {kind} optimum")


@contextmanager
def runner(store: Store, jobs: int, scheduler: str | None) -> Iterator[Runner]:
    """No cluster is contacted until there is a job for it."""
    with ExitStack() as stack:
        workers = dispatch.cluster(scheduler) if scheduler else dispatch.local(jobs)
        yield Runner(store, cache(partial(stack.enter_context, workers)))
