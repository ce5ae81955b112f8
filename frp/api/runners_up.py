"""`frp.runners_up`: the next best sets of closures."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from frp.api.arguments import seconds_or
from frp.api.solving import Solving
from frp.contract.result import Result
from frp.planning.runners_up import next_best
from frp.problem.errors import InputError, shown
from frp.problem.numbers import whole_number
from frp.running.first_run import needs_a_stand_in
from frp.running.lookup.catalogue import EXACT_SECONDS
from frp.running.observation import Job

MOST_UNASKED, QUICKLY = 60, 1.0
"""Facilities and seconds. In the fuller model, they get as long as six solves, from 5 to 15 s."""


def runners_up(
    result: Result,
    count: int = 2,
    *,
    solver: str | Callable[..., Any] = "auto",
    time_limit: float | None = None,
    max_evals: int | None = None,
    seed: int = 0,
) -> list[Result]:
    """The best plans that close other sets of facilities, in order, for a result of `frp.solve` or `frp.cheapest`.

    One is `optimal` if its place in that order is proven. There are fewer if no more exist, or if the time runs out,
    which is 60 s for all of them with no limit given.
    """
    if not isinstance(result, Result):
        raise InputError(f"result: expected what frp.solve gives, found {shown(result)}.")
    solve = partial(Solving(solver, seed, time_limit, max_evals).again, result)
    return next_best(result, whole_number(count, "count"), solve, seconds_or(EXACT_SECONDS, time_limit, max_evals))


def quick_runners_up(result: Result, solving: Solving) -> list[Result]:
    """For a user who hasn't asked: only beside a proven plan, by a solver that is quick to solve again."""
    is_quick = result.instance.features or (solving.solver == "auto" and result.instance.n <= MOST_UNASKED)
    seconds = min(max(6 * result.seconds, 5), 15) if result.instance.features else QUICKLY
    seconds = min(seconds, (solving.time_limit or math.inf) - result.seconds)
    if result.status != "optimal" or solving.max_evals or not is_quick or seconds <= 0:
        return []
    if solving.solver == "auto" and needs_a_stand_in(Job(result.instance)):  # they must not wait for the compiler
        if result.seconds * result.instance.n > 2 * QUICKLY:
            return []
        solving = replace(solving, solver="highs")
    return runners_up(result, **vars(replace(solving, time_limit=seconds)))
