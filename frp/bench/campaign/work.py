"""What a campaign still needs, how long that will take, and doing it."""

import logging
import secrets
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from frp.bench.campaign import crew
from frp.bench.campaign.definition import Campaign, RunKey
from frp.bench.campaign.entrant import Entrant, entrant, own_code
from frp.bench.campaign.job import Job
from frp.bench.campaign.store import Store
from frp.bench.optimum import CERTIFIED, Optimum, settled_by
from frp.bench.outcome import Heading
from frp.problem.plan import output_ceiling
from frp.running.catalogue import CERTIFIER
from frp.running.observation import Trial


@dataclass(frozen=True)
class Work:
    optima: list[Heading]
    certificates: list[Heading]
    runs: list[RunKey]
    seconds: float
    """For the runs, on one core: their time limits, or else the mean of the stored runs that are like them."""
    unknown: int
    """How many runs have neither."""

    @property
    def steps(self) -> int:
        return len(self.optima) + len(self.certificates) + len(self.runs)


def remaining(campaign: Campaign, store: Store | None, *, retry_failed: bool) -> Work:
    outline = campaign.outline
    stored, settled = (store.seconds(), store.optima(outline)) if store else ({}, {})
    runs = [key for key in outline.run_keys() if key not in stored or (retry_failed and stored[key] is None)]
    usual = _usual_seconds(stored)
    times = [key.time_limit or usual.get((key.solver, key.max_evals), 0.0) for key in runs]
    optima = [case for case, known in outline.cases.items() if not known and case not in settled]
    tried = store.found_by(CERTIFIED, outline) if store else {}
    certificates = [case for case in outline.cases if outline.certify and case not in tried]
    return Work(optima, certificates, runs, sum(times), times.count(0.0))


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
    session: str
    answers: crew.Crew

    def carry_out(self, campaign: Campaign, work: Work, done: Callable[[str], object] = str) -> None:
        """The optima first, so that each stored run can be judged. `done` hears of each step."""
        self._settle(campaign, work.optima, campaign.reference, campaign.outline.reference, done)
        if work.certificates:
            self._settle(campaign, work.certificates, entrant(CERTIFIER, {}, Path()), CERTIFIED, done)
        jobs = ((key, self._job(campaign, key, campaign.entrants[key.solver])) for key in work.runs)
        solvers = {solver.key: solver for solver in campaign.outline.solvers}
        for key, (result, machine) in self.answers(jobs):
            self.store.add_run(key, solvers[key.solver], result, machine)
            done(f"{campaign.instances[key.case].name}: {solvers[key.solver].label}")

    def _settle(
        self, campaign: Campaign, cases: list[Heading], solver: Entrant, source: str, done: Callable[[str], object]
    ) -> None:
        outline, kind = campaign.outline, "certified" if source == CERTIFIED else "proven"
        jobs = ((c, self._job(campaign, RunKey(c.key, "", outline.reference_time_limit, 0, 0), solver)) for c in cases)
        for case, (found, _) in self.answers(jobs):
            ceiling = output_ceiling(campaign.instances[case.key])
            if isinstance(found, str):
                logging.getLogger("frp").warning("%s has no %s optimum, since %s", case.name, kind, found)
                self.store.add_optimum(case, outline, Optimum("unknown", ceiling, None, source))
            else:
                self.store.add_optimum(case, outline, settled_by(found, source, ceiling))
            done(f"{case.name}: {kind} optimum")

    def _job(self, campaign: Campaign, key: RunKey, solver: Entrant) -> Job:
        trial = Trial(campaign.instances[key.case], key.seed, key.time_limit or None, key.max_evals or None)
        return Job(self.session, own_code(), solver, trial, campaign.patience)


@contextmanager
def runner(store: Store, jobs: int, scheduler: str | None) -> Iterator[Runner]:
    session = secrets.token_hex(8)
    with crew.cluster(session, scheduler) if scheduler else crew.local(session, jobs) as answers:
        yield Runner(store, session, answers)
