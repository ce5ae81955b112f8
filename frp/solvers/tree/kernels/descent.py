"""Subgradient steps on the multipliers. Any multipliers give a valid bound, so nothing here can make a proof wrong."""

from statistics import median
from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray
from frp.solvers.compiled.jit import called
from frp.solvers.compiled.sites import SCARCE, SMALL, Sites, at_the_margin
from frp.solvers.tree.kernels.node import Node
from frp.solvers.tree.kernels.relaxation import COST_WEIGHT, OFV_WEIGHT, Relaxation

LOWEST, STRIDE, STALLED, TOTAL_WEIGHT, NEXT_WEIGHT = range(5)
SUM, SUM_OF_SQUARES = range(2)
FIRST_STRIDE, SHORTENING, MOMENTUM = 1.4, 0.78, 0.6


class Descent(NamedTuple):
    moving: int
    """The weight that is tuned. The other, that of the stage's objective, stays as it is."""
    scale: float
    """A typical change in the moving weight's slope when one facility changes its choice."""
    unit: float
    """Of the objective: about what one facility adds."""
    unit_cost: float
    overshoot: float
    """The steps aim this far below a surplus of zero."""
    is_money_scarce: bool
    """The budget cannot pay for making even 97% of what is on offer."""
    state: FloatArray
    best: FloatArray
    """The multipliers that gave the LOWEST surplus."""
    direction: FloatArray
    chosen: FloatArray
    """[j, i]: how often, of TOTAL_WEIGHT, the relaxation chose j for i. The later steps weigh more."""
    made: FloatArray
    """[j]: with the same weights, the SUM and the SUM_OF_SQUARES of what j made from its sources."""


def new_descent(sites: Sites, relaxed: Relaxation, limits: FloatArray, *, for_cost: bool) -> Descent:
    """This also sets the first multipliers. As a rule each facility is priced at the most that it can add."""
    n, best_gain, (floor, budget) = len(sites.capacity), sites.gain.max(axis=0), limits.tolist()
    may_open = sites.allowed.diagonal()  # the costs of one that must close mean nothing
    gain, unit_cost = float(best_gain.mean()) or 1.0, median(sites.unit_cost[may_open].tolist() or [0.0])
    money = min(median(sites.fixed_cost[may_open].tolist() or [0.0]), budget) or unit_cost * gain or 1.0
    made, marginal_cost = at_the_margin(sites, floor if for_cost else np.inf, np.inf if for_cost else budget)
    has_output_to_spare = made < best_gain.sum() * (SCARCE if for_cost else 1)
    prices, weights = relaxed.multipliers[:n], relaxed.multipliers[n:]
    if has_output_to_spare and not _can_be_dumped(sites, budget):
        for_cost, weights[:] = True, (0.0, 1.0)
        prices[:] = -np.where(sites.allowed, sites.gain * sites.unit_cost[:, None], 1e150).min(axis=0)
    elif has_output_to_spare:
        prices[:], weights[:] = 0.0, (marginal_cost, 1.0) if for_cost else (1.0, 1 / marginal_cost)
    else:
        weights[:] = (min(unit_cost + 2 * money / gain, 1e150), 1.0) if for_cost else (1.0, 0.0)
        prices[:] = best_gain * (weights[OFV_WEIGHT] - weights[COST_WEIGHT] * unit_cost)
    return Descent(
        moving=OFV_WEIGHT if for_cost else COST_WEIGHT,
        scale=(0.2 * gain if for_cost else 0.4 * money) * max(n / 28, 1) ** 0.8,
        unit=money if for_cost else gain,
        unit_cost=unit_cost,
        overshoot=(0.02 if n <= SMALL else 0.003) * (money if for_cost else gain),
        is_money_scarce=bool(made < SCARCE * best_gain.sum()),
        state=np.zeros(5),
        best=relaxed.multipliers.copy(),
        direction=np.zeros(n + 2),
        chosen=np.zeros((n, n)),
        made=np.zeros((n, 2)),
    )


