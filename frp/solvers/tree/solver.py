"""The dedicated exact solver: the branch and bound, taking turns with `fast`, which feeds it plans."""

from collections import deque
from collections.abc import Iterator
from typing import Annotated

from frp.contract.parameters import About
from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.problem.plan import Plan, stranded, widest
from frp.solvers.compiled.sites import sites_of
from frp.solvers.fast.solver import load_fast


def branch_and_bound(
    instance: Instance,
    run: Run,
    *,
    heuristic: Annotated[float, About("work for `fast`, over work for the proof; 0 for none", most=100)] = 1.0,
) -> Plan | None:
    """A compiled search with Lagrangian bounds. Proves OFV, then cost."""
    latest = deque(turns(instance, run, heuristic), maxlen=1)
    return latest[0] if latest else None


def turns(instance: Instance, run: Run, heuristic: float = 1.0) -> Iterator[Plan | None]:
    """The best plan after each turn of a few milliseconds, until a proof or the limit. Claims what gets proven.

    A turn is a fixed amount of work, so the plan that is proven optimal doesn't depend on the machine's load.
    """
    with run.untimed():
        load_fast()
    from frp.solvers.fast.annealing import Annealing
    from frp.solvers.tree.stages import TwoStageSearch

    if len(stranded(instance)):
        run.claim("infeasible")
        return
    sites = sites_of(instance)
    search, annealing = TwoStageSearch(instance, sites, run), Annealing(instance, sites, run)
    search.consider(run.offer(widest(instance)))
    run.claim(bound=search.bound)
    while not search.is_done and run.keep_going(0):
        if moves := int(min(heuristic * annealing.slice, run.evaluations_left / 2)):
            annealing.advance(moves)
        search.consider(run.best)
        search.advance(search.slice)
        run.claim(("optimal" if search.best else "infeasible") if search.is_done else None, bound=search.bound)
        yield search.best
