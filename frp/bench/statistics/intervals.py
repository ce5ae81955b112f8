"""95% confidence intervals. The unit is the instance, since its budgets and its runs are not independent samples."""

import math
from collections.abc import Callable, Sequence
from statistics import fmean

import numpy as np
from scipy import special

from frp.bench.record import Record
from frp.bench.statistics.summary import grouped
from frp.problem.numbers import FloatArray

LEVEL = 0.05
NORMAL_QUANTILE = float(special.ndtri(1 - LEVEL / 2))

Interval = tuple[float, float]


def hit_rate_interval(runs: Sequence[Record]) -> Interval | None:
    return of_a_rate(*_by_instance(runs, lambda run: run.gap.hit))


def gap_interval(runs: Sequence[Record]) -> Interval | None:
    return of_a_gap(*_by_instance(runs, lambda run: run.gap.ofv))


def of_a_rate(rates: FloatArray, runs: FloatArray) -> Interval | None:
    """Wilson's, for as many independent runs as would vary like these instances do. None for one instance.

    A few instances can agree by chance. So their spread is taken as if there were one more, that is all or nothing.
    """
    if len(rates) == 1:
        return None
    weights = runs / runs.sum()
    rate, count = float(runs @ rates / runs.sum()), 1 / float(weights @ weights)
    spread = (count * float(weights @ (rates - rate) ** 2) + 1 / 4) / ((count - 1) * rate * (1 - rate) + 1 / 4)
    pull = NORMAL_QUANTILE**2 / min(max(count / spread, count), float(runs.sum()))
    middle, reach = rate + pull / 2, (pull * (rate * (1 - rate) + pull / 4)) ** 0.5
    return 0.0 if rate == 0 else (middle - reach) / (1 + pull), 1.0 if rate == 1 else (middle + reach) / (1 + pull)


def of_a_gap(gaps: FloatArray, runs: FloatArray) -> Interval | None:
    """Student's, for the mean OFV gap. Gaps have a long tail, so the upper end is taken on a logarithmic scale.

    None for one instance, or for gaps that are all zero, since these say nothing of how large one can be.
    """
    if len(gaps) == 1 or not gaps.any():
        return None
    weights = runs / runs.sum()
    mean = float(weights @ gaps)
    error = float(np.linalg.norm(weights * (gaps - mean))) * (len(gaps) / (len(gaps) - 1)) ** 0.5
    reach = _student_quantile(len(gaps)) * error
    return max(mean - reach, 0.0), min(mean * math.exp(reach / mean), 1.0)


def mean_interval(differences: FloatArray) -> Interval | None:
    """Student's. Ties say nothing of how large a difference can be, so they add no degrees of freedom."""
    if (unequal := int(np.count_nonzero(differences))) < 2:
        return None
    reach = _student_quantile(unequal) * float(differences.std(ddof=1)) / len(differences) ** 0.5
    return max(float(differences.mean()) - reach, -1.0), min(float(differences.mean()) + reach, 1.0)


def _student_quantile(samples: int) -> float:
    return float(special.stdtrit(samples - 1, 1 - LEVEL / 2))


def _by_instance(runs: Sequence[Record], value: Callable[[Record], float]) -> tuple[FloatArray, FloatArray]:
    """Each instance's mean, and how many runs it has."""
    groups = grouped(runs, lambda run: run.case.instance).values()
    return np.array([fmean(map(value, own)) for own in groups]), np.array([len(own) for own in groups])


def band(
    runs: Sequence[Record], curve: Callable[[Sequence[Record]], FloatArray], interval: Callable[..., Interval | None]
) -> FloatArray:
    """The lower and the upper ends at each point of the runs' curve. Where there is no interval, both are on it."""
    groups = grouped(runs, lambda run: run.case.instance).values()
    values, counts = np.array([curve(own) for own in groups]), np.array([len(own) for own in groups])
    return np.array([interval(column, counts) or (column[0], column[0]) for column in values.T]).T
