"""Open one facility and close another, as if none could be full.

With each source's best and second-best target at hand, one pass over the sources values a facility's swap with every
open one (Whitaker, 1983; Resende and Werneck, 2007).
"""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import inlined, kernel
from frp.solvers.compiled.sites import Numbers, Sites

NO_TARGET = -1e200


class Swaps(NamedTuple):
    order: IntArray
    """The open facilities come first."""
    best: Numbers
    second: Numbers
    best_gain: FloatArray
    second_gain: FloatArray
    loss: FloatArray
    """[j]: what closing j would lose, once the candidate is open."""


def new_swaps(order: IntArray) -> Swaps:
    n = len(order)
    return Swaps(order, np.zeros(n, np.uint32), np.zeros(n, np.uint32), np.zeros(n), np.zeros(n), np.zeros(n))


@kernel
def descend(sites: Sites, swaps: Swaps, opened: int, money: float, tie: float, tries: int) -> int:
    """Until two rounds gain nothing, or for so many candidates. Returns how many were tried. Ties are taken too."""
    order, n = swaps.order, len(swaps.order)
    for i in range(n):
        _rank(sites, swaps, opened, i)
    last_gain = 0
    for tried in range(tries):
        if tried - last_gain >= 2 * (n - opened):
            return tried
        place = opened + tried % (n - opened)
        coming, gain = order[place], _value(sites, swaps, opened, order[place])
        out, least = -1, gain + tie
        for k in range(opened):
            if swaps.loss[order[k]] < least and sites.fixed_cost[coming] - sites.fixed_cost[order[k]] <= money:
                out, least = k, swaps.loss[order[k]]
        if out >= 0:
            leaving = order[out]
            order[out], order[place] = coming, leaving
            money -= sites.fixed_cost[coming] - sites.fixed_cost[leaving]
            if least < gain - tie:
                last_gain = tried
            for i in range(n):
                is_lost = swaps.best[i] == leaving or swaps.second[i] == leaving
                if is_lost or _gain(sites, coming, i) > swaps.second_gain[i]:
                    _rank(sites, swaps, opened, i)
    return tries


@inlined
def _gain(sites: Sites, j: int, i: int) -> float:
    return float(sites.gain[j, i] if sites.allowed[j, i] else NO_TARGET)


@inlined
def _rank(sites: Sites, swaps: Swaps, opened: int, i: int) -> None:
    """Find i's best and second-best open target."""
    swaps.best[i] = swaps.second[i] = swaps.order[0]
    swaps.best_gain[i] = swaps.second_gain[i] = 2 * NO_TARGET
    for j in swaps.order[:opened]:
        gain = _gain(sites, j, i)
        if gain > swaps.best_gain[i]:
            swaps.second[i], swaps.second_gain[i] = swaps.best[i], swaps.best_gain[i]
            swaps.best[i], swaps.best_gain[i] = j, gain
        elif gain > swaps.second_gain[i]:
            swaps.second[i], swaps.second_gain[i] = j, gain


@inlined
def _value(sites: Sites, swaps: Swaps, opened: int, coming: int) -> float:
    """What opening it gains. Fills in `loss`."""
    for j in swaps.order[:opened]:
        swaps.loss[j] = 0
    total = 0.0
    for i in range(len(swaps.order)):
        gain = _gain(sites, coming, i)
        total += max(gain - swaps.best_gain[i], 0.0)
        swaps.loss[swaps.best[i]] += max(swaps.best_gain[i] - max(gain, swaps.second_gain[i]), 0.0)
    return total
