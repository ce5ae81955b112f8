"""Simulated annealing on the tabu search's move."""

import numpy as np

from frp.solvers.compiled.draws import random_bits
from frp.solvers.compiled.jit import inlined, kernel
from frp.solvers.genetic.kernels.walk import COST, OFV, Walk, keep_if_best, make, neighbour, recount

LUCK_BITS = 12
LUCK = -np.log((np.arange(2**LUCK_BITS) + 0.5) / 2**LUCK_BITS)
"""Quantiles of the exponential distribution: a loss is under temperature × luck with chance exp(−loss/temperature)."""

TIE_WEIGHT = 0.03
OVERSPEND_WEIGHT = 2.0
"""Money counts as the output that it would pay for, times these: all of it a little, and what is over budget more."""


@kernel
def anneal(walk: Walk, steps: int, first_temperature: float, last_temperature: float) -> None:
    """Score `steps` neighbours while cooling geometrically."""
    recount(walk)
    unit_cost = walk.unit_cost.sum() / len(walk.unit_cost)
    exchange = 1 / unit_cost if unit_cost > 1e-300 else 0.0
    temperature, cooling = first_temperature, (last_temperature / first_temperature) ** (1 / steps)
    current = _worth(walk, walk.totals[OFV], walk.totals[COST], exchange)
    for _ in range(steps):
        bits = random_bits(walk.random)
        move = neighbour(walk, bits)
        worth = _worth(walk, move.ofv, move.cost, exchange)
        if current - worth <= temperature * LUCK[bits >> np.uint64(64 - LUCK_BITS)]:
            make(walk, move)
            keep_if_best(walk)
            current = worth
        temperature *= cooling


@inlined
def _worth(walk: Walk, ofv: float, cost: float, exchange: float) -> float:
    return ofv - exchange * (TIE_WEIGHT * cost + OVERSPEND_WEIGHT * max(cost - walk.budget, 0.0))
