"""One run as it is stored and reported."""

from collections.abc import Sequence
from typing import NamedTuple

from frp.bench.cases import CaseId, case_id
from frp.bench.optimum import Optimum
from frp.contract.referee import UNLIMITED, Allowance
from frp.contract.result import Status
from frp.running.lookup.catalogue import PROGRAM
from frp.running.observation import Job, Observation
from frp.running.scoring import at_the_limit, failure_of, result_of


class Score(NamedTuple):
    ofv: float
    cost: float
    assignment: str


class Gap(NamedTuple):
    ofv: float
    """(OFV* − OFV) / OFV*. Where the optimum is unproven, this is to its bound, so the true gap is at most this."""
    cost: float | None
    """(Cost − Cost*) / Cost*, defined only when the OFVs tie and Cost* is known. Infinite if only Cost* is zero."""
    hit: bool


MISS = Gap(1.0, None, False)


class Record(NamedTuple):
    """A run's figures as they stood at its limit, without its instance. It is a row of the store and of runs.csv."""

    case: CaseId
    solver: str
    seed: int
    allowance: Allowance = UNLIMITED
    failure: str | None = None
    """How it crashed, or contradicted the optimum. It then has none of the figures below."""
    status: Status = "unknown"
    plan: Score | None = None
    bound: float | None = None
    seconds: float = 0.0
    seconds_to_best: float | None = None
    evaluations: int = 0
    trace: Sequence[Sequence[float]] = ()
    """The seconds, evaluations, OFV and cost at each new best plan."""
    untimed: float | None = None
    """Seconds with the clock stopped. Runs stored in format 1 lack it."""
    cpu_seconds: float | None = None
    """Runs stored before format 4 lack it."""
    is_counted: bool = True
    """False for a program that printed no count of its evaluations."""
    optimum: Optimum = Optimum("unknown", float("inf"), None, "")
    gap: Gap = MISS
    """`gaps.judged` fills in these two."""

    def failed(self, failure: str) -> "Record":
        return Record(self.case, self.solver, self.seed, self.allowance, failure, optimum=self.optimum)

    @property
    def is_late(self) -> bool:
        return self.seconds > self.allowance.deadline

    @property
    def is_overdrawn(self) -> bool:
        return self.allowance.is_overdrawn_by(self.evaluations)

    @property
    def has_overrun(self) -> bool:
        return self.is_late or self.is_overdrawn

    @property
    def seconds_to_proof(self) -> float | None:
        return self.seconds if self.status in ("optimal", "infeasible") else None

    @property
    def seconds_to_hit(self) -> float | None:
        if not self.gap.hit:
            return None
        return self.seconds if self.seconds_to_best is None else self.seconds_to_best


def recorded(job: Job, seen: Observation) -> Record:
    record = Record(case_id(job.instance), seen.solver, job.seed, seen.allowance)
    if failure := failure_of(job, seen):
        return record.failed(failure)
    seen = at_the_limit(job, seen)
    result = result_of(job, seen)
    plan = result.plan
    return record._replace(
        status=result.status,
        plan=Score(plan.ofv, plan.cost, " ".join(map(str, plan.assignment))) if plan else None,
        bound=result.bound,
        seconds=seen.seconds,
        seconds_to_best=result.seconds_to_best,
        evaluations=seen.evaluations,
        trace=seen.trace,
        untimed=seen.untimed,
        cpu_seconds=seen.cpu_seconds,
        is_counted=seen.evaluations > 0 or seen.abilities != PROGRAM,
    )
