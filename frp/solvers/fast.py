"""Our best heuristic."""

from functools import cache

import numpy as np

from frp.problem.generator import generate
from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.solvers.run import Run


def fast(instance: Instance, run: Run) -> Plan | None:
    """Annealing that takes a few facilities out and puts them back, over x and y at once; and an exact search of y."""
    with run.untimed():
        load_fast()
    from frp.solvers.kernels.sites import sites_of
    from frp.solvers.polisher import Polisher
    from frp.solvers.rebuilder import Rebuilder

    run.keep_going()
    run.offer(np.arange(instance.n))
    sites = sites_of(instance)
    rebuilder, polisher = Rebuilder(instance, sites, run), Polisher(instance, sites, run)
    while instance.n > 1 and run.keep_going(0):
        rebuilder.advance(rebuilder.slice)
        polisher.advance()
    return run.best


@cache
def load_fast() -> None:
    """Compile the kernels of `fast` and of the branch and bound, or fetch them from the cache, by running each once."""
    from frp.solvers.kernels.jit import announced
    from frp.solvers.kernels.sites import sites_of
    from frp.solvers.prover import Prover
    from frp.solvers.rebuilder import Rebuilder

    instance = generate("paper", 3)
    with announced("fast and the branch and bound"):
        for search in (Rebuilder, Prover):
            search(instance, sites_of(instance), Run(instance)).advance(1)
