"""How good a run was at each moment, read from its trace. Cases that have no plan are left out of all this."""

import math
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from statistics import fmean, median

import numpy as np

from frp.bench.cases import CaseId
from frp.bench.record import Record
from frp.bench.statistics.summary import grouped
from frp.problem.numbers import TOLERANCE, FloatArray, at_most

Runs = Mapping[str, Sequence[Record]]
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
    """Without cases that have no plan, and solvers whose runs don't tell how that effort went."""
    with_plans = {solver: [run for run in own if run.optimum.ofv is not None] for solver, own in runs.items()}
    return {
        s: own
        for s, own in with_plans.items()
        if any(not run.failure and (run.evaluations or not effort) for run in own)
        and all(run.trace and (run.is_counted or not effort) for run in own if run.plan)
    }


def has_reached(run: Record, target: Target) -> bool:
    return run.gap.hit if target is None else run.plan is not None and run.gap.ofv <= target + TOLERANCE


def usual_target(runs: Runs) -> Target:
    """The hardest that the median solver reaches in half of its runs."""
    shares = (
        (target, median(fmean(has_reached(r, target) for r in own) for own in runs.values())) for target in TARGETS
    )
    return next((target for target, share in shares if share >= 0.5), TARGETS[-1])


def effort_to(run: Record, target: Target, effort: Effort) -> float:
    """Infinite for a miss."""
    if not has_reached(run, target):
        return math.inf
    floor = (run.optimum.ofv or 0.0) * (1 - (target or 0.0))
    ceiling = run.optimum.cost if target is None else None
    for *efforts, ofv, cost in run.trace:
        if at_most(floor, ofv) and (ceiling is None or at_most(cost, ceiling)):
            return max(efforts[effort], effort.least)
    return max(spent(run, effort), effort.least)


def spent(run: Record, effort: Effort) -> float:
    return run.evaluations if effort else run.seconds


def _drops(run: Record, effort: Effort) -> Iterator[tuple[float, float]]:
    """When the OFV gap fell, and by how much. It is 1 until the first plan."""
    gap, optimum = 1.0, run.optimum.ofv
    for *efforts, ofv, _ in run.trace:
        before, gap = gap, 1 - ofv / optimum if optimum else 0.0
        yield max(efforts[effort], effort.least), before - gap


def mean_gaps(runs: Sequence[Record], moments: FloatArray, effort: Effort) -> FloatArray:
    """At each moment. A run keeps its last gap after it has ended."""
    when, drops = np.array([drop for run in runs for drop in _drops(run, effort)]).reshape(-1, 2).T
    gaps = 1 - np.bincount(moments.searchsorted(when), drops, len(moments) + 1).cumsum()[:-1] / len(runs)
    return np.where(gaps > TOLERANCE, gaps, 0.0)


def primal_integrals(runs: Runs, effort: Effort) -> dict[str, list[float]]:
    """For each solver, the mean on each instance. A run's is the area under its OFV gap, divided by the limit.

    Where solvers have different limits on a case, it is the shortest for all of them.
    """
    limits: dict[CaseId, float] = {}
    for run in (run for own in runs.values() for run in own):
        limit = run.allowance[effort] or spent(run, effort) or math.inf
        limits[run.case] = min(limits.get(run.case, math.inf), limit)

    def integral(run: Record) -> float:
        return max(1 - sum(drop * max(1 - when / limits[run.case], 0) for when, drop in _drops(run, effort)), 0.0)

    instances = {solver: grouped(own, lambda run: run.case.instance).values() for solver, own in runs.items()}
    return {solver: [fmean(map(integral, of_one)) for of_one in own] for solver, own in instances.items()}


def performance_ratios(efforts: Mapping[str, Mapping[CaseId, Sequence[float]]]) -> dict[str, FloatArray]:
    """For a performance profile: on each case, a solver's median effort over the least of any. A miss is infinite."""
    cases = [case for case in next(iter(efforts.values())) if all(case in own for own in efforts.values())]
    medians = np.array([[median(own[case]) for case in cases] for own in efforts.values()])
    with np.errstate(invalid="ignore"):
        ratios = np.where(np.isfinite(medians), medians / medians.min(axis=0), np.inf)
    return dict(zip(efforts, ratios, strict=True))
