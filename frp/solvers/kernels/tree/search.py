"""Depth-first search for plans within the limits. It can stop after any subgradient step, and go on later."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.kernels.jit import inlined, kernel
from frp.solvers.kernels.sites import Sites
from frp.solvers.kernels.tree.branching import YES, choose, follow
from frp.solvers.kernels.tree.descent import Descent, begin, copy, step
from frp.solvers.kernels.tree.node import FEWEST_OPEN, FLOOR, MOST_OPEN, REMOVED, UNDECIDED, Node, deduce, root, undo
from frp.solvers.kernels.tree.relaxation import COST_WEIGHT, OFV_WEIGHT, Relaxation, new_relaxation, relax, rule_out

DEPTH, STEPS_LEFT, NODES, HAS_PLAN = range(4)
ENTERING = -1
SAVED_REMOVED, SAVED_FEWEST, SAVED_MOST, IS_LAST = range(3, 7)
"""A row of the path: its branch, the node's counts before it, and whether the other answer has been searched."""
WARM_STARTS = 256
import os
PARAMS = np.array([1.4, 0.5, 0.78, 1.1, 14, 35, 2, 0.02, 0.4, 0.2, 8, 0.02, 0.01])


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


def new_tree(sites: Sites, floor: float, budget: float, *, for_cost: bool) -> Tree:
    n, best_gain = len(sites.capacity), sites.gain.max(axis=0)
    gain, upkeep = float(best_gain.mean()) or 1.0, min(float(np.median(sites.fixed_cost)), budget)
    unit_cost = float(np.median(sites.unit_cost))
    money = upkeep or unit_cost * gain or 1.0
    relaxed = new_relaxation(n)
    relaxed.multipliers[-2:] = (unit_cost + 2 * money / gain, 1.0) if for_cost else (1.0, 0.0)
    relaxed.multipliers[:n] = best_gain * (relaxed.multipliers[OFV_WEIGHT] - relaxed.multipliers[COST_WEIGHT] * unit_cost)
    descent = Descent(
        moving=OFV_WEIGHT if for_cost else COST_WEIGHT,
        scale=PARAMS[9] * gain if for_cost else PARAMS[8] * money,
        unit_cost=unit_cost,
        overshoot=PARAMS[7] * (money if for_cost else gain),
        P=PARAMS * np.where(np.isin(range(len(PARAMS)), (5,)), max(n / 28, 1), 1),
        state=np.zeros(5),
        best=np.zeros(n + 2),
        direction=np.zeros(n + 2),
        chosen=np.zeros((n, n)),
        made=np.zeros((n, 2)),
    )
    deepest = n * n + n + 1  # each branch removes a choice, or a count of open facilities
    bounds = np.zeros(deepest)
    bounds[0] = np.inf
    counts, path = np.array([0, ENTERING, 0, 0], np.int64), np.zeros((deepest, 7), np.int64)
    warm_starts, plan = np.zeros((WARM_STARTS, n + 2)), np.zeros(n, np.int64)
    return Tree(root(sites, floor, budget), relaxed, descent, counts, path, bounds, warm_starts, plan)


def is_exhausted(tree: Tree) -> bool:
    return bool(tree.counts[DEPTH] < 0)


def open_bound(tree: Tree) -> float:
    """The highest node with work left bounds all the rest."""
    depth = tree.counts[DEPTH]
    return float(tree.bounds[np.append(tree.path[:depth, IS_LAST], 0).argmin()])


@kernel
def explore(sites: Sites, tree: Tree, steps: int) -> int:
    """Go on for `steps` relaxations, or until `plan` holds one to look at, or nothing is left. Returns the steps made."""
    node, counts = tree.node, tree.counts
    counts[HAS_PLAN] = done = 0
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
                _branch(tree)
    return done


@inlined
def _enter(sites: Sites, tree: Tree) -> bool:
    """False when there is no more to do in this node."""
    node, counts = tree.node, tree.counts
    counts[NODES] += 1
    if not deduce(sites, node):
        return False
    if not node.counts[UNDECIDED]:
        counts[HAS_PLAN] = True
        for i in range(len(tree.plan)):
            tree.plan[i] = node.target[i]
        return False
    begin(node, tree.descent)
    counts[STEPS_LEFT] = int(tree.descent.P[5] if node.counts[FEWEST_OPEN] < node.counts[MOST_OPEN] else tree.descent.P[4])
    return True


@inlined
def _tighten(tree: Tree, surplus: float) -> None:
    node, counts = tree.node, tree.counts
    tree.bounds[counts[DEPTH]] = min(tree.bounds[counts[DEPTH]], node.limits[FLOOR] + surplus)
    step(node, tree.relaxed, tree.descent, surplus, tree.descent.P[10 if node.counts[FEWEST_OPEN] < node.counts[MOST_OPEN] else 6])
    counts[STEPS_LEFT] -= 1
    if not counts[STEPS_LEFT]:
        copy(tree.descent.best, tree.relaxed.multipliers)


@inlined
def _branch(tree: Tree) -> None:
    node, depth = tree.node, tree.counts[DEPTH]
    row = tree.path[depth]
    choose(node, tree.descent, row)
    row[SAVED_REMOVED], row[SAVED_FEWEST], row[SAVED_MOST] = node.counts[REMOVED], node.counts[FEWEST_OPEN], node.counts[MOST_OPEN]
    row[IS_LAST] = False
    copy(tree.relaxed.multipliers, tree.warm_starts[depth % WARM_STARTS])
    _descend(tree, depth)


@inlined
def _backtrack(tree: Tree) -> None:
    node, depth = tree.node, tree.counts[DEPTH] - 1
    while depth >= 0 and tree.path[depth, IS_LAST]:
        depth -= 1
    tree.counts[DEPTH] = depth
    if depth >= 0:
        row = tree.path[depth]
        undo(node, row[SAVED_REMOVED])
        node.counts[FEWEST_OPEN], node.counts[MOST_OPEN] = row[SAVED_FEWEST], row[SAVED_MOST]
        row[YES], row[IS_LAST] = 1 - row[YES], True
        copy(tree.warm_starts[depth % WARM_STARTS], tree.relaxed.multipliers)
        _descend(tree, depth)


@inlined
def _descend(tree: Tree, depth: int) -> None:
    follow(tree.node, tree.path[depth])
    tree.bounds[depth + 1] = tree.bounds[depth]
    tree.counts[DEPTH], tree.counts[STEPS_LEFT] = depth + 1, ENTERING
