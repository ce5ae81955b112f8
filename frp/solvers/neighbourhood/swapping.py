"""The swap search, for large instances whose capacities don't bind. Importing this imports Numba."""

import numpy as np

from frp.contract.run import Run, charge
from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE, BoolArray, IntArray
from frp.problem.plan import Plan
from frp.solvers.compiled.sites import Sites
from frp.solvers.neighbourhood.kernels.swap import descend, new_swaps

MOST_ROUNDS, MOST_SHAKEN = 10, 8


def swap_from(instance: Instance, sites: Sites, run: Run, is_open: BoolArray) -> None:
    """Offer the plan that keeps these open and, if none of them overflows, what swaps make of it."""
    if not (is_open.any() and run.keep_going()):
        return
    plan = run.offer(nearest(sites, is_open))
    if is_open.all() or not _suits(plan):
        return
    order, opened = run.rng.permutation(instance.n), int(is_open.sum())
    swaps = new_swaps(np.concatenate([order[is_open[order]], order[~is_open[order]]]))
    tries = int(min(MOST_ROUNDS * instance.n, run.evaluations_left))
    charge(run, descend(sites, swaps, opened, instance.budget - plan.cost, TOLERANCE * plan.ofv / instance.n, tries))
    run.offer(nearest(sites, np.isin(np.arange(instance.n), swaps.order[:opened])))


def shake(instance: Instance, sites: Sites, run: Run) -> None:
    """Swap from the best plan, after a few swaps at random."""
    if run.best and _suits(run.best):
        is_open = run.best.x == 1
        kept, closed = np.flatnonzero(is_open), np.flatnonzero(~is_open)
        count = min(int(run.rng.integers(1, MOST_SHAKEN, endpoint=True)), len(kept), len(closed))
        is_open[run.rng.choice(kept, count, replace=False)] = False
        is_open[run.rng.choice(closed, count, replace=False)] = True
        swap_from(instance, sites, run, is_open)


def _suits(plan: Plan) -> bool:
    """Output is lost in moves, and none for lack of room."""
    has_room = plan.supply < plan.instance.capacity
    return bool(plan.feasible and plan.lost_in_move.any() and has_room[plan.x == 1].all())


def nearest(sites: Sites, is_open: BoolArray) -> IntArray:
    kept = np.flatnonzero(is_open)
    targets = kept[np.where(sites.allowed[kept], sites.gain[kept], -1).argmax(axis=0)]
    return np.where(is_open, np.arange(len(is_open)), targets)
