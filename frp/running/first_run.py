"""The first answer on a new machine. While the kernels are being compiled, HiGHS stands in for `auto`.

Only `frp solve` and the app do this. Elsewhere `auto` is always itself, so that its times can be compared.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace

from frp.running.lookup.catalogue import MILP, Solver
from frp.running.observation import Job
from frp.solvers.auto import ENUMERATE_UP_TO, auto
from frp.solvers.loading import are_searches_ready, compile_in_the_background
from frp.solvers.milp import highs

SECONDS = 8.0
"""If HiGHS has no proof by then, it is better to wait for the compiler."""
_is_in_a_hurry = ContextVar("is_in_a_hurry", default=False)


@contextmanager
def in_a_hurry() -> Iterator[None]:
    token = _is_in_a_hurry.set(True)
    try:
        yield
    finally:
        _is_in_a_hurry.reset(token)


def needs_a_stand_in(job: Job) -> bool:
    """For `auto`. Under an evaluation limit the seed must fix the result, so there is none."""
    suits_highs = ENUMERATE_UP_TO < job.instance.n <= MILP.stops_itself_up_to and not job.instance.features
    return _is_in_a_hurry.get() and suits_highs and job.max_evals is None and not are_searches_ready()


def stand_in(solver: Solver, job: Job) -> tuple[Solver, Job] | None:
    """A run to try first. It is of use only if it ends with a proof."""
    if solver.function is not auto or not needs_a_stand_in(job):
        return None
    compile_in_the_background()
    return replace(solver, function=highs), replace(job, time_limit=min(job.time_limit or SECONDS, SECONDS))
