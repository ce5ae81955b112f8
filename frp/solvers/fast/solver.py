"""Our best heuristic."""

from functools import cache

from frp.contract.run import Run
from frp.problem.generator import generate
from frp.problem.instance import Instance
from frp.problem.plan import Plan, stranded, widest
from frp.solvers.compiled.sites import sites_of


def fast(instance: Instance, run: Run) -> Plan | None:
    """Annealing that takes a few facilities out and puts them back, over x and y at once; and an exact search of y."""
    with run.untimed():
        load_fast()
    from frp.solvers.fast.annealing import Annealing
    from frp.solvers.fast.exact_y import exact_y_turns

    if len(stranded(instance)):
        return None
    run.keep_going()
    run.offer(widest(instance))
    sites = sites_of(instance)
    annealing, exact_y = Annealing(instance, sites, run), exact_y_turns(instance, sites, run)
    while instance.n > 1 and run.keep_going(0):
        annealing.advance(annealing.slice)
        next(exact_y)
    return run.best


@cache
def load_fast() -> None:
    """Compile the kernels of `fast` and of the branch and bound, or fetch them from the cache, by running each once."""
    from frp.solvers.compiled import jit
    from frp.solvers.fast.annealing import Annealing
    from frp.solvers.tree.stages import TwoStageSearch

    def run_each() -> None:
        instance = generate("paper", 3)
        for search in (Annealing, TwoStageSearch):
            search(instance, sites_of(instance), Run(instance)).advance(1)

    jit.load("fast and the branch and bound", run_each)
