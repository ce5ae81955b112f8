"""The GA around enumeration and random search, reconstructed from the paper's one line on it."""

from collections.abc import Iterator
from itertools import count, product
from typing import Any

import numpy as np

from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.problem.numbers import BoolArray
from frp.problem.plan import Plan
from frp.solvers.genetic.variant import ga_around

ENUMERATE_UP_TO = 256


def search(instance: Instance, is_open: BoolArray, run: Run) -> Plan:
    assignment, best = np.arange(instance.n), None
    for targets in _candidates(np.flatnonzero(is_open), int(np.sum(~is_open)), run):
        if not run.keep_going() and best:
            break
        assignment[~is_open] = targets
        if (plan := run.offer(assignment)).better_than(best):
            best = plan
    assert best
    return best


def _candidates(kept: Any, closed: int, run: Run) -> Iterator[Any]:
    if len(kept) ** closed <= ENUMERATE_UP_TO:
        return product(kept, repeat=closed)
    return (kept[run.rng.integers(len(kept), size=closed)] for _ in count())


ga_random = ga_around(search, "The GA around enumeration where there are few y, and else random search.")
