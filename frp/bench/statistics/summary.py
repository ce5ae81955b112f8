"""Many runs in a few figures."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import TypeVar

from frp.bench.record import Record

Key = TypeVar("Key", bound=Hashable)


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
    )


def _median_time(times: Iterable[float | None]) -> float:
    return median(math.inf if seconds is None else seconds for seconds in times)


def ranking(records: Sequence[Record]) -> dict[str, Summary]:
    """The solvers by hit rate, then by OFV gap and cost gap. One that breaks its limit comes after those that don't.

    Time settles a tie only under a time limit, so that a ranking under an evaluation limit is the same every time.
    """
    summaries = {solver: summarise(runs) for solver, runs in grouped(records, lambda run: run.solver).items()}
    is_timed = all(run.allowance.evaluations is None for run in records)

    def place(solver: str) -> tuple[float, ...]:
        s = summaries[solver]
        quality = (-s.hit_rate, s.mean_ofv_gap, s.mean_cost_gap or 0.0)
        return s.breaks_its_limit, *quality, s.median_seconds_to_hit if is_timed else 0.0

    return {solver: summaries[solver] for solver in sorted(summaries, key=place)}


def grouped(records: Iterable[Record], key: Callable[[Record], Key]) -> dict[Key, list[Record]]:
    groups = defaultdict(list)
    for run in records:
        groups[key(run)].append(run)
    return dict(groups)
