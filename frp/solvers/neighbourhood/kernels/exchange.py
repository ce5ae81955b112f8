"""A small move that is scored before it is made: one facility changes its target, or two trade places.

An open facility that trades places closes, and the other opens and takes over its sources. Tight packings are found
this way, since some fifty of these moves take the time of one ruin.
"""

import numpy as np

from frp.solvers.compiled.jit import called, inlined
from frp.solvers.neighbourhood.kernels.layout import CHANGED, LOOSE, Layout, join, loosen

NOBODY = -1


@inlined
def change_at(layout: Layout, j: int, leaving: int, coming: int) -> tuple[float, float]:
    """The change in OFV and in cost at the open facility j, if one of its sources is replaced. Either may be NOBODY.

    If j itself leaves, the one that comes opens in its place. A choice that the rules forbid gives an OFV of −∞.
    """
    sites, site, supply = layout.sites, j, layout.supply[j]
    before = min(supply, sites.capacity[j])
    if leaving == j:
        site, supply = coming, layout.gain_from[coming, coming]
        for i in layout.sources[j, : layout.source_count[j]]:
            supply += layout.gain_from[i, site] if i != j else 0.0
    else:
        added = layout.gain_from[coming, j] if coming != NOBODY else 0.0
        taken = layout.adds[leaving] if leaving != NOBODY else 0.0
        supply += added - taken
    made = min(supply, sites.capacity[site])
    more_fixed_cost = sites.fixed_cost[site] - sites.fixed_cost[j]
    return made - before, more_fixed_cost + sites.unit_cost[site] * made - sites.unit_cost[j] * before


@called
def trade(layout: Layout, i: int, j: int, k: int) -> None:
    """i goes to j, in exchange for its member k or for NOBODY."""
    home = int(np.int64(layout.target[i]))
    layout.counts[CHANGED] = layout.counts[LOOSE] = 0
    for site, leaving in ((home, i), (j, k)):
        while leaving == site and layout.source_count[site]:  # it closes, so all its sources come loose
            loosen(layout, layout.sources[site, 0])
        if leaving != NOBODY:
            loosen(layout, leaving)
    new_home = k if i == home else home  # where an open facility leaves, the one that comes opens in its place
    new_j = i if k == j else j
    for place in range(layout.counts[CHANGED]):
        mover = int(np.int64(layout.changed[place]))
        was_at_j, changes_sides = layout.had[place] == j, (mover == i) | (mover == k)
        join(layout, mover, new_j if was_at_j != changes_sides else new_home)
