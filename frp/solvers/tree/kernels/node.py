"""A node of the search: the choices still allowed, and what follows from them without any relaxation.

A plan makes one choice for each facility i: a target j, where j = i keeps it open. The search only removes choices,
and says of open facilities that they end up full, or with room.
"""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called, inlined
from frp.solvers.compiled.sites import Numbers, Sites

FLOOR, BUDGET = range(2)
REMOVED, FEWEST_OPEN, MOST_OPEN, UNDECIDED = range(4)
FREE = -1
ROUNDING = 1e-12
"""More than the relative error of any sum here. Every test that drops a plan gives way by this much."""
EITHER, WITH_ROOM, FULL = range(3)
BRIM = 1 - 2 * ROUNDING
"""A facility is full if it makes this share of its capacity, and else it has room."""


class Node(NamedTuple):
    limits: FloatArray
    """The plans sought have at least FLOOR of OFV, and cost at most BUDGET."""
    counts: IntArray
    sources: Numbers
    """[j, :size[j]]: who may still choose j. A removed one is swapped behind them, so undoing is just size[j] += 1."""
    size: IntArray
    place: Numbers
    options: IntArray
    """[i]: how many choices i has left."""
    way: IntArray
    """[j]: WITH_ROOM or FULL, once the search has said so."""
    trail: Numbers
    """In order, the j of each removal, and n + j for each way."""
    by_fixed_cost: Numbers
    by_unit_cost: Numbers
    # What `deduce` leaves for the relaxation:
    target: IntArray
    """[i]: i's only choice, or FREE."""
    base: FloatArray
    """[j]: what j makes, if it is open, from its own output and from those who have no other choice."""
    most: FloatArray
    """[j]: what j makes if all who may choose it do."""
    best_gain: FloatArray


def root(sites: Sites, floor: float, budget: float, x: IntArray | None = None) -> Node:
    """With an x, only the plans that keep just those facilities open."""
    n = len(sites.capacity)
    allowed = sites.allowed if x is None else sites.allowed & (x == 1)[:, None]
    most = allowed.diagonal().sum()
    kept = np.where(allowed, sites.gain / np.maximum(sites.gain.max(axis=0), 1e-300), -1)
    sources = (-kept).argsort(kind="stable")  # nearly the order that the knapsacks sort them into
    return Node(
        limits=np.array([floor, budget]),
        counts=np.array([0, 1 if x is None else most, most, n], np.int64),
        sources=sources.astype(np.uint32),
        size=allowed.sum(axis=1),
        place=sources.argsort().astype(np.uint32),
        options=allowed.sum(axis=0),
        way=np.full(n, EITHER, np.int64),
        trail=np.zeros(n * n + n, np.uint32),
        by_fixed_cost=sites.fixed_cost.argsort(kind="stable").astype(np.uint32),
        by_unit_cost=sites.unit_cost.argsort(kind="stable").astype(np.uint32),
        target=np.zeros(n, np.int64),
        base=np.zeros(n),
        most=np.zeros(n),
        best_gain=np.zeros(n),
    )


@inlined
def allows(node: Node, i: int, j: int) -> bool:
    return bool(node.place[j, i] < node.size[j])


@called
def remove(node: Node, i: int, j: int) -> None:
    if allows(node, i, j):
        node.size[j] -= 1
        here, last = node.place[j, i], node.size[j]
        other = node.sources[j, last]
        node.sources[j, here], node.place[j, other] = other, here
        node.sources[j, last], node.place[j, i] = i, last
        node.options[i] -= 1
        node.trail[node.counts[REMOVED]] = j
        node.counts[REMOVED] += 1


@inlined
def force(node: Node, i: int, j: int) -> None:
    for other in range(len(node.size)):
        if other != j:
            remove(node, i, other)


@inlined
def set_way(node: Node, j: int, way: int) -> None:
    node.way[j], node.trail[node.counts[REMOVED]] = way, len(node.size) + j
    node.counts[REMOVED] += 1


@inlined
def undo(node: Node, removed: int) -> None:
    while node.counts[REMOVED] > removed:
        node.counts[REMOVED] -= 1
        j = node.trail[node.counts[REMOVED]]
        if j < len(node.size):
            node.options[node.sources[j, node.size[j]]] += 1
            node.size[j] += 1
        else:
            node.way[j - len(node.size)] = EITHER


@inlined
def gain_of(sites: Sites, node: Node, i: int, j: int) -> float:
    """For an i that is still free."""
    return float(node.base[j] if i == j else min(sites.gain[j, i], sites.capacity[j] - node.base[j]))


@inlined
def least_made(sites: Sites, node: Node, j: int) -> float:
    """If j is open."""
    return float(max(node.base[j], (node.way[j] == FULL) * sites.capacity[j] * (BRIM - ROUNDING)))


