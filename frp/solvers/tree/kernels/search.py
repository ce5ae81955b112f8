"""Depth-first search for plans within the limits. It can stop after any subgradient step, and go on later."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import inlined, kernel
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels.branching import OPEN_COUNT, SOURCE, YES, choose, follow
from frp.solvers.tree.kernels.descent import Descent, begin, copy, new_descent, step
from frp.solvers.tree.kernels.node import FEWEST_OPEN, FLOOR, MOST_OPEN, REMOVED, UNDECIDED, Node, deduce, root, undo
from frp.solvers.tree.kernels.relaxation import Relaxation, new_relaxation, relax, rule_out

DEPTH, STEPS_LEFT, HAS_PLAN, BACK_TO = range(4)
ENTERING = -1
SAVED_REMOVED, SAVED_FEWEST, SAVED_MOST, IS_LAST = range(3, 7)
"""A row of the path: its branch, the node's counts before it, and whether the other answer has been searched."""
WARM_STARTS = 256
STEPS, PATIENCE = 14, 2
TOP_STEPS, TOP_PATIENCE = 35, 10
"""While the number of open facilities is unsettled."""
LARGE, LARGE_ROOT_STEPS, LARGE_TOP_STEPS = 40, 1200, 200
"""A search of more facilities may never end, and then the bound that it reports is the one from the root."""


class Tree(NamedTuple):
    node: Node
    relaxed: Relaxation
    descent: Descent
    counts: IntArray
    path: IntArray
    bounds: FloatArray
    """[depth]: in the first stage, no plan of that node has more OFV, unless it is under the floor."""
    warm_starts: FloatArray
    plan: IntArray


def new_tree(sites: Sites, floor: float, budget: float, x: IntArray | None, *, for_cost: bool) -> Tree:
    n = len(sites.capacity)
    relaxed = new_relaxation(n)
    descent = new_descent(sites, relaxed, budget, for_cost=for_cost)
    deepest = n * n + 2 * n + 1  # each branch removes a choice, a way, or a count of open facilities
    bounds = np.zeros(deepest)
    bounds[0] = np.inf
    counts, path = np.array([0, ENTERING, 0, 0], np.int64), np.zeros((deepest, 7), np.int64)
    warm_starts, plan = np.zeros((WARM_STARTS, n + 2)), np.zeros(n, np.int64)
    return Tree(root(sites, floor, budget, x), relaxed, descent, counts, path, bounds, warm_starts, plan)


def is_exhausted(tree: Tree) -> bool:
    return bool(tree.counts[DEPTH] < 0)


def open_bound(tree: Tree) -> float:
    """The highest node with work left bounds all the rest."""
    depth = tree.counts[DEPTH]
    return float(tree.bounds[np.append(tree.path[:depth, IS_LAST], 0).argmin()])


def dive_afresh(tree: Tree) -> None:
    """Forget the branches on x and y that lead to the node in hand. `explore` searches their part again."""
    tree.counts[BACK_TO] = (tree.path[: tree.counts[DEPTH], SOURCE] != OPEN_COUNT).argmax()


@kernel
def explore(sites: Sites, tree: Tree, steps: int) -> int:
    """Go on for `steps` relaxations, or until `plan` holds one to look at, or none is left. Returns their number."""
    node, counts = tree.node, tree.counts
    if counts[BACK_TO]:
        _return_to(tree, counts[BACK_TO])
    counts[HAS_PLAN] = counts[BACK_TO] = done = 0
    while done < steps and counts[DEPTH] >= 0 and not counts[HAS_PLAN]:
        done += 1
        if counts[STEPS_LEFT] == ENTERING and not _enter(sites, tree):
            _backtrack(tree)
            continue
        surplus = relax(sites, node, tree.relaxed)
        if surplus < 0:
            _backtrack(tree)
        elif counts[STEPS_LEFT]:
            _tighten(tree, surplus)
        else:
            rule_out(sites, node, tree.relaxed, surplus)
            counts[STEPS_LEFT] = ENTERING
            if not deduce(sites, node):
                _backtrack(tree)
            elif node.counts[UNDECIDED]:
                _branch(sites, tree)
    return done


@inlined
def _enter(sites: Sites, tree: Tree) -> bool:
    """False when there is no more to do in this node."""
    node, counts = tree.node, tree.counts
    if not deduce(sites, node):
        return False
    if not node.counts[UNDECIDED]:
        counts[HAS_PLAN] = True
        for i in range(len(tree.plan)):
            tree.plan[i] = node.target[i]
        return False
    begin(node, tree.descent)
    counts[STEPS_LEFT] = _effort(tree)[0]
    return True


@inlined
def _effort(tree: Tree) -> tuple[int, int]:
    node = tree.node
    if node.counts[FEWEST_OPEN] == node.counts[MOST_OPEN] and node.counts[UNDECIDED] <= LARGE:
        return STEPS, PATIENCE
    is_top = node.counts[FEWEST_OPEN] < node.counts[MOST_OPEN]
    if is_top and len(node.size) > LARGE:  # above a few hundred, steps are too slow to be patient with
        steps = LARGE_TOP_STEPS if tree.counts[DEPTH] else LARGE_ROOT_STEPS
        return steps, TOP_PATIENCE * (2 if len(node.size) <= 10 * LARGE else 1)
    return TOP_STEPS, TOP_PATIENCE


@inlined
def _tighten(tree: Tree, surplus: float) -> None:
    node, counts = tree.node, tree.counts
    tree.bounds[counts[DEPTH]] = min(tree.bounds[counts[DEPTH]], node.limits[FLOOR] + surplus)
    step(node, tree.relaxed, tree.descent, surplus, _effort(tree)[1])
    counts[STEPS_LEFT] -= 1
    if not counts[STEPS_LEFT]:
        copy(tree.descent.best, tree.relaxed.multipliers)


@inlined
def _branch(sites: Sites, tree: Tree) -> None:
    node, depth = tree.node, tree.counts[DEPTH]
    row = tree.path[depth]
    choose(sites, node, tree.descent, row)
    row[SAVED_REMOVED] = node.counts[REMOVED]
    row[SAVED_FEWEST], row[SAVED_MOST] = node.counts[FEWEST_OPEN], node.counts[MOST_OPEN]
    row[IS_LAST] = False
    copy(tree.relaxed.multipliers, tree.warm_starts[depth % WARM_STARTS])
    _descend(tree, depth)


@inlined
def _backtrack(tree: Tree) -> None:
    depth = tree.counts[DEPTH] - 1
    while depth >= 0 and tree.path[depth, IS_LAST]:
        depth -= 1
    tree.counts[DEPTH] = depth
    if depth >= 0:
        _return_to(tree, depth)
        tree.path[depth, YES], tree.path[depth, IS_LAST] = 1 - tree.path[depth, YES], True
        _descend(tree, depth)


@inlined
def _return_to(tree: Tree, depth: int) -> None:
    """The node at this depth, as it was before it was split."""
    node, row = tree.node, tree.path[depth]
    undo(node, row[SAVED_REMOVED])
    node.counts[FEWEST_OPEN], node.counts[MOST_OPEN] = row[SAVED_FEWEST], row[SAVED_MOST]
    copy(tree.warm_starts[depth % WARM_STARTS], tree.relaxed.multipliers)
    tree.counts[DEPTH], tree.counts[STEPS_LEFT] = depth, ENTERING


@inlined
def _descend(tree: Tree, depth: int) -> None:
    follow(tree.node, tree.path[depth])
    tree.bounds[depth + 1] = tree.bounds[depth]
    tree.counts[DEPTH], tree.counts[STEPS_LEFT] = depth + 1, ENTERING
