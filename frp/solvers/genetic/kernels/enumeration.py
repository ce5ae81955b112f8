"""Step T0: every y, depth first, without the branches that cannot beat the best so far."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import inlined, kernel
from frp.solvers.genetic.kernels.walk import (
    BEST_COST,
    BEST_OFV,
    Indices,
    Walk,
    beats_best,
    keep_if_best,
    least_cost,
    recount,
)


class Tree(NamedTuple):
    """At depth k, facilities 0 to k − 1 have their targets. The search can stop anywhere, and go on later."""

    order: Indices
    """[k, :options[k]]: k's targets, the least lossy first."""
    options: IntArray
    still_to_gain: FloatArray
    """[k]: the most that facilities k, k + 1, … can add to OFV."""
    most_ofv: float
    least_unit_cost: float
    depth: IntArray
    tried: IntArray
    supply: FloatArray
    replaced: FloatArray
    """[k]: what k's target was supplied with before."""
    ofv: FloatArray
    cost: FloatArray


def new_tree(walk: Walk) -> Tree:
    closed = len(walk.target)
    gain = np.minimum(walk.arrival, walk.capacity - walk.own)
    options = np.full(closed, len(walk.supply))
    for k, (allowed, *targets) in enumerate(walk.choices.tolist()):
        options[k], gain[k, targets[allowed:]] = allowed, -1
    still_to_gain = np.zeros(closed + 1)
    still_to_gain[:-1] = gain.max(axis=1)[::-1].cumsum()[::-1]
    return Tree(
        order=(-gain).argsort(kind="stable").astype(np.uint64),
        options=options,
        still_to_gain=still_to_gain,
        most_ofv=float(walk.capacity.sum()),
        least_unit_cost=float(walk.unit_cost.min()),
        depth=np.zeros(1, np.int64),
        tried=np.zeros(closed, np.int64),
        supply=walk.own.copy(),
        replaced=np.zeros(closed),
        ofv=np.full(closed, walk.own.sum()),
        cost=np.full(closed, least_cost(walk)),
    )


@kernel
def explore(walk: Walk, tree: Tree, steps: int) -> int:
    """Go on for `steps` ends of branches: plans, or branches cut off. Returns how many there were."""
    k, done = tree.depth[0], 0
    while done < steps and k >= 0:
        if tree.tried[k] == tree.options[k]:
            tree.tried[k] = 0
            k -= 1
            if k >= 0:
                tree.supply[walk.target[k]] = tree.replaced[k]
            continue
        m = walk.target[k] = tree.order[k, tree.tried[k]]
        tree.tried[k] += 1
        supply = min(tree.supply[m] + walk.arrival[k, m], walk.capacity[m])
        ofv = tree.ofv[k] + (supply - tree.supply[m])
        cost = tree.cost[k] + (supply - tree.supply[m]) * walk.unit_cost[m]
        if not _promising(walk, tree, k + 1, ofv, cost):
            done += 1
        elif k + 1 == len(walk.target):
            done += 1
            recount(walk)
            keep_if_best(walk)
        else:
            tree.replaced[k], tree.supply[m] = tree.supply[m], supply
            k += 1
            tree.ofv[k], tree.cost[k] = ofv, cost
    tree.depth[0] = k
    return done


@inlined
def _promising(walk: Walk, tree: Tree, depth: int, ofv: float, cost: float) -> bool:
    """No move takes anything from OFV or from cost, and a rival to the best must pay for the output it still lacks."""
    if walk.totals[BEST_COST] <= walk.budget:
        cost += tree.least_unit_cost * max(walk.totals[BEST_OFV] * (1 - walk.tolerance / 2) - ofv, 0.0)
    return beats_best(walk, min(ofv + tree.still_to_gain[depth], tree.most_ofv), cost)
