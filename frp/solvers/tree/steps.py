"""The steps that output and cost come in. With round data no plan lies between two, so a limit can move to the next."""

import math
from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray
from frp.solvers.compiled.sites import Sites


class Step(NamedTuple):
    size: float
    error: float
    """No plan's value is further than this from a multiple of the size. For round data it is next to nothing."""

    def down_from(self, limit: float) -> float:
        """No plan's value is above this and yet at most `limit`."""
        error = self.error + 1e-12 * limit
        if not 4 * error < self.size:
            return limit
        return min(math.floor((limit + error) / self.size) * self.size + error, limit)

    def up_from(self, limit: float) -> float:
        error = self.error + 1e-12 * limit
        if not 4 * error < self.size:
            return limit
        return max(math.ceil((limit - error) / self.size) * self.size - error, limit)


def steps_of(sites: Sites) -> tuple[Step, Step]:
    """Of output, and of cost. A facility makes a sum of gains, or else its capacity."""
    n, most = len(sites.capacity), sites.gain.sum(axis=1)
    size, error = _step(np.append(sites.gain[sites.gain > 0], sites.capacity[sites.capacity < most]))
    output = Step(size, 2 * n * error)
    size, error = _step(np.append(sites.fixed_cost, sites.unit_cost * output.size))
    multiples = sites.on_offer / output.size + n if output.size else 0.0
    return output, Step(size, (n + multiples) * error + float(sites.unit_cost.max()) * output.error)


def _step(values: FloatArray) -> tuple[float, float]:
    """The largest that fits their first eight digits, and how far at most a value is from a multiple of it."""
    unit = 10.0 ** max(math.floor(math.log10(values.max(initial=0) or 1.0)) - 7, -300)
    counts = np.rint(values / unit)
    return unit * int(np.gcd.reduce(counts.astype(np.int64))), float(abs(values - counts * unit).max(initial=0))
