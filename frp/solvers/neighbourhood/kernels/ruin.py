"""The first half of a move: perhaps open or close a facility or two, and loosen a few related ones."""

import numpy as np

from frp.solvers.compiled.draws import State, chance, draw
from frp.solvers.compiled.jit import called, inlined
from frp.solvers.neighbourhood.kernels.layout import CHANGED, LOOSE, OPEN, Layout, best_move, join, loosen
from frp.solvers.neighbourhood.kernels.recreate import FAVOURITES, MANY_OPEN, list_favourites

KINDS = np.repeat([(0, 0), (0, 1), (1, 0), (1, 1), (1, 2), (2, 1), (2, 2)], [35, 10, 10, 38, 3, 2, 2], axis=0)
"""How many facilities a move opens and closes, each kind as often as it should be drawn."""
TAKEOVER = 0.3
"""How often it is the newly opened facility's old target that closes."""
EVICTED = 3


@inlined
def ruin(layout: Layout, random: State, is_thrifty: bool) -> None:
    n, counts = len(layout.target), layout.counts
    counts[CHANGED] = counts[LOOSE] = 0
    kind, were_open = draw(random, len(KINDS)), counts[OPEN]
    to_open, to_close = KINDS[kind, 0], KINDS[kind, 1]
    newcomer = -1
    for _ in range(min(to_open, n - were_open)):
        candidate = _to_open(layout, random)
        if layout.gain_from[candidate, candidate] >= 0:  # the rules let it stay open
            newcomer = candidate
            loosen(layout, newcomer)
            counts[LOOSE] -= 1  # it gets its target at once
            join(layout, newcomer, newcomer)
    for _ in range(min(to_close, counts[OPEN] - 1)):
        old_target = layout.had[0]  # the first newcomer's, if there is one
        is_takeover = newcomer >= 0 and chance(random) < TAKEOVER and layout.target[old_target] == old_target
        j = old_target if is_takeover else _to_close(layout, random, min(were_open, counts[OPEN]))
        _loosen_sources(layout, random, j, n)
        if best_move(layout, j) >= 0:  # the rules let it close
            loosen(layout, j)
    if newcomer >= 0 and layout.target[newcomer] == newcomer:
        _loosen_admirers(layout, random, newcomer, is_thrifty)
    if not counts[LOOSE] and counts[OPEN] < n:
        any_closed = layout.order[counts[OPEN] + draw(random, n - counts[OPEN])]
        loosen(layout, any_closed)
    links = draw(random, 3) + (to_open + to_close == 0)
    for _ in range(links if counts[LOOSE] else 0):  # a chain: make room where one of the last loosened would like to go
        i = layout.loose[counts[LOOSE] - 1 - draw(random, min(counts[LOOSE], EVICTED))]
        _loosen_sources(layout, random, _good_target(layout, random, i), EVICTED)


@inlined
def _rivals(random: State, count: int) -> int:
    """How many more of `count` facilities are drawn, to compete with the first."""
    return draw(random, int(1 + np.sqrt(count) / 2))


@inlined
def _to_open(layout: Layout, random: State) -> int:
    """Of a few closed facilities, the one that offers the most capacity for its fixed cost."""
    sites, first, count = layout.sites, layout.counts[OPEN], len(layout.target) - layout.counts[OPEN]
    best = layout.order[first + draw(random, count)]
    for _ in range(_rivals(random, count)):
        j = layout.order[first + draw(random, count)]
        is_better = sites.capacity[j] * sites.fixed_cost[best] > sites.capacity[best] * sites.fixed_cost[j]
        best = j if is_better and sites.allowed[j, j] else best
    return int(best)


@inlined
def _to_close(layout: Layout, random: State, count: int) -> int:
    """Of a few open facilities, the one that makes the least for its fixed cost."""
    sites, best, least = layout.sites, 0, np.inf
    for k in range(1 + _rivals(random, count)):
        j = layout.order[draw(random, count)]
        rate = min(layout.supply[j], sites.capacity[j]) / sites.fixed_cost[j]
        if k == 0 or rate < least:
            best, least = j, rate
    return best


@called
def _loosen_sources(layout: Layout, random: State, j: int, about: int) -> None:
    """All who moved to j or, if they are more, about this many."""
    movers = layout.source_count[j] - 1
    for place in range(movers, -1, -1):
        i = layout.sources[j, place]
        if i != j and (movers <= about or chance(random) * movers < about):
            loosen(layout, i)


@inlined
def _loosen_admirers(layout: Layout, random: State, j: int, is_thrifty: bool) -> None:
    """Those who would add more at j than where they are, or else cost less, until they could more than fill it."""
    sites, n = layout.sites, len(layout.target)
    room, start = 1.5 * (sites.capacity[j] - layout.supply[j]), draw(random, n)
    for step in range(n):
        if room <= 0:
            return
        i = start + step - n * (start + step >= n)  # modulo n, without a division
        now = layout.target[i]
        if now != i and now < n:
            overflow = max(layout.supply[now] - sites.capacity[now], 0.0)
            gain, adds = sites.gain[j, i], layout.adds[i] - overflow
            if is_thrifty:
                is_drawn = sites.allowed[j, i] and gain * sites.unit_cost[j] < adds * sites.unit_cost[now]
            else:
                is_drawn = gain > adds or (gain == adds and sites.unit_cost[j] < sites.unit_cost[now])
            if is_drawn:
                room -= gain
                loosen(layout, i)


@inlined
def _good_target(layout: Layout, random: State, i: int) -> int:
    """An open facility that i loses little by moving to, whatever room it has."""
    count = layout.counts[OPEN]
    if count > MANY_OPEN:
        list_favourites(layout, i)
        return int(layout.shortlist[draw(random, FAVOURITES)])
    best = layout.order[draw(random, count)]
    for _ in range(int(0.8 * np.sqrt(count))):
        j = layout.order[draw(random, count)]
        best = j if layout.gain_from[i, j] > layout.gain_from[i, best] else best
    return int(best)
