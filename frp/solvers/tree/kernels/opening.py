"""Which facilities the relaxation opens: the most valuable ones, as many as the ranges of their groups allow."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called
from frp.solvers.compiled.sites import Numbers
from frp.solvers.tree.kernels.node import ALL, FEWEST, MOST, OTHERS, Node, is_undecided

LAST_IN, FIRST_OUT = range(2)


class Opening(NamedTuple):
    value: FloatArray
    """[j]: what opening j adds to the surplus."""
    is_open: FloatArray
    ranking: Numbers
    """The undecided facilities come first, the most valuable leading."""
    opened: IntArray
    """[g]: how many of group g are opened."""
    edge: FloatArray
    """[g]: the value of the LAST_IN and of the FIRST_OUT of its undecided facilities."""


def new_opening(node: Node) -> Opening:
    n, groups = len(node.size), len(node.open_range)
    return Opening(
        np.zeros(n), np.zeros(n), np.arange(n, dtype=np.uint32), np.zeros(groups, np.int64), np.zeros((groups, 2))
    )


@called
def open_the_best(node: Node, opening: Opening) -> bool:
    """First as many as each group needs, and then the best of the rest. False if the ranges cannot be met."""
    count, ranges = opening.opened, node.open_range
    for g in range(len(count)):
        count[g] = 0
    for j in range(len(node.size)):
        opening.is_open[j] = 0
        if node.target[j] == j:
            _open(node, opening, j)
    undecided = opening.ranking[: _rank(node, opening)]
    for j in undecided:
        if count[node.group[j]] < ranges[node.group[j], FEWEST]:
            _open(node, opening, j)
    for j in undecided:
        enough = ranges[ALL, MOST] if opening.value[j] > 0 else ranges[ALL, FEWEST]
        if count[ALL] >= enough:
            break
        if not opening.is_open[j] and count[node.group[j]] < ranges[node.group[j], MOST]:
            _open(node, opening, j)
    is_met = True
    for g in range(len(count)):
        is_met &= ranges[g, FEWEST] <= count[g] <= ranges[g, MOST]
    return is_met


@called
def _open(node: Node, opening: Opening, j: int) -> None:
    opening.is_open[j] = 1
    opening.opened[ALL] += 1
    opening.opened[node.group[j]] += 1


@called
def _rank(node: Node, opening: Opening) -> int:
    """An insertion sort, since the last ranking is nearly right. Returns how many are undecided."""
    ranking, value, undecided = opening.ranking, opening.value, 0
    for k in range(len(ranking)):
        j = ranking[k]
        if is_undecided(node, j):
            ranking[k], place = ranking[undecided], undecided
            while place and value[ranking[place - 1]] < value[j]:
                ranking[place] = ranking[place - 1]
                place -= 1
            ranking[place] = j
            undecided += 1
    return undecided


@called
def find_edges(node: Node, opening: Opening) -> None:
    """For each group: the least that is lost when one more of it opens, and the most that is won when one closes.

    Room for one more is made in its own group, or in any other that can spare one, or else the total grows.
    """
    edge, count, ranges = opening.edge, opening.opened, node.open_range
    for g in range(len(count)):
        edge[g, LAST_IN], edge[g, FIRST_OUT] = np.inf, -np.inf
    for j in range(len(node.size)):
        if is_undecided(node, j):
            g = node.group[j]
            if opening.is_open[j]:
                edge[g, LAST_IN] = min(edge[g, LAST_IN], opening.value[j])
            else:
                edge[g, FIRST_OUT] = max(edge[g, FIRST_OUT], opening.value[j])
    spared = 0.0 if count[ALL] < ranges[ALL, MOST] else np.inf
    added = 0.0 if count[ALL] > ranges[ALL, FEWEST] else -np.inf
    for g in range(OTHERS, len(count)):
        if count[g] > ranges[g, FEWEST]:
            spared = min(spared, edge[g, LAST_IN])
        if count[g] < ranges[g, MOST]:
            added = max(added, edge[g, FIRST_OUT])
    for g in range(OTHERS, len(count)):
        if count[g] < ranges[g, MOST]:
            edge[g, LAST_IN] = min(edge[g, LAST_IN], spared)
        if count[g] > ranges[g, FEWEST]:
            edge[g, FIRST_OUT] = max(edge[g, FIRST_OUT], added)


@called
def drop_on_reversing(node: Node, opening: Opening, j: int) -> float:
    """What the surplus loses at least, if an undecided j does the opposite. `find_edges` comes first."""
    edge, value = opening.edge[node.group[j]], opening.value[j]
    return float(value - edge[FIRST_OUT] if opening.is_open[j] else edge[LAST_IN] - value)
