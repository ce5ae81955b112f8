"""The instances that a solver is examined on."""

from functools import cache

import hypothesis
import numpy as np

from frp.problem.instance import Instance
from frp.problem.instance_file import to_json
from frp.verify.strategies import instances

COUNTS = {(1, 3): 45, (4, 7): 65, (8, 19): 35, (20, 27): 35, (28, 28): 20}
"""How many for each range of n."""


@cache
def pool(seed: int) -> list[Instance]:
    """Shuffled, so that a slow solver, which doesn't get through them all, still meets every size."""
    drawn = [instance for sizes, count in COUNTS.items() for instance in _drawn(*sizes, count, seed)]
    return [drawn[i] for i in np.random.default_rng(seed).permutation(len(drawn))]


def _drawn(min_n: int, max_n: int, count: int, seed: int) -> list[Instance]:
    found: dict[str, Instance] = {}

    @hypothesis.seed(seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=3 * count,  # Hypothesis makes runs of near copies, so every third is kept
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
        database=None,
        deadline=None,
    )
    @hypothesis.given(instances(min_n, max_n))
    def collect(instance: Instance) -> None:
        found[to_json(instance)] = instance

    collect()
    return list(found.values())[::3]
