"""Wilcoxon's signed-rank test, and the estimate and interval that belong to it. SciPy's assumes that no ranks tie."""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from scipy import stats

from frp.bench.statistics.intervals import Interval
from frp.problem.numbers import TOLERANCE, FloatArray, IntArray

EXACT_UP_TO = 200
COST_SCALE = 1e-14
"""On one scale with the leads in OFV, a lead in cost is so much smaller that it never outweighs one."""


class Lead(NamedTuple):
    """How much smaller one OFV gap is than another, and what share cheaper the plan is where they are equal."""

    ofv: float
    cost: float

    @property
    def size(self) -> float:
        return self.ofv or self.cost * COST_SCALE

    @staticmethod
    def of_size(size: float) -> "Lead":
        return Lead(size, 0.0) if abs(size) > COST_SCALE else Lead(0.0, size / COST_SCALE)


def lead(ours: tuple[float, float], theirs: tuple[float, float]) -> Lead:
    """From an OFV gap and a cost for each. With no plan the cost is infinite, so it loses to one that makes nothing."""
    (our_gap, our_cost), (their_gap, their_cost) = ours, theirs
    saving = 0.0 if our_cost == their_cost else 1 - min(our_cost, their_cost) / max(our_cost, their_cost)
    on_ofv = _settled(their_gap - our_gap)
    return Lead(on_ofv, 0.0 if on_ofv else _settled(math.copysign(saving, their_cost - our_cost)))


def mean_lead(leads: list[Lead]) -> Lead:
    """That in cost is over those that tie on OFV."""
    ties = [one.cost for one in leads if not one.ofv]
    on_ofv = math.fsum(one.ofv for one in leads) / len(leads)
    return Lead(_settled(on_ofv), _settled(math.fsum(ties) / len(ties)) if ties else 0.0)


def _settled(lead: float) -> float:
    """Without rounding noise, which would break ties."""
    return round(lead, 12) if abs(lead) > TOLERANCE else 0.0


class SignedRanks:
    def __init__(self, sizes: list[float]) -> None:
        """Of leads. Those that are zero are left out."""
        self._sizes = np.array([size for size in sizes if size])
        self._doubled = np.rint(2 * stats.rankdata(abs(self._sizes))).astype(int)  # a shared rank can be a half
        self._lost, self._won = (int(self._doubled[sign * self._sizes > 0].sum()) for sign in (-1, 1))
        self._chances = _chances_of_at_most(self._doubled) if len(self._doubled) <= EXACT_UP_TO else None

    @property
    def is_behind(self) -> bool:
        return self._won < self._lost

    @property
    def p_of_being_behind(self) -> float:
        """The chance of so few ranks won, if each sign were a coin toss."""
        return self._chance(self._won)

    @property
    def p(self) -> float:
        """Two-sided."""
        return min(2 * self._chance(min(self._won, self._lost)), 1.0)

    def _chance(self, doubled_sum: int) -> float:
        if self._chances is not None:
            return float(self._chances[doubled_sum])
        return float(stats.norm.cdf((2 * doubled_sum - self._doubled.sum()) / np.linalg.norm(self._doubled)))

    def estimate(self, level: float) -> tuple[float, Interval | None]:
        """Hodges and Lehmann's. The interval leaves out zero just when p < level.

        The sum of the ranks lost is the number of pairs of leads whose mean is negative. So the interval runs between
        two of those means. There is none where no result could have so small a p.
        """
        sizes = self._sizes
        means = np.sort(np.concatenate([(size + sizes[k:]) / 2 for k, size in enumerate(sizes)] or [np.zeros(1)]))
        sums = range(int(self._doubled.sum()) // 2 + 1)
        significant = bisect_left(sums, True, key=lambda doubled_sum: 2 * self._chance(doubled_sum) >= level)
        if not significant:
            return float(np.median(means)), None
        low, high = float(means[(significant - 1) // 2]), float(means[-1 - (significant - 1) // 2])
        if self.p < level:  # leads that are equal and opposite can leave an end at zero, which is then not included
            low, high = low or TOLERANCE * COST_SCALE, high or -TOLERANCE * COST_SCALE
        return float(np.median(means)), (low, high)


def _chances_of_at_most(ranks: IntArray) -> FloatArray:
    """Each sum of those that come up heads."""
    chances = np.ones(1)
    for rank in ranks:
        chances = (np.append(chances, np.zeros(rank)) + np.append(np.zeros(rank), chances)) / 2
    return chances.cumsum()
