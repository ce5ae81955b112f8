"""The kernels of `fast` and of the branch and bound. Running each once compiles it, or fetches it from the cache.

Run as a program, this compiles half of them, for a process that is compiling the other half.
"""

from functools import cache

import numpy as np

from frp.contract.run import aside
from frp.problem.generator import generate
from frp.solvers.compiled.sites import SMALL, sites_of


@cache
def load_searches() -> None:
    from frp.solvers.compiled import jit

    jit.load("fast and the branch and bound", _explore, beside=(__name__, _the_rest))


def _explore() -> None:
    from frp.solvers.tree.stages import TwoStageSearch

    instance = generate("paper", 3)
    TwoStageSearch(instance, sites_of(instance), aside(instance)).advance(1)


def _the_rest() -> None:
    from frp.solvers.neighbourhood.annealing import Annealing
    from frp.solvers.neighbourhood.kernels import swap
    from frp.solvers.tree.stages import TwoStageSearch

    instance = generate("paper", SMALL + 1)
    sites = sites_of(instance)
    Annealing(instance, sites, aside(instance), np.arange(instance.n)).advance(1)
    swap.descend(sites, swap.new_swaps(np.arange(instance.n)), 1, 0.0, 0.0, 1)
    TwoStageSearch(instance, sites, aside(instance), x=np.zeros(instance.n, np.int64)).search_patterns()


if __name__ == "__main__":
    import gc

    gc.disable()
    _the_rest()