def _can_be_dumped(sites: Sites, budget: float) -> bool:
    """Most output may go where it adds nothing, or to a facility that the budget can fill. If not, it costs money."""
    can_fill = sites.gain.sum(axis=1) > sites.capacity
    can_fill &= sites.fixed_cost + sites.unit_cost * sites.capacity <= budget
    has_a_dump, best_gain = (
        (sites.allowed & (can_fill[:, None] | (sites.gain == 0))).any(axis=0),
        sites.gain.max(axis=0),
    )
    return bool(best_gain[has_a_dump].sum() > best_gain.sum() / 2)


@called
def begin(node: Node, descent: Descent) -> None:
    state = descent.state
    state[LOWEST], state[STRIDE], state[STALLED] = np.inf, FIRST_STRIDE, 0
    state[TOTAL_WEIGHT], state[NEXT_WEIGHT] = 0, 1
    for i in range(len(descent.direction)):
        descent.direction[i] = 0
    for j in range(len(node.size)):
        descent.made[j, SUM] = descent.made[j, SUM_OF_SQUARES] = 0
        for i in node.sources[j, : node.size[j]]:
            descent.chosen[j, i] = 0


@called
def step(node: Node, relaxed: Relaxation, descent: Descent, surplus: float, patience: int) -> None:
    """Polyak's step, along a running mean of the slopes. It shortens after `patience` steps with no new low."""
    n, state, direction, multipliers = len(node.size), descent.state, descent.direction, relaxed.multipliers
    _note(node, relaxed, descent, surplus, patience)
    # A change of weight changes what each facility's output is worth, so its price moves along.
    pull = 1.0 if descent.moving == OFV_WEIGHT else -descent.unit_cost
    slope, length = relaxed.slope[descent.moving], 0.0
    for i in range(n):
        slope += pull * node.best_gain[i] * relaxed.slope[i]
        direction[i] = relaxed.slope[i] + MOMENTUM * direction[i]
        length += direction[i] ** 2
    along = slope / descent.scale + MOMENTUM * direction[descent.moving]
    if multipliers[descent.moving] == 0 and along > 0:  # a weight cannot fall below 0
        along = 0.0
    direction[descent.moving] = along
    size = state[STRIDE] * (surplus + descent.overshoot) / max(length + along**2, 1.0)
    change = max(-size * along / descent.scale, -multipliers[descent.moving])
    if abs(change) + size < 1e150:  # or the next sums would overflow
        multipliers[descent.moving] += change
        for i in range(n):
            multipliers[i] += pull * node.best_gain[i] * change - size * direction[i]


@called
def _note(node: Node, relaxed: Relaxation, descent: Descent, surplus: float, patience: int) -> None:
    """Keep the best multipliers, and add the last relaxation's choices to the weighted sums."""
    state, sacks = descent.state, relaxed.sacks
    state[STALLED] += 1
    if surplus < state[LOWEST]:
        state[LOWEST], state[STALLED] = surplus, 0
        copy(relaxed.multipliers, descent.best)
    elif state[STALLED] >= patience:
        state[STRIDE], state[STALLED] = state[STRIDE] * SHORTENING, 0
    for j in range(len(node.size)):
        if relaxed.opening.is_open[j]:
            descent.chosen[j, j] += state[NEXT_WEIGHT]
            descent.made[j, SUM] += state[NEXT_WEIGHT] * sacks.made[j]
            descent.made[j, SUM_OF_SQUARES] += state[NEXT_WEIGHT] * sacks.made[j] ** 2
            for i in sacks.picks[j, : sacks.picked[j]]:
                descent.chosen[j, i] += state[NEXT_WEIGHT]
    state[TOTAL_WEIGHT] += state[NEXT_WEIGHT]
    state[NEXT_WEIGHT] += 1


@called
def copy(source: FloatArray, destination: FloatArray) -> None:
    for i in range(len(source)):
        destination[i] = source[i]