@called
def deduce(sites: Sites, node: Node) -> bool:
    """Remove choices until no more follow. False when no plan within the limits is left."""
    while True:
        removed = node.counts[REMOVED]
        if not (_settle(sites, node) and _keep_ways(sites, node)):
            return False
        if node.counts[REMOVED] == removed:
            if not (_limit_open_count(sites, node) and _drop_lossy_and_dear(sites, node)):
                return False
            if node.counts[REMOVED] == removed:
                return True


@inlined
def _settle(sites: Sites, node: Node) -> bool:
    """A target must be open. Also fills in `target` and `base`."""
    n = len(node.size)
    for j in range(n):
        node.target[j], node.base[j] = FREE, sites.gain[j, j]
        while node.size[j] and not allows(node, j, j):
            remove(node, int(node.sources[j, node.size[j] - 1]), j)
    for j in range(n):
        for i in node.sources[j, : node.size[j]]:
            if node.options[i] == 1:
                node.target[i] = j
                if i != j:
                    node.base[j] = min(node.base[j] + sites.gain[j, i], sites.capacity[j])
    node.counts[UNDECIDED] = 0
    for i in range(n):
        j = node.target[i]
        node.counts[UNDECIDED] += j == FREE
        if node.options[i] == 0:
            return False
        if j != FREE and node.options[j] > 1:
            force(node, j, j)
    return True


@inlined
def _keep_ways(sites: Sites, node: Node) -> bool:
    """A full facility needs enough sources, and one with room can take none that would fill it. Fills in `most`."""
    for j in range(len(node.size)):
        limit = sites.capacity[j] * (BRIM + ROUNDING) if node.way[j] == WITH_ROOM else np.inf
        most = node.base[j]
        for place in range(node.size[j] - 1, -1, -1):
            i = node.sources[j, place]
            if node.target[i] == FREE and i != j:
                if node.base[j] + sites.gain[j, i] > limit:
                    remove(node, int(i), j)
                else:
                    most += sites.gain[j, i]
        node.most[j] = min(most, sites.capacity[j])
        if node.base[j] > limit or node.most[j] < least_made(sites, node, j):
            return False
    return True


@inlined
def _limit_open_count(sites: Sites, node: Node) -> bool:
    """The budget must pay for the output still missing and for more open facilities, the cheapest first."""
    opened, missing, cost = 0, node.limits[FLOOR] * (1 - ROUNDING), 0.0
    for j in range(len(node.size)):
        if node.target[j] == j:
            made = least_made(sites, node, j)
            opened, missing, cost = opened + 1, missing - made, cost + sites.fixed_cost[j] + sites.unit_cost[j] * made
    for j in node.by_unit_cost:
        if node.size[j] and missing > 0:
            made = min(node.most[j] - (node.target[j] == j) * least_made(sites, node, j), missing)
            missing, cost = missing - made, cost + sites.unit_cost[j] * made
    node.counts[FEWEST_OPEN] = max(node.counts[FEWEST_OPEN], opened)
    budget = node.limits[BUDGET] * (1 + ROUNDING)
    if missing > 0 or cost > budget:
        return False
    for j in node.by_fixed_cost:
        if node.size[j] and node.target[j] == FREE:
            cost += sites.fixed_cost[j]
            opened += cost <= budget
    node.counts[MOST_OPEN] = min(node.counts[MOST_OPEN], opened)
    return bool(node.counts[FEWEST_OPEN] <= node.counts[MOST_OPEN])


@inlined
def _drop_lossy_and_dear(sites: Sites, node: Node) -> bool:
    """Remove each choice that by itself loses more than the floor allows, or costs more than the budget leaves."""
    n = len(node.size)
    for i in range(n):
        node.best_gain[i] = 0.0
    ceiling, money = 0.0, node.limits[BUDGET] * (1 + ROUNDING)
    for j in range(n):
        if node.target[j] == j:
            ceiling += node.base[j]
            money -= sites.fixed_cost[j] + sites.unit_cost[j] * node.base[j]
        for i in node.sources[j, : node.size[j]]:
            if node.target[i] == FREE:
                node.best_gain[i] = max(node.best_gain[i], gain_of(sites, node, i, j))
    slack = (ceiling + node.best_gain.sum()) * (1 + ROUNDING) - node.limits[FLOOR]
    if slack < 0:
        return False
    for j in range(n):
        opening = 0.0 if node.target[j] == j else sites.fixed_cost[j] + sites.unit_cost[j] * node.base[j]
        for place in range(node.size[j] - 1, -1, -1):
            i = node.sources[j, place]
            if node.target[i] == FREE:
                gain = gain_of(sites, node, i, j)
                if node.best_gain[i] - gain > slack or opening + (i != j) * sites.unit_cost[j] * gain > money:
                    remove(node, int(i), j)
    return True
