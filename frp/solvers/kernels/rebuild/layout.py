"""A plan that is taken apart and put together again, with its totals kept up in O(1) a change."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.kernels.jit import called, inlined
from frp.solvers.kernels.sites import Numbers, Sites

OFV, COST = range(2)
OPEN, CHANGED, LOOSE = range(3)


class Layout(NamedTuple):
    sites: Sites
    gain_from: FloatArray
    """`sites.gain`, by source."""
    target: Numbers
    """n for a facility that has no target just now."""
    supply: FloatArray
    totals: FloatArray
    counts: IntArray
    order: Numbers
    """The OPEN facilities come first."""
    place: Numbers
    changed: Numbers
    """The CHANGED facilities of the move in hand, with the targets that they had."""
    had: Numbers
    loose: Numbers
    """Those of them that are still LOOSE."""


def all_open(sites: Sites) -> Layout:
    """Its totals are not counted yet."""
    n = len(sites.capacity)
    target, order, place, loose = (np.arange(n, dtype=np.uint32) for _ in range(4))
    changed, had = np.zeros((2, 2 * n), np.uint32)
    counts = np.array([n, 0, 0], np.int64)
    return Layout(sites, sites.gain.T.copy(), target, np.zeros(n), np.zeros(2), counts, order, place, changed, had, loose)


@called
def recount(layout: Layout) -> None:
    """Add everything up afresh, since running sums drift."""
    sites, n = layout.sites, len(layout.target)
    for j in range(n):
        layout.supply[j] = 0
    for i in range(n):
        layout.supply[layout.target[i]] += layout.gain_from[i, layout.target[i]]
    ofv = cost = 0.0
    for j in layout.order[: layout.counts[OPEN]]:
        made = min(layout.supply[j], sites.capacity[j])
        ofv, cost = ofv + made, cost + sites.fixed_cost[j] + sites.unit_cost[j] * made
    layout.totals[OFV], layout.totals[COST] = ofv, cost


@inlined
def loosen(layout: Layout, i: int) -> None:
    """Take i's target away, which closes it if it is open."""
    if layout.target[i] < len(layout.target):
        counts = layout.counts
        layout.changed[counts[CHANGED]], layout.had[counts[CHANGED]], layout.loose[counts[LOOSE]] = i, layout.target[i], i
        counts[CHANGED] += 1
        counts[LOOSE] += 1
        _leave(layout, i)


@inlined
def join(layout: Layout, i: int, j: int) -> None:
    layout.target[i] = j
    _supply(layout, j, layout.gain_from[i, j])
    if i == j:
        layout.totals[COST] += layout.sites.fixed_cost[j]
        _swap_into(layout, j, layout.counts[OPEN])
        layout.counts[OPEN] += 1


@inlined
def take_back(layout: Layout) -> None:
    for k in range(layout.counts[CHANGED] - 1, -1, -1):
        i = layout.changed[k]
        if layout.target[i] != layout.had[k]:
            _leave(layout, i)
            join(layout, i, layout.had[k])


@inlined
def _leave(layout: Layout, i: int) -> None:
    j, layout.target[i] = layout.target[i], len(layout.target)
    _supply(layout, j, -layout.gain_from[i, j])
    if i == j:
        layout.totals[COST] -= layout.sites.fixed_cost[j]
        layout.counts[OPEN] -= 1
        _swap_into(layout, j, layout.counts[OPEN])


@inlined
def _supply(layout: Layout, j: int, extra: float) -> None:
    supply, capacity = layout.supply[j], layout.sites.capacity[j]
    made = min(supply + extra, capacity) - min(supply, capacity)
    layout.supply[j] = supply + extra
    layout.totals[OFV] += made
    layout.totals[COST] += made * layout.sites.unit_cost[j]


@inlined
def _swap_into(layout: Layout, j: int, place: int) -> None:
    other, here = layout.order[place], layout.place[j]
    layout.order[here], layout.place[other] = other, here
    layout.order[place], layout.place[j] = j, place
