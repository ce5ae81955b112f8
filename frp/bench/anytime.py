"""How good a run was at each moment, read from its trace. Cases that have no plan are left out of all this."""

import math
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from statistics import fmean, median

import numpy as np

from frp.bench.outcome import Heading, Outcome
from frp.bench.summary import grouped
from frp.problem.numbers import TOLERANCE, FloatArray, at_most

Runs = Mapping[str, Sequence[Outcome]]
Target = float | None
"""An OFV gap to come within, or None for the optimum in both OFV and cost."""
TARGETS: tuple[Target, ...] = (None, 0.0, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5)


class Effort(IntEnum):
    """Its place in a step of a trace."""

    SECONDS, EVALUATIONS = 0, 1

    @property
    def noun(self) -> str:
        return "evaluations" if self else "time"

    @property
    def least(self) -> float:
        """A smaller amount counts as this, so that ratios and logarithms are finite."""
        return 1.0 if self else 1e-5


def comparable(runs: Runs, effort: Effort) -> Runs:
    """Without cases that have no plan, and without solvers that count no evaluations, where those are the effort."""
    with_plans = {solver: [run for run in own if run.optimum.ofv is not None] for solver, own in runs.items()}
    return {
        s: own
        for s, own in with_plans.items()
        if any(run.result and (run.result.evaluations or not effort) for run in own)
    }


def has_reached(run: Outcome, target: Target) -> bool:
    return run.gap.hit if target is None else run.plan is not None and run.gap.ofv <= target + TOLERANCE


def usual_target(runs: Runs) -> Target:
    """The hardest that the median solver reaches in half of its runs."""
    shares = (
        (target, median(fmean(has_reached(r, target) for r in own) for own in runs.values())) for target in TARGETS
    )
    return next((target for target, share in shares if share >= 0.5), TARGETS[-1])


def effort_to(run: Outcome, target: Target, effort: Effort) -> float:
    """Infinite for a miss."""
    if not (run.result and has_reached(run, target)):
        return math.inf
    floor, ceiling = (run.optimum.ofv or 0.0) * (1 - (target or 0.0)), run.optimum.cost if target is None else None
    steps = (s for s in run.result.trace if at_most(floor, s[2]) and (ceiling is None or at_most(s[3], ceiling)))
    return max(next(steps, (run.result.seconds, run.result.evaluations))[effort], effort.least)


def _drops(run: Outcome, effort: Effort) -> Iterator[tuple[float, float]]:
    """When the OFV gap fell, and by how much. It is 1 until the first plan."""
    gap, optimum = 1.0, run.optimum.ofv
    for step in run.result.trace if run.result else ():
        yield max(step[effort], effort.least), gap - (gap := 1 - step[2] / optimum if optimum else 0.0)


def mean_gaps(runs: Sequence[Outcome], moments: FloatArray, effort: Effort) -> FloatArray:
    """At each moment. A run keeps its last gap after it has ended."""
    when, drops = np.array([drop for run in runs for drop in _drops(run, effort)]).reshape(-1, 2).T
    gaps = 1 - np.bincount(moments.searchsorted(when), drops, len(moments) + 1).cumsum()[:-1] / len(runs)
    return np.where(gaps > TOLERANCE, gaps, 0.0)


def primal_integrals(runs: Runs, effort: Effort) -> dict[str, list[float]]:
    """For each solver, the mean on each instance. A run's is the area under its OFV gap, divided by the limit.

    Where solvers have different limits on a case, it is the shortest for all of them.
    """
    limits: dict[Heading, float] = {}
    for run in (run for own in runs.values() for run in own):
        limit = (
            run.allowance[effort] or (run.result and (run.result.seconds, run.result.evaluations)[effort]) or math.inf
        )
        limits[run.case] = min(limits.get(run.case, math.inf), limit)

    def integral(run: Outcome) -> float:
        return max(1 - sum(drop * max(1 - when / limits[run.case], 0) for when, drop in _drops(run, effort)), 0.0)

    instances = {solver: grouped(own, lambda run: run.case.instance).values() for solver, own in runs.items()}
    return {solver: [fmean(map(integral, of_one)) for of_one in own] for solver, own in instances.items()}


def performance_ratios(efforts: Mapping[str, Mapping[Heading, Sequence[float]]]) -> dict[str, FloatArray]:
    """For a performance profile: on each case, a solver's median effort over the least of any. A miss is infinite."""
    cases = [case for case in next(iter(efforts.values())) if all(case in own for own in efforts.values())]
    medians = np.array([[median(own[case]) for case in cases] for own in efforts.values()])
    with np.errstate(invalid="ignore"):
        ratios = np.where(np.isfinite(medians), medians / medians.min(axis=0), np.inf)
    return dict(zip(efforts, ratios, strict=True))
