"""A run as a report needs it: its figures, without the instance, and how it compares with the optimum."""

from dataclasses import dataclass
from typing import NamedTuple

from frp.bench.gaps import MISS, Gap, contradiction, gap
from frp.bench.optimum import Optimum
from frp.bench.record import Record, Score
from frp.problem.instance import Instance


class Heading(NamedTuple):
    """Which case it is."""

    key: str
    name: str
    n: int
    budget: float
    budget_ratio: float | None


def heading(instance: Instance) -> Heading:
    return Heading(instance._digest, instance.name, instance.n, instance.budget, instance.budget_ratio)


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

    @property
    def plan(self) -> Score | None:
        return self.result.plan if self.result else None

    @property
    def seconds_to_hit(self) -> float | None:
        if not (self.gap.hit and self.result):
            return None
        return self.result.seconds if self.result.seconds_to_best is None else self.result.seconds_to_best


def judged(case: Heading, optimum: Optimum, solver: str, seed: int, result: Record | str) -> Outcome:
    """`result` is a run's record, or why it has none."""
    if isinstance(result, str):
        return Outcome(case, optimum, solver, seed, None, failure=result)
    if cause := contradiction(result, optimum):
        return Outcome(case, optimum, solver, seed, None, failure=f"Failed verification: {cause}")
    return Outcome(case, optimum, solver, seed, result, gap(result, optimum))
