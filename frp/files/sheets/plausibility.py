"""What a firm's numbers give away about a mistake in reading them. These are hints, never proofs."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

import numpy as np

from frp.problem.numbers import BoolArray, FloatArray

ROUNDED = 0.005
"""A total may be off by this share of itself."""
SEARCH_UP_TO = 100


def is_near(one: FloatArray, other: FloatArray) -> bool:
    """But for rounding, wherever both are known."""
    one, other = (values[np.isfinite(one) & np.isfinite(other)] for values in (one, other))
    return bool(other.any() and (abs(one - other) <= ROUNDED * (abs(other) + abs(other).max())).all())


def total_among(columns: Mapping[int, FloatArray]) -> int | None:
    """The one that is the sum of two or more others."""
    both = np.nansum([*columns.values()], axis=0)
    return next((k for k, own in columns.items() if len(columns) > 2 and is_near(both - own, own)), None)


def are_versions(columns: Iterable[FloatArray]) -> bool:
    """Two or three columns that differ as a plan does from last year. More are likelier quarters or months."""
    sums = [abs(np.nansum(column)) for column in columns]
    return len(sums) < 4 and bool(max(sums) <= 1.2 * min(sums))


def is_in_step(cost: FloatArray, output: FloatArray) -> bool:
    """The cost varies, and far less once it is divided by the output."""
    costs, outputs = (np.log(values[(cost > 0) & (output > 0)]) for values in (cost, output))
    return len(costs) > 3 and bool(costs.std() > max(0.15, 2 * (costs - outputs).std()))


def out_of_scale(values: FloatArray, factor: float) -> BoolArray:
    """The few that lie beyond a gap of this factor, which is also wider than the range of all the others."""
    sizes = np.sort(np.log(values[values > 0]))
    k = int(np.diff(sizes).argmax()) + 1 if len(sizes) > 2 else 0
    usual = sizes[:k] if 2 * k >= len(sizes) else sizes[k:]
    if not k or sizes[k] - sizes[k - 1] <= max(np.log(factor), np.ptp(usual)):
        return np.zeros(len(values), bool)
    return (values > 0) & ~np.isin(np.log(np.where(values > 0, values, 1)), usual)


def rows_that_sum_to(total: FloatArray, others: FloatArray, place: int) -> Sequence[int]:
    """Two or more: all of them, a run just above or below its `place` or, in a short table, any few."""
    n, is_known = len(others), total > 0
    if is_known.sum() < 2 or n < 2:
        return ()
    total, others = total[is_known], np.nan_to_num(others[:, is_known])
    if n > 2 and (abs(others.sum(axis=0) - total) <= ROUNDED * total).sum() > 1:  # it may have a head office's costs
        return range(n)
    for run in (np.arange(place)[::-1], np.arange(place, n)):
        is_sum = (abs(others[run].cumsum(axis=0) - total) <= ROUNDED * total).all(axis=1)
        if is_sum[1:].any():
            return sorted(run[: is_sum[1:].argmax() + 2].tolist())
    smaller = np.flatnonzero((others < total).all(axis=1)).tolist() if n <= SEARCH_UP_TO and len(total) > 2 else []
    for size in (2, 3, 4) if n <= 25 else (2,):  # among so many sets, only an exact sum is no chance
        few = np.array(list(combinations(smaller, size)), int).reshape(-1, size)
        for chosen in few[(abs(others[few].sum(axis=1) - total) <= 1e-9 * total).all(axis=1)].tolist():
            return list(chosen)
    return ()
