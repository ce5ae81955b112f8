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
from frp.contract.run import start_of
from frp.problem.errors import InputError, shown
from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.running.catalogue import EXACT_SECONDS, HEURISTIC_SECONDS, Solver, find, identified, is_built_in
from frp.running.observation import Observation, Trial, observe, referee_for
from frp.running.scoring import accepted, result_of
from frp.running.supervisor import Supervisor, patience_for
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
    if not isinstance(instance, Instance):
        raise InputError(f"instance: expected an frp.Instance, found {shown(instance)}. frp.read loads a file.")
    is_warm, is_parameter = (False, False) if start is _NOT_GIVEN else _meanings(start, solver, instance.n)
    trial = Trial(instance, seed, time_limit, max_evals, start_of(instance, start).assignment if is_warm else None)
    return accepted(trial, attempt(find(solver, parameters | ({"start": start} if is_parameter else {})), trial))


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


def attempt(solver: Solver, trial: Trial) -> Observation:
    """In this process, unless the solver could not be stopped in time here. Raises `Interrupted` on Ctrl-C."""
    solver.check_takes(trial.instance)
    if trial.time_limit is None and trial.max_evals is None:
        trial = replace(trial, time_limit=EXACT_SECONDS if solver.abilities.is_exact else HEURISTIC_SECONDS)
    if trial.instance.n > solver.abilities.stops_itself_up_to:
        return _supervised(solver.label, trial)
    seen = observe(solver, referee_for(solver, trial.new_run(), trial.instance))
    if warning := too_small_a_share(solver.parameters, trial.time_limit, trial.max_evals):
        logging.getLogger("frp").warning(warning)
    if seen.mishap and seen.mishap.kind == "interrupted":
        raise Interrupted(result_of(trial, seen))
    return seen


def attempt_by_name(text: str, trial: Trial, *, hold_to_the_limit: bool) -> Observation:
    """For a command. To be held to its time limit, a user's solver runs in a child process."""
    return _supervised(text, trial) if hold_to_the_limit and not is_built_in(text) else attempt(find(text), trial)


def _supervised(text: str, trial: Trial) -> Observation:
    with closing(Supervisor()) as supervisor:
        return supervisor.run(text, partial(find, text), trial, patience_for(text, trial.time_limit))
