"""`frp.solve`: one run of one solver, from its name to its result."""

import logging
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from frp.contract.parameters import parameters as parameters_of
from frp.contract.result import Interrupted, Result
from frp.contract.run import ledger, start_of
from frp.problem.instance import Instance, checked_instance
from frp.problem.plan import Plan, choice_of
from frp.running.first_run import stand_in
from frp.running.lookup.catalogue import EXACT_SECONDS, HEURISTIC_SECONDS, Solver, find, identified
from frp.running.observation import Job, Observation, observe, so_far
from frp.running.scoring import accepted, result_of
from frp.running.supervision.supervisor import Supervisor, patience_for
from frp.running.watch import watched
from frp.solvers.genetic.variant import too_small_a_share

_NOT_GIVEN: Any = object()


def solve(
    instance: Instance,
    solver: str | Callable[..., Any] = "auto",
    *,
    time_limit: float | None = None,
    max_evals: int | None = None,
    seed: int = 0,
    start: Any = _NOT_GIVEN,
    **parameters: Any,
) -> Result:
    """Run a solver, given by name or as a function of (instance, run), with any of its parameters.

    With no limit of either kind, an exact solver gets 60 s and a heuristic 2 s. `start` is a plan, a result or an
    assignment to search on from. Raises `InputError` for a bad argument, `SolverError` when the solver crashes or
    returns no feasible plan, and `Interrupted` on Ctrl-C.
    """
    checked_instance(instance)
    is_warm, is_parameter = (False, False) if start is _NOT_GIVEN else _meanings(start, solver, instance.n)
    job = Job(instance, seed, time_limit, max_evals, choice_of(start_of(instance, start)) if is_warm else None)
    return accepted(job, perform(find(solver, parameters | ({"start": start} if is_parameter else {})), job))


def _meanings(start: Any, solver: str | Callable[..., Any], n: int) -> tuple[bool, bool]:
    """A user's solver may have a parameter of that name, or take any parameter. It still gets this one."""
    name, function, _ = identified(solver)
    declared = parameters_of(function).values()
    if any(p.name == "start" and p.kind != p.VAR_KEYWORD for p in declared):
        return False, True
    if not any(p.kind == p.VAR_KEYWORD for p in declared):
        return start is not None, False
    is_scored = isinstance(start, Plan | Result)
    is_plan = is_scored or (isinstance(start, list | tuple | np.ndarray) and _is_assignment(start, n))
    return is_plan, not (name.startswith("cmd:") and (is_scored or isinstance(start, np.ndarray)))


def _is_assignment(values: Any, n: int) -> bool:
    return len(values) == n and all(isinstance(j, Integral) and 0 <= int(j) < n and values[j] == j for j in values)


def perform(solver: Solver, job: Job) -> Observation:
    """In this process, unless the solver could not be stopped in time here. Raises `Interrupted` on Ctrl-C."""
    solver = solver.taking(job.instance)
    if job.time_limit is None and job.max_evals is None:
        job = replace(job, time_limit=EXACT_SECONDS if solver.abilities.is_exact else HEURISTIC_SECONDS)
    if (quicker := stand_in(solver, job)) and (seen := perform(*quicker)).claim:
        return seen
    if job.instance.n > solver.abilities.stops_itself_up_to:
        return supervised(solver.label, job)
    run = job.new_run(solver)
    with watched(lambda: result_of(job, so_far(solver, run)), ledger(run).clock):
        seen = observe(solver, run)
    if warning := too_small_a_share(solver.parameters, job.time_limit, job.max_evals):
        logging.getLogger("frp").warning(warning)
    if seen.mishap and seen.mishap.kind == "interrupted":
        raise Interrupted(result_of(job, seen))
    return seen


def supervised(text: str, job: Job) -> Observation:
    """In a child process, which is ended if it doesn't stop."""
    with closing(Supervisor()) as supervisor, watched(lambda: result_of(job, supervisor.seen)):
        return supervisor.run(text, partial(find, text), job, patience_for(text, job.time_limit))
