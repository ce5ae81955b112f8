"""Whether one solver is really better than another. The unit is the instance, with all its budgets and runs."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, count
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy import stats

from frp.bench.cases import CaseId
from frp.bench.record import Record
from frp.bench.statistics.intervals import LEVEL, Interval, mean_interval
from frp.bench.statistics.summary import grouped, summarise
from frp.problem.numbers import TOLERANCE, FloatArray

EXACT_UP_TO = 200

Means = Mapping[CaseId, tuple[float, float]]
"""One solver's mean OFV gap and mean cost on each case. With no plan at all, the cost is infinite."""


class Effect(NamedTuple):
    mean: float
    interval: Interval | None


@dataclass(frozen=True)
class Difference:
    """How `first` does against `second`. Positive figures favour the first."""

    first: str
    second: str
    leads: Mapping[str, tuple[float, float]]
    """On each instance: how much smaller its OFV gap is, and what share cheaper it is on the cases that tie on OFV."""
    ranks: Sequence[float]
    """Signed, in the same order. A tie has 0."""
    p: float
    has_first_overrun: bool = False

    @property
    def is_withheld(self) -> bool:
        """Even when it is scored at its limit, a solver gains time by not looking at the clock."""
        return self.p < LEVEL and self.has_first_overrun

    @property
    def is_real(self) -> bool:
        return self.p < LEVEL and not self.has_first_overrun

    @property
    def favours_the_first(self) -> bool:
        return sum(self.ranks) >= 0

    @property
    def tally(self) -> tuple[int, int, int]:
        """The instances on which it is better, worse and equal."""
        return sum(r > 0 for r in self.ranks), sum(r < 0 for r in self.ranks), sum(r == 0 for r in self.ranks)

    @property
    def effects(self) -> tuple[Effect, Effect]:
        """On the OFV gap, and on cost."""
        columns = np.array(list(self.leads.values()) or [(0.0, 0.0)]).T
        on_ofv, on_cost = (Effect(float(column.mean()), mean_interval(column)) for column in columns)
        return on_ofv, on_cost

    def leader_first(self) -> "Difference":
        return self if self.favours_the_first else self.reversed()

    def reversed(self) -> "Difference":
        leads = {instance: (-ofv, -cost) for instance, (ofv, cost) in self.leads.items()}
        return Difference(self.second, self.first, leads, [-rank for rank in self.ranks], self.p)


def instances_needed(tests: int) -> int:
    """With fewer, not even a solver that wins on every one would get a significant p after Holm's correction."""
    return next(instances for instances in count(1) if tests * 2.0 ** (1 - instances) < LEVEL)


def means_of(runs: Iterable[Record]) -> Means:
    def mean_cost(own: list[Record]) -> float:
        return fmean([run.plan.cost for run in own if run.plan] or [math.inf])

    by_case = grouped(runs, lambda run: run.case)
    return {case: (fmean(run.gap.ofv for run in own), mean_cost(own)) for case, own in by_case.items()}


def differences(solvers: Mapping[str, Sequence[Record]]) -> list[Difference]:
    """Of each pair of solvers, with the leader first."""
    means = {solver: means_of(runs) for solver, runs in solvers.items()}
    overruns = {solver: summarise(runs).breaks_its_limit for solver, runs in solvers.items()}
    tests = corrected([compared(a, means[a], b, means[b]).leader_first() for a, b in combinations(means, 2)])
    return [replace(test, has_first_overrun=overruns[test.first]) for test in tests]


def compared(first: str, its_means: Means, second: str, other_means: Means) -> Difference:
    """A two-sided Wilcoxon signed-rank test across the instances that both were run on."""
    by_instance = defaultdict(list)
    for case in filter(other_means.__contains__, its_means):
        by_instance[case.instance].append(_lead(its_means[case], other_means[case]))
    leads = {
        instance: (_settled(fmean(ofv for ofv, _ in cases)), _settled(fmean([c for o, c in cases if not o] or [0])))
        for instance, cases in by_instance.items()
    }
    ranks = signed_ranks(np.array(list(leads.values())).reshape(-1, 2))
    return Difference(first, second, leads, ranks.tolist(), signed_rank_p(ranks))


def _lead(ours: tuple[float, float], theirs: tuple[float, float]) -> tuple[float, float]:
    """On one case. Having no plan loses on cost to a plan that makes nothing."""
    (our_gap, our_cost), (their_gap, their_cost) = ours, theirs
    saving = 0.0 if our_cost == their_cost else 1 - min(our_cost, their_cost) / max(our_cost, their_cost)
    return _settled(their_gap - our_gap), _settled(saving if our_cost < their_cost else -saving)


def _settled(lead: float) -> float:
    """Without rounding noise, which would break ties."""
    return round(lead, 12) if abs(lead) > TOLERANCE else 0.0


def signed_ranks(leads: FloatArray) -> FloatArray:
    """For rows of leads in OFV and in cost. Any lead in OFV outranks any in cost, and equal leads share their ranks."""
    on_ofv, on_cost = leads[:, 0] != 0, (leads[:, 0] == 0) & (leads[:, 1] != 0)
    ranks = np.zeros(len(leads))
    ranks[on_cost] = np.sign(leads[on_cost, 1]) * stats.rankdata(abs(leads[on_cost, 1]))
    ranks[on_ofv] = np.sign(leads[on_ofv, 0]) * (stats.rankdata(abs(leads[on_ofv, 0])) + on_cost.sum())
    return ranks


def signed_rank_p(ranks: FloatArray) -> float:
    """The chance of so lopsided a sum if each sign were a coin toss. SciPy's exact test assumes that no ranks tie."""
    doubled = np.rint(2 * abs(ranks[ranks != 0])).astype(int)  # a shared rank can be a half
    if len(doubled) > EXACT_UP_TO:
        return float(2 * stats.norm.sf(abs(ranks.sum()) / np.linalg.norm(ranks)))
    chances = np.ones(1)  # of each sum of the positive ones
    for rank in doubled:
        chances = (np.append(chances, np.zeros(rank)) + np.append(np.zeros(rank), chances)) / 2
    smaller = round(2 * min(ranks[ranks > 0].sum(), -ranks[ranks < 0].sum()))
    return min(2 * float(chances[: smaller + 1].sum()), 1.0)


def corrected(tests: Sequence[Difference]) -> list[Difference]:
    return [replace(test, p=p) for test, p in zip(tests, holm([test.p for test in tests]), strict=True)]


def holm(p: Sequence[float]) -> list[float]:
    order = np.argsort(p)
    adjusted = np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(np.sort(p) * np.arange(len(p), 0, -1)).clip(max=1)
    return [float(value) for value in adjusted]
