"""The GA around a heuristic local search, reconstructed from the paper's one line on it."""

from itertools import product

import numpy as np

from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.problem.numbers import BoolArray, IntArray
from frp.problem.plan import Plan
from frp.solvers.genetic.variant import ga_around


def search(instance: Instance, is_open: BoolArray, run: Run) -> Plan:
    run.keep_going()
    best, before = run.offer(_greedy(instance, is_open)), None
    while best is not before:
        before = best
        for i, j in product(run.rng.permutation(np.flatnonzero(~is_open)), np.flatnonzero(is_open)):
            if j != best.assignment[i]:
                if not run.keep_going():
                    return best
                assignment = best.assignment.copy()
                assignment[i] = j
                if (plan := run.offer(assignment)).better_than(best):
                    best = plan
    return best


def _greedy(instance: Instance, is_open: BoolArray) -> IntArray:
    """The largest first, each to where most of it gets made."""
    assignment, kept = np.arange(instance.n), np.flatnonzero(is_open)
    room = np.maximum(instance.capacity - instance.output, 0)[kept]
    for i in sorted(np.flatnonzero(~is_open), key=lambda i: -instance.output[i]):
        gain = np.minimum(instance.output[i] * instance.transfer[i, kept], room)
        m = gain.argmax()
        assignment[i] = kept[m]
        room[m] -= gain[m]
    return assignment


ga_hls = ga_around(search, "The GA around a greedy y and a descent from it.")
