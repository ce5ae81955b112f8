"""The second half of a move: each loose facility gets the best target that is left."""

import numpy as np

from frp.solvers.compiled.draws import State, draw
from frp.solvers.compiled.jit import called, inlined
from frp.solvers.compiled.sites import SMALL
from frp.solvers.neighbourhood.kernels.layout import CHANGED, COST, LOOSE, OPEN, Layout, best_move, join

FAVOURITES = 12
MANY_OPEN = 3 * FAVOURITES
"""With more open facilities than this, only a shortlist of them is looked at."""
SPREAD = 1e-4
"""Output that fits nowhere goes to the least overfull facility, where it may soon stand in for another source."""


@inlined
def recreate(layout: Layout, random: State, cost_weight: float, penalty: float, aim: float) -> bool:
    """In random order. Half of the time one target is overlooked, or the same choices would always come back.

    False if the rules leave a facility with no choice. The move must then be taken back.
    """
    sites, is_large = layout.sites, len(layout.target) > SMALL
    for left in range(layout.counts[LOOSE], 0, -1):
        k = draw(random, left)
        i = layout.loose[k]
        layout.loose[k] = layout.loose[left - 1]
        targets = layout.order[: layout.counts[OPEN]]
        if best_move(layout, i) == 0:  # its output is lost wherever it goes, so any one target will do
            first = draw(random, len(targets))
            targets = targets[first : first + 1]
        elif len(targets) > MANY_OPEN:
            targets = layout.shortlist[: _shortlist(layout, random, i)]
        overlooked, money = draw(random, 2 * len(targets)), aim - layout.totals[COST]
        best, most, tightest = targets[0], -np.inf, -np.inf
        for place, j in enumerate(targets):
            room = sites.capacity[j] - layout.supply[j]
            made = min(layout.gain_from[i, j], max(room, 0.0))
            cost = made * sites.unit_cost[j]
            worth = made - cost_weight * cost - penalty * max(cost - money, 0.0) + SPREAD * min(room, 0.0)
            if worth >= most:
                wins_a_tie = is_large and room < tightest
                if (worth > most or wins_a_tie) and place != overlooked:
                    best, most, tightest = j, worth, room
        if layout.gain_from[i, best] < 0:
            best = _last_resort(layout, i)
            if layout.gain_from[i, best] < 0:
                return False
        join(layout, i, best)
    return True


@called
def _last_resort(layout: Layout, i: int) -> int:
    """The best open target that the rules allow, or else i itself."""
    for j in layout.favourites[i]:
        if layout.target[j] == j and layout.gain_from[i, j] >= 0:
            return j  # type: ignore[no-any-return]
    return i


@called
def list_favourites(layout: Layout, i: int) -> None:
    """Start the shortlist with i's best open targets. Many must be open."""
    count = 0
    for j in layout.favourites[i]:
        layout.shortlist[count] = j
        count += layout.target[j] == j  # a closed one is written over by the next
        if count == FAVOURITES:
            return


@inlined
def _shortlist(layout: Layout, random: State, i: int) -> int:
    """i's favourites, the facilities that this move has made room in, and a few others. Returns how many."""
    list_favourites(layout, i)
    count = FAVOURITES
    for k in range(layout.counts[CHANGED]):
        changed = layout.changed[k]
        j = changed if layout.target[changed] == changed else layout.had[k]  # newly open, or else the one that it left
        layout.shortlist[count] = j
        count += layout.target[j] == j and j != layout.shortlist[count - 1]
    start = draw(random, layout.counts[OPEN] - FAVOURITES)
    for k in range(FAVOURITES):
        layout.shortlist[count + k] = layout.order[start + k]
    return count + FAVOURITES
