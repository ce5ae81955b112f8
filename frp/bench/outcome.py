"""A run as a report needs it: its figures, without the instance, and how it compares with the optimum."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from frp.bench.gaps import MISS, Gap, contradiction, gap
from frp.bench.optimum import Optimum
from frp.bench.record import Record, Score, recorded
from frp.contract.referee import Allowance
from frp.problem.instance import Instance
from frp.running.observation import UNLIMITED, Observation, Trial


class Heading(NamedTuple):
    """Which case it is."""

    key: str
    name: str
    n: int
    budget: float
    budget_ratio: float | None
    instance_key: str = ""
    """Shared by the cases that differ only in their budget. Campaigns stored in format 1 lack it."""

    @property
    def instance(self) -> str:
        """The unit of every statistic."""
        return self.instance_key or f"{self.name}, n = {self.n}"

    @property
    def family(self) -> str:
        """The name up to its first digit, as in tight-20-seed3. Without one, or with nothing before it, all of it."""
        return re.sub(r"[\W_]*\d.*", "", self.name, flags=re.DOTALL) or self.name


def heading(instance: Instance) -> Heading:
    facts = (instance.name, instance.n, instance.budget, instance.budget_ratio)
    return Heading(instance._digest, *facts, instance._facilities_digest)


@dataclass(slots=True)
class Outcome:
    case: Heading
    optimum: Optimum
    solver: str
    seed: int
    result: Record | None
    """None when the solver crashed or contradicted the optimum. `failure` then says how."""
    gap: Gap = MISS
    failure: str | None = None
    allowance: Allowance = UNLIMITED

    @property
    def plan(self) -> Score | None:
        return self.result.plan if self.result else None

    @property
    def is_late(self) -> bool:
        return self.result is not None and self.result.seconds > self.allowance.deadline

    @property
    def is_overdrawn(self) -> bool:
        return self.result is not None and self.allowance.is_overdrawn_by(self.result.evaluations)

    @property
    def has_overrun(self) -> bool:
        return self.is_late or self.is_overdrawn

    @property
    def seconds_to_proof(self) -> float | None:
        return self.result.seconds if self.result and self.result.status in ("optimal", "infeasible") else None

    @property
    def seconds_to_hit(self) -> float | None:
        if not (self.gap.hit and self.result):
            return None
        return self.result.seconds if self.result.seconds_to_best is None else self.result.seconds_to_best


def judged(
    case: Heading, optimum: Optimum, solver: str, seed: int, result: Record | str, allowance: Allowance = UNLIMITED
) -> Outcome:
    """`result` is a run's record, or why it has none."""
    if isinstance(result, str):
        return Outcome(case, optimum, solver, seed, None, failure=result, allowance=allowance)
    if cause := contradiction(result, optimum):
        return Outcome(case, optimum, solver, seed, None, failure=f"Failed verification: {cause}", allowance=allowance)
    return Outcome(case, optimum, solver, seed, result, gap(result, optimum), allowance=allowance)


def outcome_of(trial: Trial, seen: Observation, optimum: Optimum) -> Outcome:
    return judged(heading(trial.instance), optimum, seen.solver, trial.seed, recorded(trial, seen), seen.allowance)
