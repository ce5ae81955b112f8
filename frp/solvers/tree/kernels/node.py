"""A node of the search: the choices still allowed, and what follows from them without any relaxation.

A plan makes one choice for each facility i: a target j, where j = i keeps it open. The search only removes choices,
narrows how many facilities of a group are open, and says of open ones that they end up full, or with room.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called
from frp.solvers.compiled.sites import Numbers, Sites

FLOOR, BUDGET = range(2)
REMOVED, UNDECIDED, IS_FOR_PROOF = range(3)
"""A node's counts: the length of its trail, its free facilities, and whether it deduces only what the checker does."""
FEWEST, MOST = range(2)
ALL, OTHERS = range(2)
"""The group of all facilities, and that of those which are like no other. Any further groups follow."""
FREE = -1
ROUNDING = 1e-12
"""More than the relative error of any sum here. Every test that drops a plan gives way by this much."""
MOST_GROUPS = 12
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
    """[j, i]: where i stands among the sources of j."""
    options: IntArray
    """[i]: how many choices i has left."""
    fullness: IntArray
    """[j]: WITH_ROOM or FULL, once the search has said so."""
    group: Numbers
    open_range: IntArray
    """[g]: the FEWEST and the MOST of group g that are open."""
    trail: Numbers
    """In order: the j of each removal, n + j for each fullness, and 2n + 2g + its end for each step of a range."""
    by_capacity: Numbers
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
    """[i]: the most that a free i can add at any target."""


def root(sites: Sites, floor: float, budget: float, x: IntArray | None = None) -> Node:
    """With an x, only the plans that keep just those facilities open."""
    n = len(sites.capacity)
    allowed = sites.allowed if x is None else sites.allowed & (x == 1)[:, None]
    group = groups_of(sites)
    open_range = np.zeros((group.max() + 1, 2), np.int64)
    open_range[:, MOST] = np.bincount(group)
    open_range[ALL] = 1 if x is None else x.sum(), allowed.diagonal().sum()
    kept = np.where(allowed, sites.gain / np.maximum(sites.gain.max(axis=0), 1e-300), -1)
    sources = (-kept).argsort(kind="stable")  # nearly the order that the knapsacks sort them into
    return Node(
        limits=np.array([floor, budget]),
        counts=np.array([0, n, False], np.int64),
        sources=sources.astype(np.uint32),
        size=allowed.sum(axis=1),
        place=sources.argsort().astype(np.uint32),
        options=allowed.sum(axis=0),
        fullness=np.full(n, EITHER, np.int64),
        group=group,
        open_range=open_range,
        trail=np.zeros(n * n + 5 * n + 4, np.uint32),
        by_capacity=(-sites.capacity).argsort(kind="stable").astype(np.uint32),
        by_fixed_cost=sites.fixed_cost.argsort(kind="stable").astype(np.uint32),
        by_unit_cost=sites.unit_cost.argsort(kind="stable").astype(np.uint32),
        target=np.zeros(n, np.int64),
        base=np.zeros(n),
        most=np.zeros(n),
        best_gain=np.zeros(n),
    )


def groups_of(sites: Sites) -> Numbers:
    """Three or more *twins* make a group. They have the same capacity and costs, though their output may differ."""
    designs = list(zip(sites.capacity.tolist(), sites.fixed_cost.tolist(), sites.unit_cost.tolist(), strict=True))
    common = [design for design, count in Counter(designs).most_common(MOST_GROUPS) if count >= 3]
    numbers = {design: g for g, design in enumerate(common, OTHERS + 1)}
    return np.array([numbers.get(design, OTHERS) for design in designs], np.uint32)


@called
def allows(node: Node, i: int, j: int) -> bool:
    return bool(node.place[j, i] < node.size[j])


@called
def is_undecided(node: Node, j: int) -> bool:
    """It may yet stay open, or close."""
    return bool(node.size[j] > 0 and node.target[j] == FREE)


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


@called
def force(node: Node, i: int, j: int) -> None:
    for other in range(len(node.size)):
        if other != j:
            remove(node, i, other)


@called
def set_fullness(node: Node, j: int, fullness: int) -> None:
    node.fullness[j] = fullness
    node.trail[node.counts[REMOVED]] = len(node.size) + j
    node.counts[REMOVED] += 1


@called
def inward(end: int) -> int:
    """The step that narrows a range at this end."""
    return 1 if end == FEWEST else -1


@called
def narrow(node: Node, g: int, end: int, count: int) -> bool:
    """At FEWEST, or at MOST, so many of group g are open. False if that leaves no number."""
    passes_the_other_end = count > node.open_range[g, MOST] if end == FEWEST else count < node.open_range[g, FEWEST]
    if passes_the_other_end:
        return False
    for _ in range(inward(end) * (count - node.open_range[g, end])):
        node.open_range[g, end] += inward(end)
        node.trail[node.counts[REMOVED]] = 2 * len(node.size) + 2 * g + end
        node.counts[REMOVED] += 1
    return True


