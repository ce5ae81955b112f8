"""The Lagrangian relaxation of eq. 5 and of both limits, and the choices that it rules out.

With a price for each free facility and weights ≥ 0 on OFV and cost, a plan within the limits has a surplus ≥ 0:

    surplus = OFV weight × (OFV − floor) + cost weight × (budget − cost) + Σ price × (1 − times assigned)

A facility that is said to be full adds a weight × (what it makes − its capacity), which is zero for such a plan.
Without eq. 5 the largest surplus is easy to find, facility by facility. If it is negative, the node holds no plan.
"""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called, inlined
from frp.solvers.compiled.sites import Numbers, Sites
from frp.solvers.tree.kernels.knapsack import Knapsacks, fill, new_knapsacks
from frp.solvers.tree.kernels.node import (
    BUDGET,
    FEWEST_OPEN,
    FLOOR,
    FREE,
    FULL,
    MOST_OPEN,
    ROUNDING,
    Node,
    force,
    gain_of,
    least_made,
    remove,
)

OFV_WEIGHT, COST_WEIGHT = -2, -1
"""The multipliers are the n prices, and then these two."""
CANDIDATES, TAKEN, LEAST, MOST = range(4)


class Relaxation(NamedTuple):
    multipliers: FloatArray
    slope: FloatArray
    """The surplus's subgradient."""
    sacks: Knapsacks
    value: FloatArray
    """[j]: what opening j adds to the surplus."""
    ranking: Numbers
    """The undecided CANDIDATES to open come first, the most valuable leading. TAKEN, from LEAST to MOST, are opened."""
    counts: IntArray
    is_open: FloatArray


def new_relaxation(n: int) -> Relaxation:
    ranking, counts = np.arange(n, dtype=np.uint32), np.zeros(4, np.int64)
    return Relaxation(np.zeros(n + 2), np.zeros(n + 2), new_knapsacks(n), np.zeros(n), ranking, counts, np.zeros(n))


@inlined
def _unit_worth(sites: Sites, node: Node, relaxed: Relaxation, j: int) -> tuple[float, float]:
    """What a unit made at j is worth, and how much of that is the weight on "j is full"."""
    earned, paid = relaxed.multipliers[OFV_WEIGHT], relaxed.multipliers[COST_WEIGHT] * sites.unit_cost[j]
    extra = earned + paid if node.way[j] == FULL else 0.0
    return earned - paid + extra, extra


@called
def relax(sites: Sites, node: Node, relaxed: Relaxation) -> float:
    """The largest surplus, rounded up."""
    price, slope, sacks = relaxed.multipliers, relaxed.slope, relaxed.sacks
    slope[OFV_WEIGHT], slope[COST_WEIGHT] = -node.limits[FLOOR], node.limits[BUDGET]
    surplus = price[OFV_WEIGHT] * slope[OFV_WEIGHT] + price[COST_WEIGHT] * slope[COST_WEIGHT]
    magnitude = price[OFV_WEIGHT] * node.limits[FLOOR] + price[COST_WEIGHT] * node.limits[BUDGET]
    for j in range(len(node.size)):
        slope[j] = node.target[j] == FREE
        surplus, magnitude = surplus + slope[j] * price[j], magnitude + slope[j] * abs(price[j])
        if node.size[j]:
            worth, extra = _unit_worth(sites, node, relaxed, j)
            alone = worth * node.base[j] - price[COST_WEIGHT] * sites.fixed_cost[j] - slope[j] * price[j]
            relaxed.value[j] = alone + fill(sites, node, sacks, j, worth, price) - extra * least_made(sites, node, j)
            magnitude += extra * sites.capacity[j]
    _open_the_best(node, relaxed)
    for j in range(len(node.size)):
        if relaxed.is_open[j]:
            surplus, magnitude = surplus + relaxed.value[j], magnitude + abs(relaxed.value[j])
            made = node.base[j] + sacks.made[j]
            slope[OFV_WEIGHT] += made
            slope[COST_WEIGHT] -= sites.fixed_cost[j] + sites.unit_cost[j] * made
            slope[j] -= node.target[j] == FREE
            for i in sacks.picks[j, : sacks.picked[j]]:
                slope[i] -= 1
    return float(surplus + ROUNDING * magnitude)


@inlined
def _open_the_best(node: Node, relaxed: Relaxation) -> None:
    ranking, value = relaxed.ranking, relaxed.value
    candidates = opened = gainful = 0
    for k in range(len(ranking)):  # an insertion sort, since the last ranking is nearly right
        j = ranking[k]
        relaxed.is_open[j] = node.target[j] == j
        opened += node.target[j] == j
        if node.size[j] and node.target[j] == FREE:
            gainful += value[j] > 0
            ranking[k], place = ranking[candidates], candidates
            while place and value[ranking[place - 1]] < value[j]:
                ranking[place] = ranking[place - 1]
                place -= 1
            ranking[place] = j
            candidates += 1
    least, most = node.counts[FEWEST_OPEN] - opened, node.counts[MOST_OPEN] - opened
    taken = min(max(gainful, least), most)
    relaxed.counts[CANDIDATES], relaxed.counts[TAKEN] = candidates, taken
    relaxed.counts[LEAST], relaxed.counts[MOST] = least, most
    for j in ranking[:taken]:
        relaxed.is_open[j] = 1


@inlined
def rule_out(sites: Sites, node: Node, relaxed: Relaxation, surplus: float) -> None:
    """Reduced-cost fixing: remove each choice that would by itself turn the surplus negative."""
    for j in range(len(node.size)):
        if node.size[j]:
            drop = 0.0 if relaxed.is_open[j] else _drop_on_opening(relaxed, j)
            _rule_out_sources(sites, node, relaxed, j, surplus - drop + _rounding(relaxed, j))
    for j in relaxed.ranking[: relaxed.counts[TAKEN]]:
        if _drop_on_closing(relaxed, j) > surplus + _rounding(relaxed, j):
            force(node, int(j), int(j))


@inlined
def _rule_out_sources(sites: Sites, node: Node, relaxed: Relaxation, j: int, surplus: float) -> None:
    worth, sacks = max(_unit_worth(sites, node, relaxed, j)[0], 0.0), relaxed.sacks
    for place in range(node.size[j] - 1, -1, -1):
        i = node.sources[j, place]
        if node.target[i] == FREE:
            price, gain = relaxed.multipliers[i], gain_of(sites, node, i, j)
            drop = (
                0.0 if i == j else max(price - worth * gain, price - sacks.margin[j] * gain - sacks.looseness[j], 0.0)
            )
            if drop > surplus:
                remove(node, int(i), j)


@inlined
def _drop_on_opening(relaxed: Relaxation, j: int) -> float:
    taken = relaxed.counts[TAKEN]
    last = relaxed.value[relaxed.ranking[taken - 1]] if taken else np.inf
    return float((last if taken == relaxed.counts[MOST] else min(last, 0.0)) - relaxed.value[j])


@inlined
def _drop_on_closing(relaxed: Relaxation, j: int) -> float:
    taken = relaxed.counts[TAKEN]
    following = relaxed.value[relaxed.ranking[taken]] if taken < relaxed.counts[CANDIDATES] else -np.inf
    return float(relaxed.value[j] - (following if taken == relaxed.counts[LEAST] else max(following, 0.0)))


@inlined
def _rounding(relaxed: Relaxation, j: int) -> float:
    return float(ROUNDING * (abs(relaxed.value[j]) + relaxed.sacks.looseness[j]))
