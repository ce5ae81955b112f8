"""Many runs in a few figures."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import TypeVar

from frp.bench.outcome import Outcome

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
    median_seconds_to_hit: float | None
    """Over the hits."""
    all_proven: bool

    @property
    def hit_rate(self) -> float:
        return self.hits / self.runs


def summarise(outcomes: Sequence[Outcome]) -> Summary:
    gaps = [outcome.gap for outcome in outcomes]
    cost_gaps = [gap.cost for gap in gaps if gap.cost is not None]
    results = [outcome.result for outcome in outcomes if outcome.result]
    to_hit = [seconds for outcome in outcomes if (seconds := outcome.seconds_to_hit) is not None]
    return Summary(
        runs=len(gaps),
        hits=len(to_hit),
        ofv_ties=sum(gap.ofv == 0 for gap in gaps),
        mean_ofv_gap=fmean(gap.ofv for gap in gaps),
        worst_ofv_gap=max(gap.ofv for gap in gaps),
        mean_cost_gap=fmean(cost_gaps) if cost_gaps else None,
        proofs=sum(result.status in ("optimal", "infeasible") for result in results),
        median_seconds=median(result.seconds for result in results) if results else None,
        median_seconds_to_hit=median(to_hit) if to_hit else None,
        all_proven=all(outcome.optimum.proven for outcome in outcomes),
    )


def ranking(outcomes: Iterable[Outcome]) -> dict[str, Summary]:
    """The solvers by hit rate, then by OFV gap, cost gap and time to the optimum."""
    summaries = {solver: summarise(runs) for solver, runs in grouped(outcomes, lambda run: run.solver).items()}

    def place(solver: str) -> tuple[float, ...]:
        s = summaries[solver]
        return -s.hit_rate, s.mean_ofv_gap, s.mean_cost_gap or 0.0, s.median_seconds_to_hit or 0.0

    return {solver: summaries[solver] for solver in sorted(summaries, key=place)}


def grouped(outcomes: Iterable[Outcome], key: Callable[[Outcome], Key]) -> dict[Key, list[Outcome]]:
    groups = defaultdict(list)
    for outcome in outcomes:
        groups[key(outcome)].append(outcome)
    return dict(groups)