@called
def undo(node: Node, removed: int) -> None:
    """Take back the latest entries of the trail, until it has so many."""
    n = len(node.size)
    while node.counts[REMOVED] > removed:
        node.counts[REMOVED] -= 1
        entry = node.trail[node.counts[REMOVED]]
        if entry < n:
            j = entry
            node.options[node.sources[j, node.size[j]]] += 1
            node.size[j] += 1
        elif entry < 2 * n:
            node.fullness[entry - n] = EITHER
        else:
            group, end = divmod(entry - 2 * n, 2)
            node.open_range[group, end] -= inward(end)


@called
def gain_of(sites: Sites, node: Node, i: int, j: int) -> float:
    """What a free i would add to j's output, given those who are there already."""
    return float(node.base[j] if i == j else min(sites.gain[j, i], sites.capacity[j] - node.base[j]))


@called
def least_made(sites: Sites, node: Node, j: int) -> float:
    """The least that j makes, if it is open."""
    when_full = sites.capacity[j] * (BRIM - ROUNDING) if node.fullness[j] == FULL else 0.0
    return float(max(node.base[j], when_full))


@called
def deduce(sites: Sites, node: Node) -> bool:
    """Remove choices until no more follow. False when no plan within the limits is left."""
    while True:
        removed = node.counts[REMOVED]
        if not (_settle(sites, node) and _keep_fullness(sites, node)):
            return False
        if node.counts[REMOVED] == removed:
            ceiling = _find_best_gains(sites, node)
            if node.counts[IS_FOR_PROOF] and node.counts[UNDECIDED]:
                return True
            is_in_reach = ceiling * (1 + ROUNDING) >= node.limits[FLOOR]
            return bool(is_in_reach and _enough_are_open(sites, node) and _the_budget_pays(sites, node))


@called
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


@called
def _keep_fullness(sites: Sites, node: Node) -> bool:
    """A full facility needs enough sources, and one with room can take none that would fill it. Fills in `most`."""
    for j in range(len(node.size)):
        limit = sites.capacity[j] * (BRIM + ROUNDING) if node.fullness[j] == WITH_ROOM else np.inf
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


@called
def _enough_are_open(sites: Sites, node: Node) -> bool:
    """The output that the open facilities cannot make needs more of them, the largest first."""
    opened, missing = 0, node.limits[FLOOR] * (1 - ROUNDING)
    for j in range(len(node.size)):
        if node.target[j] == j:
            opened, missing = opened + 1, missing - node.most[j]
    for j in node.by_capacity:
        if missing > 0 and is_undecided(node, j):
            opened, missing = opened + 1, missing - sites.capacity[j]
    return narrow(node, ALL, FEWEST, opened)


@called
def _the_budget_pays(sites: Sites, node: Node) -> bool:
    """The budget must pay for the output still missing and for more open facilities, the cheapest first."""
    opened, missing, cost = 0, node.limits[FLOOR] * (1 - ROUNDING), 0.0
    for j in range(len(node.size)):
        if node.target[j] == j:
            made = least_made(sites, node, j)
            opened, missing = opened + 1, missing - made
            cost = cost + sites.fixed_cost[j] + sites.unit_cost[j] * made
    for j in node.by_unit_cost:
        if node.size[j] and missing > 0:
            paid_for = least_made(sites, node, j) if node.target[j] == j else 0.0
            made = min(node.most[j] - paid_for, missing)
            missing, cost = missing - made, cost + sites.unit_cost[j] * made
    budget = node.limits[BUDGET] * (1 + ROUNDING)
    if missing > 0 or cost > budget:
        return False
    for j in node.by_fixed_cost:
        if is_undecided(node, j):
            cost += sites.fixed_cost[j]
            opened += cost <= budget
    return narrow(node, ALL, MOST, opened) and _add_up(node)


@called
def _add_up(node: Node) -> bool:
    """The groups' numbers must make the total: each has at least what the others' most leave, and the reverse."""
    ranges, is_met = node.open_range, True
    for g in range(OTHERS, len(ranges)):
        for end in (FEWEST, MOST):
            rest, other_end = ranges[ALL, end], FEWEST + MOST - end
            for other in range(OTHERS, len(ranges)):
                rest -= ranges[other, other_end] if other != g else 0
            is_met &= narrow(node, g, end, rest)
    return is_met


@called
def _find_best_gains(sites: Sites, node: Node) -> float:
    """Returns the OFV if each free facility had its best gain."""
    for i in range(len(node.size)):
        node.best_gain[i] = 0.0
    settled = 0.0
    for j in range(len(node.size)):
        settled += node.base[j] if node.target[j] == j else 0.0
        for i in node.sources[j, : node.size[j]]:
            if node.target[i] == FREE:
                node.best_gain[i] = max(node.best_gain[i], gain_of(sites, node, i, j))
    return float(settled + node.best_gain.sum())
