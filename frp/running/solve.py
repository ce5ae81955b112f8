"""The one door: every solver is called here, and what it returns is scored again."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from frp.contract.errors import SolverError
from frp.contract.result import Interrupted, Result, Status
from frp.contract.run import Run
from frp.problem.errors import InputError, shown
from frp.problem.instance import Instance
from frp.problem.plan import AssignmentError, Plan
from frp.problem.rules import violations
from frp.running.catalogue import Solver, find
from frp.running.plugins import their_frames, their_traceback


def solve(
    instance: Instance,
    solver: str | Callable[..., Any] = "auto",
    *,
    time_limit: float | None = None,
    max_evals: int | None = None,
    seed: int = 0,
    **parameters: Any,
) -> Result:
    """Run a solver, given by name or as a function of (instance, run), with any of its parameters.

    With no limit of either kind, an exact solver gets 60 s and a heuristic 2 s. Raises `InputError` for a bad
    argument, `SolverError` when the solver crashes or returns no feasible plan, and `Interrupted` on Ctrl-C.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"instance: expected an frp.Instance, found {shown(instance)}. frp.read loads a file.")
    found = find(solver, parameters)
    run = Run(instance, time_limit=found.time_limit(time_limit, max_evals), max_evals=max_evals, seed=seed)
    return call(found, instance, run)


def call(solver: Solver, instance: Instance, run: Run) -> Result:
    solver.check_size(instance)
    try:
        with _noting_ctrl_c(run):
            returned = unwrapped(solver.function(instance, run, **solver.parameters), run)
        plan = None if returned is None else run.offer(returned)
    except (Exception, KeyboardInterrupt, SystemExit) as error:
        if run._clock.interrupted or isinstance(error, KeyboardInterrupt):
            raise Interrupted(_result(solver, instance, run, None)) from None
        if isinstance(error, AssignmentError):
            raise SolverError(f"{solver.label} gave a malformed plan: {error}") from error
        if isinstance(error, InputError | SolverError) and not their_frames(error):
            raise
        raise SolverError(f"{solver.label} crashed.\n{their_traceback(error)}") from error
    if plan and not plan.feasible:
        raise SolverError(f"{solver.label} returned a plan that breaks a rule. {violations(plan)[0]}")
    return _result(solver, instance, run, plan)


def unwrapped(returned: Any, run: Run) -> Any:
    """A solver may hand on another solver's `Result`, and with it that one's claims."""
    if not isinstance(returned, Result):
        return returned
    run.claim(returned.status, bound=returned.bound)
    return returned.plan


def final_plan(returned: Plan | None, best: Plan | None) -> Plan | None:
    """What the solver returned, unless it offered a better plan on the way."""
    return best if best and best.better_than(returned) else returned


def _result(solver: Solver, instance: Instance, run: Run, returned: Plan | None) -> Result:
    plan = final_plan(returned, run.best)
    status: Status = "feasible" if plan else "unknown"
    bound = run._claimed_bound if solver.is_exact else None
    if solver.is_exact and plan is None and run._claimed_status == "infeasible":
        status, bound = "infeasible", None
    elif solver.is_exact and plan and plan is returned and run._claimed_status == "optimal":
        status, bound = "optimal", plan.ofv
    elif plan and bound is not None:
        bound = max(bound, plan.ofv)
    return Result(
        instance=instance,
        solver=solver.label,
        status=status,
        plan=plan,
        bound=bound,
        seconds=run.seconds,
        seconds_to_best=run.seconds_to_best,
        evaluations=run.evaluations,
        seed=run.seed,
    )


@contextmanager
def _noting_ctrl_c(run: Run) -> Iterator[None]:
    """Compiled libraries can swallow a KeyboardInterrupt, or turn it into another error. So the run is told too."""

    def interrupt(*_: object) -> None:
        run._clock.interrupted = True
        raise KeyboardInterrupt

    usual = signal.default_int_handler
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is not usual:
        yield
        return
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
