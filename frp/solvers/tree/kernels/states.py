"""Lists of states for dynamic programming, and the one thing that is done with them: to add a step and merge.

Of two states with as many open, one that makes no more and costs no less is merged into the other, which keeps the
smaller loss. So whatever a state could lead to, the merged one can.
"""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called, inlined

OPENED, COST, OFV, LOSS = range(PARTS := 4)
"""A state's parts. A list is sorted by the first two."""
STATES, MENU, MERGED, SPARE = range(4)
MOST_STATES = 100_000
SAME = 1 + 1e-14
"""Sums of the same numbers in another order."""


class Lists(NamedTuple):
    shelves: FloatArray
    shelf: IntArray
    """[list]: where it is. Lists trade shelves, and are never copied."""
    length: IntArray
    step: FloatArray
    low: FloatArray
    high: FloatArray
    """With the step added, a state is kept if it is within these: for OPENED both, for OFV `low`, and else `high`."""
    work: IntArray


def new_lists() -> Lists:
    shelves, lengths = np.empty((4, MOST_STATES, PARTS)), np.zeros(4, np.int64)
    step, low, high = np.zeros((3, PARTS))
    return Lists(shelves, np.arange(4), lengths, step, low, high, np.zeros(1, np.int64))


@called
def begin(lists: Lists, which: int) -> None:
    """With the one state in which nothing has been chosen."""
    lists.length[which] = 1
    for part in range(PARTS):
        lists.shelves[lists.shelf[which], 0, part] = 0.0


@called
def trade(lists: Lists, one: int, other: int) -> None:
    lists.shelf[one], lists.shelf[other] = lists.shelf[other], lists.shelf[one]
    lists.length[one], lists.length[other] = lists.length[other], lists.length[one]


@called
def merge(lists: Lists, into: int, stepped: int) -> bool:
    """Add the step to each state of one list, and merge those that are kept into another. False if there is no room."""
    old, new = lists.shelves[lists.shelf[into]], lists.shelves[lists.shelf[stepped]]
    out, step, low, high = lists.shelves[lists.shelf[SPARE]], lists.step, lists.low, lists.high
    a, count, end, steps = 0, 0, lists.length[into], lists.length[stepped]
    if end + steps > MOST_STATES:
        return False
    for b in range(steps + 1):
        opened = cost = ofv = loss = np.inf  # after the last, all that is left of the old list comes first
        if b < steps:
            opened, cost = new[b, OPENED] + step[OPENED], new[b, COST] + step[COST]
            ofv, loss = new[b, OFV] + step[OFV], new[b, LOSS] + step[LOSS]
            if loss > high[LOSS] or cost > high[COST] or ofv < low[OFV] or not low[OPENED] <= opened <= high[OPENED]:
                continue
        while a < end and (old[a, OPENED] < opened or (old[a, OPENED] == opened and old[a, COST] <= cost)):
            count, a = _append(out, count, old[a, OPENED], old[a, COST], old[a, OFV], old[a, LOSS]), a + 1
        if b < steps:
            count = _append(out, count, opened, cost, ofv, loss)
    lists.work[0] += end + steps + 10
    lists.length[SPARE] = count
    trade(lists, into, SPARE)
    return True


@inlined
def _append(states: FloatArray, count: int, opened: float, cost: float, ofv: float, loss: float) -> int:
    k = max(count - 1, 0)
    if count and states[k, OPENED] == opened and (ofv <= states[k, OFV] * SAME or cost <= states[k, COST] * SAME):
        cost, ofv, loss = min(states[k, COST], cost), max(states[k, OFV], ofv), min(states[k, LOSS], loss)
    else:
        k = count
    states[k, OPENED], states[k, COST], states[k, OFV], states[k, LOSS] = opened, cost, ofv, loss
    return k + 1
