"""A run's figures without its instance: what is stored of it."""

from collections.abc import Sequence
from typing import NamedTuple

from frp.contract.result import Status
from frp.running.observation import Observation, Trial
from frp.running.scoring import at_the_limit, failure_of, result_of


class Score(NamedTuple):
    ofv: float
    cost: float
    assignment: str


class Record(NamedTuple):
    status: Status
    plan: Score | None
    bound: float | None
    seconds: float
    seconds_to_best: float | None
    evaluations: int
    trace: Sequence[Sequence[float]] = ()
    """The seconds, evaluations, OFV and cost at each new best plan."""
    untimed: float | None = None
    """Seconds with the clock stopped. Runs stored in format 1 lack it."""


def recorded(trial: Trial, seen: Observation) -> Record | str:
    """The run's record as it stood at its limit, or why it failed."""
    if failure := failure_of(trial, seen):
        return failure
    seen = at_the_limit(trial, seen)
    result = result_of(trial, seen)
    plan = Score(p.ofv, p.cost, " ".join(map(str, p.assignment))) if (p := result.plan) else None
    effort = (seen.seconds, result.seconds_to_best, seen.evaluations)
    return Record(result.status, plan, result.bound, *effort, seen.trace, seen.untimed)
