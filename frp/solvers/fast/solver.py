"""Our best heuristic."""

from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.problem.plan import Plan, stranded, widest
from frp.solvers.compiled.sites import SMALL, sites_of
from frp.solvers.fast.loading import load_fast
from frp.solvers.greedy import greedy
from frp.solvers.selection import best_selection

LATE_TURN = 8
"""On a small instance, the greedy plan takes longer than the annealing mostly needs for the optimum."""


def fast(instance: Instance, run: Run) -> Plan | None:
    """Annealing that takes a few facilities out and puts them back, over x and y at once; and an exact search of y."""
    with run.untimed():
        load_fast()
    from frp.solvers.fast.annealing import Annealing
    from frp.solvers.fast.exact_y import exact_y_turns
    from frp.solvers.fast.swapping import shake

    if len(stranded(instance)):
        return None
    run.keep_going()
    run.offer(widest(instance))
    sites = sites_of(instance)
    if plan := best_selection(instance, sites, run):
        return run.offer(plan)
    greedy_turn = 0 if (instance.n > SMALL or run.max_evals) and not run.start else LATE_TURN
    start = widest(instance) if greedy_turn else run.offer(greedy(instance, sites, run)).assignment
    start = run.start.assignment if run.start else start
    annealing, exact_y, turn = Annealing(instance, sites, run, start), exact_y_turns(instance, sites, run), 0
    while instance.n > 1 and run.keep_going(0):
        annealing.advance(annealing.slice)
        next(exact_y)
        if (turn := turn + 1) == greedy_turn:
            run.offer(greedy(instance, sites, run))
        if instance.n > SMALL:
            shake(instance, sites, run)
    return run.best
