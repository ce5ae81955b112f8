"""The dedicated exact solver: the branch and bound, taking turns with `fast`, which feeds it plans."""

from collections import deque
from collections.abc import Iterator
from typing import Annotated

from frp.contract.parameters import About
from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.problem.plan import Plan, stranded, widest
from frp.solvers.compiled.sites import SMALL, sites_of
from frp.solvers.greedy import greedy
from frp.solvers.loading import load_searches
from frp.solvers.selection import best_selection


def branch_and_bound(
    instance: Instance,
    run: Run,
    *,
    heuristic: Annotated[
        float, About("work for `fast`, over work for the proof; 0 for none", most=100, tuned_in=(0.1, 10.0, "log"))
    ] = 1.0,
) -> Plan | None:
    """A compiled search with Lagrangian bounds. Proves OFV, then cost."""
    latest = deque(turns(instance, run, heuristic), maxlen=1)
    return latest[0] if latest else None


def turns(instance: Instance, run: Run, heuristic: float = 1.0) -> Iterator[Plan | None]:
    """The best plan after each turn of a few milliseconds, until a proof or the limit. Claims what gets proven.

    A turn is a fixed amount of work, so the plan that is proven optimal doesn't depend on the machine's load.
    """
    if len(stranded(instance)):
        run.claim("infeasible")
        return
    sites = sites_of(instance)
    if heuristic and (plan := best_selection(instance, sites, run)):
        run.claim("optimal")
        yield run.offer(plan)
        return
    with run.untimed():
        load_searches()
    from frp.solvers.neighbourhood.annealing import Annealing
    from frp.solvers.neighbourhood.swapping import swap_from
    from frp.solvers.tree.stages import TwoStageSearch

    is_large, start = instance.n > SMALL, run.offer(widest(instance))
    if heuristic and is_large:
        start = run.offer(greedy(instance, sites, run))
    search = TwoStageSearch(instance, sites, run)
    annealing = Annealing(instance, sites, run, (run.start or start).assignment) if heuristic else None
    search.consider(run.best)
    run.claim(bound=search.bound)
    share, best_annealed = 1.0, run.best
    while not search.is_done and run.keep_going(0):
        before = run.best
        if annealing and (moves := int(min(share * heuristic * annealing.slice, run.evaluations_left / 2))):
            annealing.advance(moves)
        if run.best is not before:
            best_annealed = run.best
        if annealing and is_large:
            swap_from(instance, sites, run, search.favoured)
        has_improved, leads = run.best is not before, run.best is best_annealed
        share = _next_share(share, is_large=is_large, has_improved=has_improved, leads=leads)
        search.consider(run.best)
        search.advance(search.slice)
        run.claim(bound=search.bound)
        if search.is_done:
            run.claim("optimal" if search.best else "infeasible")
        yield search.best


def _next_share(share: float, *, is_large: bool, has_improved: bool, leads: bool) -> float:
    """The annealing's share of a turn. A small search soon finds the best plan by itself; a large one may not."""
    if is_large:
        return min(share * 1.01, 2.0) if leads else max(share * 0.9, 0.2)
    return share if has_improved else max(share / 2, 0.1)
