"""Whether one solver is really better than another. The unit is the instance, with all its budgets and runs."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, count
from statistics import fmean
from typing import Literal, NamedTuple

import numpy as np

from frp.bench.cases import CaseId
from frp.bench.record import Record
from frp.bench.statistics.intervals import LEVEL, Interval, mean_interval
from frp.bench.statistics.signed_ranks import Lead, SignedRanks, lead, mean_lead
from frp.bench.statistics.summary import UNEVEN_CORES, Summary, grouped, standing, summarise

Means = Mapping[CaseId, tuple[float, float]]
"""One solver's mean OFV gap and mean cost on each case. With no plan at all, the cost is infinite."""
Obstacle = Literal["uncounted", "overran", "cpu", "means"]


class Effect(NamedTuple):
    mean: float
    interval: Interval | None


@dataclass(frozen=True)
class Difference:
    """How `first` does against `second`, in a two-sided signed-rank test. Positive figures favour the first."""

    first: str
    second: str
    leads: Mapping[str, Lead]
    """On each instance."""
    correction: float = 1.0
    """The factor on its p, for the other tests that are made."""
    obstacle: Obstacle | None = None
    """Why the first could not be called better, however small p is."""

    @cached_property
    def ranks(self) -> SignedRanks:
        return SignedRanks([one.size for one in self.leads.values()])

    @property
    def p(self) -> float:
        return min(self.correction * self.ranks.p, 1.0)

    @property
    def is_real(self) -> bool:
        return self.p < LEVEL and not self.obstacle

    @property
    def is_withheld(self) -> bool:
        return self.obstacle == "uncounted" or (self.p < LEVEL and self.obstacle is not None)

    @property
    def tally(self) -> tuple[int, int, int]:
        """The instances on which it is better, worse and equal."""
        sizes = [one.size for one in self.leads.values()]
        return sum(size > 0 for size in sizes), sum(size < 0 for size in sizes), sizes.count(0)

    @cached_property
    def typical_lead(self) -> tuple[Lead, tuple[Lead, Lead] | None]:
        """On the instances that don't tie. Its interval has the test's correction, so it agrees with p."""
        size, interval = self.ranks.estimate(LEVEL / self.correction)
        return Lead.of_size(size), interval and (Lead.of_size(interval[0]), Lead.of_size(interval[1]))

    @property
    def mean_leads(self) -> tuple[Effect, Effect]:
        """On the OFV gap, and on cost."""
        columns = np.array(list(self.leads.values()) or [Lead(0.0, 0.0)]).T
        on_ofv, on_cost = (Effect(float(column.mean()), mean_interval(column)) for column in columns)
        return on_ofv, on_cost

    def reversed(self) -> "Difference":
        leads = {instance: Lead(-ofv, -cost) for instance, (ofv, cost) in self.leads.items()}
        return Difference(self.second, self.first, leads, self.correction)


def instances_needed(tests: int) -> int:
    """With fewer, not even a solver that wins on every one would get a significant p after Holm's correction."""
    return next(instances for instances in count(1) if tests * 2.0 ** (1 - instances) < LEVEL)


def means_of(runs: Iterable[Record]) -> Means:
    def mean_cost(own: list[Record]) -> float:
        return fmean([run.plan.cost for run in own if run.plan] or [math.inf])

    by_case = grouped(runs, lambda run: run.case)
    return {case: (fmean(run.gap.ofv for run in own), mean_cost(own)) for case, own in by_case.items()}


def differences(solvers: Mapping[str, Sequence[Record]]) -> list[Difference]:
    """Of each pair of solvers. The one that is ahead in the ranks comes first."""
    means = {solver: means_of(runs) for solver, runs in solvers.items()}
    summaries = {solver: summarise(runs) for solver, runs in solvers.items()}
    standings, found = {solver: standing(runs) for solver, runs in solvers.items()}, []
    for test in corrected([compared(a, means[a], b, means[b]) for a, b in combinations(means, 2)]):
        ahead = test.reversed() if test.ranks.is_behind else test
        means_agree = standings[ahead.first] < standings[ahead.second] and _is_ahead_on_average(ahead)
        unfair = _unfairness(summaries[ahead.first], summaries[ahead.second])
        found.append(replace(ahead, obstacle=unfair or (None if means_agree else "means")))
    return found


def _is_ahead_on_average(test: Difference) -> bool:
    return bool(test.leads) and mean_lead(list(test.leads.values())).size > 0


def _unfairness(first: Summary, second: Summary) -> Obstacle | None:
    """Even when it is scored at its limit, a solver that overruns gains time by not looking at the clock."""
    if first.uncounted or second.uncounted:
        return "uncounted"
    if first.breaks_its_limit:
        return "overran"
    return "cpu" if first.cores and first.cores > UNEVEN_CORES * (second.cores or 1) else None


def compared(first: str, its_means: Means, second: str, other_means: Means) -> Difference:
    """On the instances that both were run on."""
    by_instance = defaultdict(list)
    for case in filter(other_means.__contains__, its_means):
        by_instance[case.instance].append(lead(its_means[case], other_means[case]))
    return Difference(first, second, {instance: mean_lead(leads) for instance, leads in by_instance.items()})


def corrected(tests: Sequence[Difference]) -> list[Difference]:
    return [replace(test, correction=factor) for test, factor in zip(tests, holm([t.p for t in tests]), strict=True)]


def holm(p: Sequence[float]) -> list[float]:
    """The factor on each. It is the number of those that are no smaller, or more where that keeps their order."""
    factors, highest = [1.0] * len(p), 0.0
    for place, k in enumerate(np.argsort(p, kind="stable")):
        factors[k] = max(len(p) - place, highest / p[k] if p[k] else 0.0)
        highest = factors[k] * p[k]
    return factors
