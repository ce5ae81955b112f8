"""Many runs in a few figures."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import TypeVar

from frp.bench.record import Record

Key = TypeVar("Key", bound=Hashable)
UNEVEN_CORES = 4 / 3
"""So many times as much CPU time in a second makes a timed comparison unfair."""
MEASURABLE = 0.25
"""Seconds. In a shorter run that ends early, starting up says more of the CPU time than searching does."""


@dataclass(frozen=True)
class Summary:
    """Of one or more runs. A failed run counts as a miss with an OFV gap of 1."""

    runs: int
    hits: int
    ofv_ties: int
    mean_ofv_gap: float
    worst_ofv_gap: float
    mean_cost_gap: float | None
    """Over the runs that tie on OFV."""
    proofs: int
    median_seconds: float | None
    median_seconds_to_hit: float
    median_seconds_to_proof: float
    """In both, a miss takes for ever. So the median is infinite unless most runs got there."""
    overruns: int
    """Runs that took more than their limit, of either kind."""
    all_proven: bool
    uncounted: int
    """Runs that gave a plan under an evaluation limit, with no count of their evaluations."""
    cores: float | None
    """CPU time over time on the clock, in the runs that had a time limit and were long enough to measure."""

    @property
    def hit_rate(self) -> float:
        return self.hits / self.runs

    @property
    def breaks_its_limit(self) -> bool:
        """As a habit, which a busy machine doesn't explain."""
        return 2 * self.overruns > self.runs


@dataclass(frozen=True)
class GapGate:
    """How close to the optimum a heuristic has to come."""

    min_hit_rate: float | None = None
    max_gap: float | None = None
    """On the mean OFV gap."""

    def failures(self, summary: Summary) -> list[str]:
        failures = []
        if self.min_hit_rate is not None and summary.hit_rate < self.min_hit_rate:
            failures.append(f"The hit rate, {summary.hit_rate:.4g}, is under {self.min_hit_rate:g}.")
        if self.max_gap is not None and summary.mean_ofv_gap > self.max_gap:
            failures.append(f"The mean OFV gap, {summary.mean_ofv_gap:.4g}, is over {self.max_gap:g}.")
        return failures


def summarise(records: Sequence[Record]) -> Summary:
    gaps = [run.gap for run in records]
    cost_gaps = [gap.cost for gap in gaps if gap.cost is not None]
    results = [run for run in records if not run.failure]
    return Summary(
        runs=len(gaps),
        hits=sum(gap.hit for gap in gaps),
        ofv_ties=sum(gap.ofv == 0 for gap in gaps),
        mean_ofv_gap=fmean(gap.ofv for gap in gaps),
        worst_ofv_gap=max(gap.ofv for gap in gaps),
        mean_cost_gap=fmean(cost_gaps) if cost_gaps else None,
        proofs=sum(result.status in ("optimal", "infeasible") for result in results),
        median_seconds=median(result.seconds for result in results) if results else None,
        median_seconds_to_hit=_median_time(run.seconds_to_hit for run in records),
        median_seconds_to_proof=_median_time(run.seconds_to_proof for run in records),
        overruns=sum(run.has_overrun for run in records),
        all_proven=all(run.optimum.proven for run in records),
        uncounted=sum(bool(run.plan and run.allowance.evaluations) and not run.is_counted for run in records),
        cores=_cores(records),
    )


def _cores(records: Sequence[Record]) -> float | None:
    timed = [
        (run.cpu_seconds, run.seconds)
        for run in records
        if (limit := run.allowance.seconds)
        and run.cpu_seconds is not None
        and run.seconds >= min(limit / 2, MEASURABLE)
    ]
    return sum(cpu for cpu, _ in timed) / sum(seconds for _, seconds in timed) if timed else None


def _median_time(times: Iterable[float | None]) -> float:
    return median(math.inf if seconds is None else seconds for seconds in times)


def standing(records: Sequence[Record]) -> tuple[float, float, float]:
    """Less is better: the mean OFV gap, then the mean cost gap, and then the mean share of the budget that is spent."""
    cost_gaps = [run.gap.cost for run in records if run.gap.cost is not None]
    spent = [run.plan.cost / (run.case.budget or 1) for run in records if run.plan]
    ofv_gap, cost_gap, share = (fmean(values or [0]) for values in ([r.gap.ofv for r in records], cost_gaps, spent))
    return round(ofv_gap, 12), round(cost_gap, 12), round(share, 12)


def ranking(records: Sequence[Record]) -> dict[str, Summary]:
    """The solvers by their standing. One that is not held to its limit comes after those that are.

    Time settles a tie only under a time limit, so that a ranking under an evaluation limit is the same every time.
    """
    runs = grouped(records, lambda run: run.solver)
    summaries = {solver: summarise(own) for solver, own in runs.items()}
    is_timed = all(run.allowance.evaluations is None for run in records)

    def place(solver: str) -> tuple[float, ...]:
        s = summaries[solver]
        return (
            s.breaks_its_limit or s.uncounted > 0,
            *standing(runs[solver]),
            s.median_seconds_to_hit if is_timed else 0,
        )

    return {solver: summaries[solver] for solver in sorted(summaries, key=place)}


def grouped(records: Iterable[Record], key: Callable[[Record], Key]) -> dict[Key, list[Record]]:
    groups = defaultdict(list)
    for run in records:
        groups[key(run)].append(run)
    return dict(groups)
