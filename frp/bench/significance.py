"""Whether a difference is real. The unit is the case, since the runs on one case are not independent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import fmean

import numpy as np
from scipy import stats

from frp.bench.outcome import Heading, Outcome
from frp.bench.summary import grouped
from frp.problem.numbers import TOLERANCE, FloatArray

LEVEL = 0.05
EXACT_UP_TO = 50

Interval = tuple[float, float]


def hit_rate_interval(runs: Sequence[Outcome]) -> Interval:
    """Wilson's, for as many independent runs as would vary like these cases do (Kish's effective sample size)."""
    rate = fmean(run.gap.hit for run in runs)
    rates = [fmean(run.gap.hit for run in unit) for unit in _units(runs)]
    variance = float(np.var(rates, ddof=1)) / len(rates) if len(rates) > 1 else 0.0
    size = min(max(rate * (1 - rate) / variance, len(rates)), len(runs)) if variance else len(rates)
    pull = float(stats.norm.ppf(1 - LEVEL / 2)) ** 2 / size
    middle, reach = rate + pull / 2, (pull * (rate * (1 - rate) + pull / 4)) ** 0.5
    return 0.0 if rate == 0 else (middle - reach) / (1 + pull), 1.0 if rate == 1 else (middle + reach) / (1 + pull)


def gap_interval(runs: Sequence[Outcome]) -> Interval | None:
    """Student's, for the mean OFV gap. None for a single run."""
    gaps = [fmean(run.gap.ofv for run in unit) for unit in _units(runs)]
    if len(gaps) == 1:
        return None
    mean = fmean(run.gap.ofv for run in runs)
    reach = float(stats.t.ppf(1 - LEVEL / 2, len(gaps) - 1) * np.std(gaps, ddof=1) / len(gaps) ** 0.5)
    return max(mean - reach, 0.0), min(mean + reach, 1.0)


def _units(runs: Sequence[Outcome]) -> list[list[Outcome]]:
    """The cases or, when there is only one, its runs."""
    cases = list(grouped(runs, lambda run: run.case).values())
    return cases if len(cases) > 1 else [[run] for run in runs]


def means(runs: Sequence[Outcome]) -> tuple[float, float]:
    """OFV, where a run with no plan counts as 0; and the cost of the plans, infinite if there is none."""
    plans = [plan for run in runs if (plan := run.plan)]
    return sum(plan.ofv for plan in plans) / len(runs), fmean(plan.cost for plan in plans) if plans else np.inf


@dataclass(frozen=True)
class Difference:
    """`leader` has the larger sum of ranks. It is better, worse or equal on so many cases."""

    leader: str
    other: str
    better: int
    worse: int
    equal: int
    p: float

    @property
    def is_real(self) -> bool:
        return self.p < LEVEL


def differences(solvers: Mapping[str, Sequence[Outcome]]) -> list[Difference]:
    """A two-sided Wilcoxon signed-rank test for each pair of solvers, with Holm's correction over all pairs."""
    by_case = {solver: grouped(runs, lambda run: run.case) for solver, runs in solvers.items()}
    cases: list[Heading] = list({case: None for groups in by_case.values() for case in groups})
    scores = {
        solver: np.array([means(groups[case]) if case in groups else (np.nan, np.nan) for case in cases])
        for solver, groups in by_case.items()
    }
    tests = [_tested(a, b, signed_ranks(scores[a], scores[b])) for a, b in combinations(scores, 2)]
    return [replace(test, p=p) for test, p in zip(tests, holm([test.p for test in tests]), strict=True)]


def signed_ranks(first: FloatArray, second: FloatArray) -> FloatArray:
    """For rows of (OFV, cost); positive where the first is better. Any difference in OFV outranks any in cost."""
    both = ~np.isnan(first[:, 0] + second[:, 0])
    with np.errstate(all="ignore"):
        lead = ((first - second) / np.maximum(first, second))[both] * (1, -1)
    lead[np.isinf(first[both]) > np.isinf(second[both])] = -1  # no plan loses to a plan that makes nothing
    lead[np.isinf(first[both]) < np.isinf(second[both])] = 1
    lead = np.where(abs(lead) > TOLERANCE, lead.round(12), 0.0)
    on_ofv, on_cost = lead[:, 0] != 0, (lead[:, 0] == 0) & (lead[:, 1] != 0)
    ranks = np.zeros(len(lead))
    ranks[on_cost] = np.sign(lead[on_cost, 1]) * stats.rankdata(abs(lead[on_cost, 1]))
    ranks[on_ofv] = np.sign(lead[on_ofv, 0]) * (stats.rankdata(abs(lead[on_ofv, 0])) + on_cost.sum())
    return ranks


def _tested(first: str, second: str, ranks: FloatArray) -> Difference:
    if ranks.sum() < 0:
        return _tested(second, first, -ranks)
    unequal = ranks[ranks != 0]
    p = stats.wilcoxon(unequal, method="exact" if len(unequal) <= EXACT_UP_TO else "auto").pvalue if ranks.any() else 1
    return Difference(first, second, int(np.sum(ranks > 0)), int(np.sum(ranks < 0)), int(np.sum(ranks == 0)), float(p))


def holm(p: Sequence[float]) -> list[float]:
    order = np.argsort(p)
    adjusted = np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(np.sort(p) * np.arange(len(p), 0, -1)).clip(max=1)
    return [float(value) for value in adjusted]
