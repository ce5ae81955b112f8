"""The instances that a solver is examined on."""

from functools import cache
from itertools import count, cycle

import hypothesis
import numpy as np
from hypothesis.strategies import SearchStrategy

from frp.problem.instance import Instance
from frp.verify.strategies import BUDGETS, KINDS, budgeted, firms

COUNTS = {(1, 3): 5, (4, 7): 7, (8, 19): 3, (20, 27): 3, (28, 28): 2}
"""How many of each kind, for each range of n."""


@cache
def pool(seed: int) -> list[Instance]:
    """Every kind and every budget at every size, which chance alone would not ensure.

    Shuffled, so that a slow solver, which doesn't get through them all, still meets every size.
    """
    seeds = count(1000 * seed)
    drawn = [
        firm for sizes, k in COUNTS.items() for kind in KINDS for firm in _drawn(firms(*sizes, kind), k, next(seeds))
    ]
    instances = [budgeted(firm, *budget) for firm, budget in zip(drawn, cycle(BUDGETS))]
    return [instances[i] for i in np.random.default_rng(seed).permutation(len(instances))]


def _drawn(strategy: SearchStrategy[Instance], wanted: int, seed: int) -> list[Instance]:
    found: list[Instance] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=2 * wanted + 1,  # the first is always the plainest, and neighbours are often near copies
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
        database=None,
        deadline=None,
    )
    @hypothesis.given(strategy)
    def collect(instance: Instance) -> None:
        found.append(instance)

    collect()
    return found[1::2]
