"""Whether a solver is worse than its baseline on one case."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import stats

from frp.bench.cases import CaseId
from frp.bench.record import Record
from frp.bench.statistics.signed_ranks import Lead, lead
from frp.bench.statistics.significance import means_of
from frp.problem.numbers import FloatArray

MOST_RUNS = 40
"""Of a solver on a case that is in doubt."""


@dataclass(frozen=True)
class OnACase:
    ours: Sequence[Record]
    theirs: Sequence[Record]
    level: float
    tolerance: float

    @property
    def case(self) -> CaseId:
        return self.ours[0].case

    @cached_property
    def lead(self) -> Lead:
        return lead(means_of(self.ours)[self.case], means_of(self.theirs)[self.case])

    @property
    def has_lost_its_plan(self) -> bool:
        return all(run.plan for run in self.theirs) and not all(run.plan for run in self.ours)

    @cached_property
    def is_worse(self) -> bool:
        """By a rank-sum test. A baseline may have too few runs for one, and then the loss must dwarf our own spread."""
        if not self._matters(self.lead):
            return False
        if self._has_enough_runs:
            return self._lost_plans_p() <= self.level or self._rank_sum_p() <= self.level
        return len(self.ours) >= MOST_RUNS and self._dwarfs_the_spread

    def is_in_doubt(self, *, is_stored: bool) -> bool:
        """It has lost plans, or every run is worse than each of the baseline's. More runs can tell if that is luck.

        A baseline that `is_stored` can't be run again.
        """
        if len(self.ours) >= MOST_RUNS:
            return False
        if not is_stored and self.has_lost_its_plan and self._matters(self.lead):
            return True
        if self._has_enough_runs or not self._is_always_worse:
            return False
        return not is_stored or self._could_be_shown(MOST_RUNS) or self._dwarfs_the_spread

    def _matters(self, one: Lead) -> bool:
        return -(one.ofv or one.cost) > self.tolerance

    @property
    def _has_enough_runs(self) -> bool:
        return self._could_be_shown(len(self.ours))

    def _could_be_shown(self, runs: int) -> bool:
        return least_p(runs, len(self.theirs)) <= self.level

    @property
    def _margin(self) -> Lead:
        """Of our best run over their worst."""
        return lead(min(map(score, self.ours)), max(map(score, self.theirs)))

    @property
    def _is_always_worse(self) -> bool:
        return self._margin.size < 0 and self._matters(self.lead)

    @property
    def _dwarfs_the_spread(self) -> bool:
        return lead(min(map(score, self.ours)), max(map(score, self.ours))).size < -self._margin.size

    def _lost_plans_p(self) -> float:
        """The chance that the runs with no plan are all ours."""
        lost = sum(run.plan is None for run in self.ours) if self.has_lost_its_plan else 0
        return math.comb(len(self.ours), lost) / math.comb(len(self.ours) + len(self.theirs), lost)

    def _rank_sum_p(self) -> float:
        """SciPy's exact p takes no account of ties, which makes it too large, if anything."""
        ours, theirs = np.split(ranks([*self.ours, *self.theirs]), [len(self.ours)])
        method = "exact" if min(len(ours), len(theirs)) <= MOST_RUNS else "asymptotic"
        return float(stats.mannwhitneyu(ours, theirs, alternative="greater", method=method).pvalue)


def score(run: Record) -> tuple[float, float]:
    """Less is better. It is rounded, or noise would break ties."""
    return round(run.gap.ofv, 10), float(f"{run.plan.cost:.10g}") if run.plan else math.inf


def ranks(runs: Sequence[Record]) -> FloatArray:
    """The worst run has the highest."""
    places = {own: k for k, own in enumerate(sorted(set(map(score, runs))))}
    return np.asarray(stats.rankdata([places[score(run)] for run in runs]))


def least_p(ours: int, theirs: int) -> float:
    """The chance that so many runs of ours are all worse than so many of an equal solver."""
    return 1 / math.comb(ours + theirs, ours)
