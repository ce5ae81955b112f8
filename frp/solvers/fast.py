"""Our best heuristic."""

from collections.abc import Iterator
from itertools import count

from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.problem.plan import Plan, stranded, widest
from frp.solvers.compiled.sites import SMALL, Sites, sites_of
from frp.solvers.greedy import greedy
from frp.solvers.loading import load_searches
from frp.solvers.selection import best_selection

LATE_TURN = 8
"""On a small instance, the greedy plan takes longer than the annealing mostly needs for the optimum."""
FIRST_EXACT_TURN = 5
"""Until then the best x changes too often to search its y exactly."""
DESPERATE_TURN = 30
"""With no plan by then, the budget is at or under the cost of the cheapest one."""


def fast(instance: Instance, run: Run) -> Plan | None:
    """Annealing that takes a few facilities out and puts them back, over x and y at once; and an exact search of y."""
    with run.untimed():
        load_searches()
    from frp.solvers.neighbourhood.annealing import Annealing
    from frp.solvers.neighbourhood.swapping import shake

    if len(stranded(instance)):
        return None
    run.keep_going()
    run.offer(widest(instance))
    sites = sites_of(instance)
    if plan := best_selection(instance, sites, run):
        return run.offer(plan)
    greedy_turn = 0 if (instance.n > SMALL or run.max_evals) and not run.start else LATE_TURN
    if run.start:
        start = run.start.assignment
    elif greedy_turn == 0:
        start = run.offer(greedy(instance, sites, run)).assignment
    else:
        start = widest(instance)
    annealing, exact_y, turn = Annealing(instance, sites, run, start), _exact_y_turns(instance, sites, run), 0
    while instance.n > 1 and run.keep_going(0):
        annealing.advance(annealing.slice)
        next(exact_y)
        turn += 1
        if turn == greedy_turn:
            run.offer(greedy(instance, sites, run))
        if instance.n > SMALL:
            shake(instance, sites, run)
    return run.best


def _exact_y_turns(instance: Instance, sites: Sites, run: Run) -> Iterator[None]:
    """For each turn, a slice of the branch and bound over the plans with the best plan's x.

    Annealing can miss the one y that spends almost exactly the budget. While there is no plan, all are searched.
    """
    from frp.solvers.tree.stages import TwoStageSearch

    searched_x: list[int] | None = []
    for turn in count(1):
        best = run.best
        if (turn >= FIRST_EXACT_TURN and instance.n <= SMALL) if best else turn >= DESPERATE_TURN:
            if searched_x != (x := best.x.tolist() if best else None):
                search, searched_x = TwoStageSearch(instance, sites, run, best.x if best else None), x
            search.consider(best)
            search.advance(search.slice)
        yield
