"""What the compiled inner searches share: loading, step T0, and running in slices."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Annotated

import numpy as np

from frp.contract.parameters import About
from frp.contract.run import Run, charge, restart_share
from frp.problem.errors import InputError
from frp.problem.generator import generate
from frp.problem.instance import Instance
from frp.problem.numbers import BoolArray, IntArray
from frp.solvers.compiled import batches

if TYPE_CHECKING:
    from frp.solvers.genetic.kernels.walk import Walk

EnumerateClosed = Annotated[int, About("T0: enumerate when at most this many facilities close")]
EnumerateOpen = Annotated[int, About("T0: enumerate when at most this many stay open")]

FEW_CLOSED, FEW_OPEN = 5, 3
SLICE_SECONDS = 0.004
"""Compiled code sees neither the clock nor Ctrl-C, so it comes back about this often."""


def inner_searches() -> None:
    from frp.solvers.genetic.kernels import annealing, enumeration, tabu, walk

    state = walk.start(generate("paper", 3), np.array([True, True, False]), seed=0)
    tabu.search(state, tabu.new_memory(1), 1)
    annealing.anneal(state, 1, 1.0, 1.0)
    enumeration.explore(state, enumeration.new_tree(state), 1)


@cache
def load_inner_searches() -> None:
    batches.load("the inner searches", [inner_searches])


def search_y(
    instance: Instance,
    is_open: BoolArray,
    run: Run,
    search: "Callable[[Walk], None]",
    closed_up_to: int,
    open_up_to: int,
) -> IntArray:
    """Enumerate where T0 says so, and else call `search` on a random y (T1)."""
    if not load_inner_searches.cache_info().currsize:
        with run.untimed():
            load_inner_searches()
    from frp.solvers.genetic.kernels.walk import assignment, has_a_choice, least_cost, start

    is_open = np.asarray(is_open, dtype=bool)
    if is_open.shape != (instance.n,) or not np.count_nonzero(is_open):  # compiled code checks no index
        raise InputError(f"is_open: expected {instance.n} truth values, at least one of them true.")
    walk = start(instance, is_open, int(run.rng.integers(2**63)))
    charge(run, 1)
    closed, kept = walk.arrival.shape
    if run.evaluations_left and has_a_choice(walk) and least_cost(walk) <= walk.budget:  # else no y fits
        restart_share(run)
        if closed <= closed_up_to or kept <= open_up_to:
            enumerate_all(walk, run)
        else:
            search(walk)
    return assignment(is_open, walk.best_target)


def enumerate_all(walk: "Walk", run: Run) -> None:
    """T0, as far as the run's limit lets it go."""
    from frp.solvers.genetic.kernels.enumeration import explore, new_tree

    tree = new_tree(walk)
    for steps, _, _ in slices(run, walk):
        done = explore(walk, tree, steps)
        if done < steps:
            charge(run, done - steps)
            return


def slices(run: Run, walk: "Walk") -> Iterator[tuple[int, float, float]]:
    """Charge for the run a slice at a time: its steps, and the run's progress at its start and at its end."""
    longest = 4_000_000 // sum(walk.arrival.shape)
    steps = longest if run.time_limit is None else min(longest, 500)
    pace = 0.0
    while True:
        steps, begun, progress = int(min(steps, run.evaluations_left)), run.seconds, run.progress
        if not run.keep_going(steps):
            return
        by_time = (begun + steps * pace) / run.time_limit if run.time_limit else 0.0
        yield steps, progress, min(max(run.progress, by_time), 1.0)
        if run.time_limit is not None:
            pace = max(run.seconds - begun, 1e-6) / steps
            steps = min(max(int(min(run.seconds_left, SLICE_SECONDS) / pace), 100), 50 * steps)
