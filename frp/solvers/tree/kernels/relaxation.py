"""The Lagrangian relaxation of eq. 5 and of both limits, and the choices that it rules out.

With a price for each free facility and weights ≥ 0 on OFV and cost, a plan within the limits has a surplus ≥ 0:

    surplus = OFV weight × (OFV − floor) + cost weight × (budget − cost) + Σ price × (1 − times assigned)

A facility that is said to be full adds a weight × (what it makes − its capacity), which is zero for such a plan.
Without eq. 5 the largest surplus is easy to find, facility by facility. If it is negative, the node holds no plan.
"""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray
from frp.solvers.compiled.jit import called
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels.knapsack import Knapsacks, fill, new_knapsacks
from frp.solvers.tree.kernels.node import (
    BRIM,
    BUDGET,
    FLOOR,
    FREE,
    FULL,
    IS_FOR_PROOF,
    ROUNDING,
    Node,
    force,
    gain_of,
    least_made,
    remove,
)
from frp.solvers.tree.kernels.opening import Opening, drop_on_reversing, find_edges, new_opening, open_the_best

OFV_WEIGHT, COST_WEIGHT = -2, -1
"""The multipliers are the n prices, and then these two."""


class Relaxation(NamedTuple):
    multipliers: FloatArray
    slope: FloatArray
    """The surplus's subgradient."""
    sacks: Knapsacks
    opening: Opening


def new_relaxation(node: Node) -> Relaxation:
    n = len(node.size)
    return Relaxation(np.zeros(n + 2), np.zeros(n + 2), new_knapsacks(n), new_opening(node))


@called
def unit_worth(sites: Sites, node: Node, relaxed: Relaxation, j: int) -> tuple[float, float]:
    """What a unit made at j is worth, and how much of that is the weight on "j is full"."""
    earned, paid = relaxed.multipliers[OFV_WEIGHT], relaxed.multipliers[COST_WEIGHT] * sites.unit_cost[j]
    extra = earned + paid if node.fullness[j] == FULL else 0.0
    return earned - paid + extra, extra


@called
def value_alone(sites: Sites, node: Node, relaxed: Relaxation, j: int) -> float:
    """What opening j adds to the surplus, before it takes in any free source."""
    price, (worth, extra) = relaxed.multipliers, unit_worth(sites, node, relaxed, j)
    own_price = price[j] if node.target[j] == FREE else 0.0
    paid = price[COST_WEIGHT] * sites.fixed_cost[j] + own_price
    return float(worth * node.base[j] - paid - extra * least_made(sites, node, j))


@called
def _size_of_terms(sites: Sites, node: Node, relaxed: Relaxation, j: int) -> float:
    """How large the terms of j's value are. A proof states each value, so each is rounded up by itself."""
    price = relaxed.multipliers
    most_cost = sites.fixed_cost[j] + sites.unit_cost[j] * node.most[j]
    weighed = price[OFV_WEIGHT] * node.most[j] + price[COST_WEIGHT] * most_cost
    return float(weighed + (node.target[j] == FREE) * abs(price[j]) + abs(relaxed.opening.value[j]))


@called
def relax(sites: Sites, node: Node, relaxed: Relaxation) -> float:
    """The largest surplus, rounded up."""
    price, slope, sacks = relaxed.multipliers, relaxed.slope, relaxed.sacks
    slope[OFV_WEIGHT], slope[COST_WEIGHT] = -node.limits[FLOOR], node.limits[BUDGET]
    surplus = price[OFV_WEIGHT] * slope[OFV_WEIGHT] + price[COST_WEIGHT] * slope[COST_WEIGHT]
    magnitude = price[OFV_WEIGHT] * node.limits[FLOOR] + price[COST_WEIGHT] * node.limits[BUDGET]
    for j in range(len(node.size)):
        slope[j] = node.target[j] == FREE  # 1, less the times that it is assigned below
        surplus, magnitude = surplus + slope[j] * price[j], magnitude + slope[j] * abs(price[j])
        if node.size[j]:
            worth, extra = unit_worth(sites, node, relaxed, j)
            relaxed.opening.value[j] = value_alone(sites, node, relaxed, j) + fill(sites, node, sacks, j, worth, price)
            magnitude += extra * sites.capacity[j]
            if node.counts[IS_FOR_PROOF]:
                relaxed.opening.value[j] += ROUNDING * _size_of_terms(sites, node, relaxed, j)
    if not open_the_best(node, relaxed.opening):
        return -np.inf
    for j in range(len(node.size)):
        if relaxed.opening.is_open[j]:
            surplus, magnitude = surplus + relaxed.opening.value[j], magnitude + abs(relaxed.opening.value[j])
            made = node.base[j] + sacks.made[j]
            slope[OFV_WEIGHT] += made
            slope[COST_WEIGHT] -= sites.fixed_cost[j] + sites.unit_cost[j] * made
            slope[j] -= node.target[j] == FREE
            for i in sacks.picks[j, : sacks.picked[j]]:
                slope[i] -= 1
    return float(surplus + ROUNDING * magnitude)


@called
def rule_out(sites: Sites, node: Node, relaxed: Relaxation, surplus: float) -> None:
    """Reduced-cost fixing: remove each choice that would by itself turn the surplus negative."""
    opening = relaxed.opening
    find_edges(node, opening)
    for j in range(len(node.size)):
        if node.size[j]:
            drop = 0.0 if opening.is_open[j] else drop_on_reversing(node, opening, j)
            _rule_out_sources(sites, node, relaxed, j, surplus - drop + _rounding(relaxed, j))


@called
def keep_open(node: Node, relaxed: Relaxation, surplus: float) -> None:
    """After `rule_out`: likewise for the closing of a facility."""
    opening = relaxed.opening
    for j in range(len(node.size)):
        is_taken = opening.is_open[j] and node.target[j] == FREE
        if is_taken and drop_on_reversing(node, opening, j) > surplus + _rounding(relaxed, j):
            force(node, j, j)


@called
def _rule_out_sources(sites: Sites, node: Node, relaxed: Relaxation, j: int, surplus: float) -> None:
    """Taking i in lowers j's value by i's price, less the most that its gain can be worth there."""
    worth, sacks = unit_worth(sites, node, relaxed, j)[0], relaxed.sacks
    if node.most[j] >= sites.capacity[j] * BRIM:  # j may be full without i, and then i's gain does no harm
        worth = max(worth, 0.0)
    for place in range(node.size[j] - 1, -1, -1):
        i = node.sources[j, place]
        if node.target[i] == FREE:
            price, gain = relaxed.multipliers[i], gain_of(sites, node, i, j)
            at_full_worth = price - worth * gain
            at_the_margin = price - sacks.margin[j] * gain - sacks.looseness[j]
            drop = 0.0 if i == j else max(at_full_worth, at_the_margin, 0.0)
            if drop > surplus:
                remove(node, int(i), j)


@called
def _rounding(relaxed: Relaxation, j: int) -> float:
    return float(ROUNDING * (abs(relaxed.opening.value[j]) + relaxed.sacks.looseness[j]))
