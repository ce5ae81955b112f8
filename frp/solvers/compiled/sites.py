"""An instance as the kernels of `fast` and of the branch and bound read it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frp.problem.instance import Instance
from frp.problem.numbers import BoolArray, FloatArray
from frp.problem.plan import usable

Numbers = NDArray[np.uint32]  # unsigned, so that Numba doesn't test each index for being negative
SMALL = 40
"""Up to this many facilities, the branch and bound is quick and the annealing needs no help."""
SCARCE = 0.97
"""Money is scarce if it cannot pay for this share of the output on offer, even in full facilities."""


class Sites(NamedTuple):
    gain: FloatArray
    """[j, i]: the most that moving i to j adds to what j makes; on the diagonal, what j makes alone."""
    allowed: BoolArray
    """[j, i]: i may choose j. A choice that is not allowed has no gain."""
    capacity: FloatArray
    fixed_cost: FloatArray
    unit_cost: FloatArray

    @property
    def on_offer(self) -> float:
        """The OFV if each facility had its best gain. For Python only."""
        return float(self.gain.max(axis=0).sum())


def sites_of(instance: Instance) -> Sites:
    own = np.minimum(instance.output, instance.capacity)
    gain = np.minimum(instance.transfer.T * instance.output, (instance.capacity - own)[:, None], order="C")
    np.fill_diagonal(gain, own)
    allowed = usable(instance).T.copy()
    gain *= allowed
    return Sites(gain, allowed, instance.capacity.copy(), instance.fixed_cost.copy(), instance.variable_cost.copy())


def at_the_margin(sites: Sites, floor: float, budget: float) -> tuple[float, float]:
    """Fill facilities, the best value first, up to either limit. Gives their output, and the last one's cost a unit."""
    full = np.minimum(sites.capacity, sites.gain.sum(axis=1))
    cost = sites.fixed_cost + sites.unit_cost * full
    order = np.arctan2(cost, full).argsort()  # by cost a unit, with no division by zero
    order = order[full[order] > 0]
    made, paid = full[order].cumsum(), cost[order].cumsum()
    last = min(int(np.searchsorted(made, floor)), int(np.searchsorted(paid, budget, side="right")))
    if last == len(order):
        return np.inf, 1.0
    return min(float(made[last]), floor), min(max(float(cost[order[last]]) / float(full[order[last]]), 1e-150), 1e150)
