"""A y for a fixed x, and the move that changes it, scored in O(1).

Here closed facilities are counted k = 0, 1, …, and open ones m = 0, 1, ….
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE, BoolArray, FloatArray, IntArray
from frp.solvers.compiled.draws import State, below, random_bits
from frp.solvers.compiled.jit import inlined, kernel
from frp.solvers.compiled.ranking import improves

Indices = NDArray[np.uint64]  # unsigned, so that Numba doesn't test each index for being negative
OFV, COST, BEST_OFV, BEST_COST = range(4)
NO_RULES = np.zeros((0, 0), np.uint64)


class Walk(NamedTuple):
    arrival: FloatArray
    """[k, m]: what reaches m when k moves there, up to m's capacity."""
    choices: Indices
    """[k, 0]: how many targets the rules leave k, which then follow. Without rules it has no rows."""
    own: FloatArray
    capacity: FloatArray
    unit_cost: FloatArray
    fixed_cost: float
    budget: float
    """With the tolerance in it."""
    tolerance: float
    target: Indices
    supply: FloatArray
    best_target: Indices
    totals: FloatArray
    random: State


class Move(NamedTuple):
    """Send k to m, and the totals that it leads to."""

    k: np.uint64
    m: np.uint64
    ofv: float
    cost: float


def start(instance: Instance, is_open: BoolArray, seed: int) -> Walk:
    """T1: a random y, which is also the best so far."""
    (kept,), (closed,) = is_open.nonzero(), (~is_open).nonzero()
    capacity = instance.capacity[kept]
    arrival = instance.output[closed][:, None] * instance.transfer.take(closed, axis=0).take(kept, axis=1)
    walk = Walk(
        arrival=np.minimum(arrival, capacity, order="C"),
        choices=_choices(instance.allowed[closed][:, kept]) if instance.has_rules else NO_RULES,
        own=np.minimum(instance.output[kept], capacity),
        capacity=capacity,
        unit_cost=instance.variable_cost[kept],
        fixed_cost=float(instance.fixed_cost @ is_open),
        budget=instance.budget / (1 - TOLERANCE),
        tolerance=TOLERANCE,
        target=np.zeros(len(arrival), np.uint64),
        supply=np.zeros(len(capacity)),
        best_target=np.zeros(len(arrival), np.uint64),
        totals=np.zeros(4),
        random=np.array([seed], np.uint64),
    )
    _begin(walk)
    return walk


def _choices(allowed: BoolArray) -> Indices:
    """A facility with nowhere to go may go anywhere. The plan is then infeasible, as any with this x is."""
    allowed = allowed | ~allowed.any(axis=1, keepdims=True)
    return np.column_stack([allowed.sum(axis=1), (~allowed).argsort(kind="stable")]).astype(np.uint64, order="C")


def has_a_choice(walk: Walk) -> bool:
    """There is more than one y."""
    if len(walk.choices):
        return bool(walk.choices[:, 0].max() > 1)
    return len(walk.target) > 0 and len(walk.supply) > 1


def least_cost(walk: Walk) -> float:
    """No y costs less than the open facilities' own output does."""
    return walk.fixed_cost + float(walk.unit_cost @ walk.own)


def assignment(is_open: BoolArray, target: Indices) -> IntArray:
    result = np.arange(len(is_open))
    result[~is_open] = result[is_open][target]
    return result


@kernel
def _begin(walk: Walk) -> None:
    randomise(walk)
    _keep(walk)


@inlined
def randomise(walk: Walk) -> None:
    bits = np.uint64(0)
    for k in range(len(walk.target)):
        if k % 2 == 0:  # one draw has the bits for two choices
            bits = random_bits(walk.random)
        walk.target[k] = below(len(walk.supply), bits, k % 2)
    for k in range(len(walk.choices)):
        walk.target[k] = walk.choices[k, np.uint64(1) + below(walk.choices[k, 0], random_bits(walk.random), 0)]
    recount(walk)


@inlined
def recount(walk: Walk) -> None:
    """Add everything up afresh (eqs. 1, 3, 4 and 13), since running sums drift."""
    for m in range(len(walk.supply)):
        walk.supply[m] = walk.own[m]
    for k in range(len(walk.target)):
        walk.supply[walk.target[k]] += walk.arrival[k, walk.target[k]]
    ofv, cost = 0.0, walk.fixed_cost
    for m in range(len(walk.supply)):
        made = min(walk.supply[m], walk.capacity[m])
        ofv += made
        cost += walk.unit_cost[m] * made
    walk.totals[OFV], walk.totals[COST] = ofv, cost


@inlined
def extra_output(walk: Walk, m: np.uint64, extra_supply: float) -> float:
    supply, capacity = walk.supply[m], walk.capacity[m]
    return float(min(supply + extra_supply, capacity) - min(supply, capacity))


@inlined
def neighbour(walk: Walk, bits: np.uint64) -> Move:
    """T2: send one closed facility to another open one."""
    k = below(len(walk.target), bits, 0)
    old, m = walk.target[k], below(len(walk.supply) - 1, bits, 1)
    m += np.uint64(m >= old)  # any but the old one
    if len(walk.choices):  # under rules, draw again among those that have a choice
        while walk.choices[k, 0] == 1:
            k = below(len(walk.target), random_bits(walk.random), 0)
        count, old = walk.choices[k, 0], walk.target[k]
        m = walk.choices[k, np.uint64(1) + below(count - np.uint64(1), bits, 1)]
        if m == old:  # the last choice was not in the draw, and stands in for it
            m = walk.choices[k, count]
    lost, gained = extra_output(walk, old, -walk.arrival[k, old]), extra_output(walk, m, walk.arrival[k, m])
    extra_cost = lost * walk.unit_cost[old] + gained * walk.unit_cost[m]
    return Move(k, m, walk.totals[OFV] + (lost + gained), walk.totals[COST] + extra_cost)


@inlined
def make(walk: Walk, move: Move) -> None:
    old = walk.target[move.k]
    walk.supply[old] -= walk.arrival[move.k, old]
    walk.supply[move.m] += walk.arrival[move.k, move.m]
    walk.target[move.k] = move.m
    walk.totals[OFV], walk.totals[COST] = move.ofv, move.cost


@inlined
def beats_best(walk: Walk, ofv: float, cost: float) -> bool:
    """The best y is the best within the budget or, while there is none, the cheapest."""
    best_ofv, best_cost = float(walk.totals[BEST_OFV]), float(walk.totals[BEST_COST])
    if best_cost > walk.budget:
        return (cost <= walk.budget) | (cost < best_cost * (1 - walk.tolerance))
    return (cost <= walk.budget) & improves(walk.tolerance, ofv, cost, best_ofv, best_cost)


@inlined
def keep_if_best(walk: Walk) -> None:
    if beats_best(walk, walk.totals[OFV], walk.totals[COST]):
        recount(walk)
        if beats_best(walk, walk.totals[OFV], walk.totals[COST]):
            _keep(walk)


@inlined
def _keep(walk: Walk) -> None:
    for k in range(len(walk.target)):
        walk.best_target[k] = walk.target[k]
    walk.totals[BEST_OFV], walk.totals[BEST_COST] = walk.totals[OFV], walk.totals[COST]
