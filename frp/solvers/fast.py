"""Our best heuristic."""

from functools import cache

import numpy as np

from frp.problem.generator import generate
from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.solvers.run import Run


def fast(instance: Instance, run: Run) -> Plan | None:
    """Annealing that takes a few facilities out and puts them back, over x and y at once."""
    with run.untimed():
        load_fast()
    from frp.solvers.kernels.sites import sites_of
    from frp.solvers.rebuilder import Rebuilder

    run.keep_going()
    run.offer(np.arange(instance.n))
    rebuilder = Rebuilder(instance, sites_of(instance), run)
    while instance.n > 1 and run.keep_going(0):
        rebuilder.advance(rebuilder.slice)
    return run.best


@cache
def load_fast() -> None:
    """Compile the kernel, or fetch it from the cache, by running it once."""
    from frp.solvers.kernels.jit import announced
    from frp.solvers.kernels.sites import sites_of
    from frp.solvers.rebuilder import Rebuilder

    instance = generate("paper", 3)
    with announced("fast"):
        Rebuilder(instance, sites_of(instance), Run(instance)).advance(1)
