"""One move: perhaps open or close a facility or two, loosen a few others, and give each loose one its best target."""

import numpy as np

from frp.problem.numbers import FloatArray
from frp.solvers.kernels.draws import State, below, random_bits
from frp.solvers.kernels.jit import called, inlined
from frp.solvers.kernels.rebuild.layout import CHANGED, COST, LOOSE, OPEN, Layout, join, loosen


@inlined
def draw(random: State, count: int) -> int:
    return int(np.int64(below(count, random_bits(random), 0)))


@inlined
def chance(random: State) -> float:
    return float(random_bits(random) >> np.uint64(40)) / 2**24


@inlined
def ruin(layout: Layout, random: State, P: FloatArray) -> None:
    n, counts = len(layout.target), layout.counts
    counts[CHANGED] = counts[LOOSE] = 0
    kind, newcomer = chance(random), -1
    opens = 0 if kind < P[0] + P[1] else 2 if kind > 1 - P[3] else 1
    closes = 0 if kind < P[0] or P[0] + P[1] <= kind < P[0] + 2 * P[1] else 1 + (chance(random) < 2 * P[3] + (opens == 2) / 2)
    old = counts[OPEN]
    for _ in range(opens):
        if counts[OPEN] < n:
            newcomer = layout.order[counts[OPEN] + draw(random, n - counts[OPEN])]
            loosen(layout, newcomer)
            counts[LOOSE] -= 1
            join(layout, newcomer, newcomer)
    for _ in range(closes):
        if counts[OPEN] > 1:
            j = layout.order[draw(random, min(old, counts[OPEN]))]
            if newcomer >= 0 and chance(random) < P[4] and layout.target[layout.had[0]] == layout.had[0]:
                j = layout.had[0]
            _loosen_sources(layout, random, j, np.inf)
            loosen(layout, j)
    if newcomer >= 0 and layout.target[newcomer] == newcomer:
        _loosen_admirers(layout, random, newcomer, P)
    if not counts[LOOSE] and counts[OPEN] < n:
        loosen(layout, layout.order[counts[OPEN] + draw(random, n - counts[OPEN])])
    for _ in range(draw(random, int(P[5])) + (opens + closes == 0) if counts[LOOSE] else 0):
        i = layout.loose[counts[LOOSE] - 1 - draw(random, min(counts[LOOSE], 3))]
        _loosen_sources(layout, random, _good_target(layout, random, i, P), P[6])


@called
def _loosen_sources(layout: Layout, random: State, j: int, about: float) -> None:
    """All who moved to j or, if they are many, about this many."""
    count = 0
    for i in range(len(layout.target)):
        count += layout.target[i] == j
    for i in range(len(layout.target)):
        if layout.target[i] == j and i != j and (count - 1 <= about or chance(random) * (count - 1) < about):
            loosen(layout, i)


@inlined
def _loosen_admirers(layout: Layout, random: State, j: int, P: FloatArray) -> None:
    """Those who would add more at j than where they are, until j could be filled."""
    sites, n = layout.sites, len(layout.target)
    room, start = (sites.capacity[j] - layout.supply[j]) * P[7], draw(random, n)
    for step in range(n):
        i = start + step - n * (start + step >= n)
        now = layout.target[i]
        if now != i and now < n and room > 0:
            adds = layout.gain_from[i, now] - max(layout.supply[now] - sites.capacity[now], 0.0)
            gain = sites.gain[j, i]
            if gain > adds or (gain == adds and sites.unit_cost[j] < sites.unit_cost[now]):
                room -= gain
                loosen(layout, i)


@inlined
def _good_target(layout: Layout, random: State, i: int, P: FloatArray) -> int:
    """The best of a few open facilities, whatever room they have."""
    count = layout.counts[OPEN]
    best = layout.order[draw(random, count)]
    for _ in range(int(P[8] * count**0.5)):
        j = layout.order[draw(random, count)]
        best = j if layout.gain_from[i, j] > layout.gain_from[i, best] else best
    return int(best)


@inlined
def rebuild(layout: Layout, random: State, cost_weight: float, penalty: float, budget: float, P: FloatArray) -> None:
    """In random order. Now and then a target is overlooked, or the same choices would come back every time."""
    sites = layout.sites
    for left in range(layout.counts[LOOSE], 0, -1):
        k, count = draw(random, left), layout.counts[OPEN]
        i, layout.loose[k] = layout.loose[k], layout.loose[left - 1]
        overlooked, money = draw(random, int(count * P[9])), budget - layout.totals[COST]
        best, most = layout.order[0], -np.inf
        for place in range(count):
            j = layout.order[place]
            room = max(sites.capacity[j] - layout.supply[j], 0.0)
            made = min(layout.gain_from[i, j], room)
            cost = made * sites.unit_cost[j]
            worth = made - cost_weight * cost - penalty * max(cost - money, 0.0) - P[10] * room
            if worth > most and place != overlooked:
                best, most = j, worth
        join(layout, i, best)
