"""The child's side of a supervised run: it makes the run, and sends heartbeats meanwhile."""

import faulthandler
import logging
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from frp.contract.run import Run, ledger
from frp.problem.instance import Instance
from frp.running.catalogue import Solver
from frp.running.observation import Mishap, Observation, Trial, observe, so_far
from frp.running.process import Send

Load = Callable[[], Solver]
"""Gives the solver. It is pickled, and called in the child for each run."""

BEAT_SECONDS = 0.25
STACK_FILE = "stack.txt"


class Beat(NamedTuple):
    seen: Observation
    is_working: bool
    """Its clock is stopped or within the limit; or, with no time limit, it has charged evaluations."""


def perform(send: Send, load: Load, trial: Trial, scratch: Path, longest_pause: float) -> Observation:
    """It sends a `Beat` as the run begins and then regularly, and a notice when one of our kernels is compiled."""

    def tell_the_parent(notice: logging.LogRecord) -> bool:
        send(notice.getMessage())
        return False

    _prepare(scratch)
    logging.getLogger("frp.compiling").filters = [tell_the_parent]
    solver = load()
    solver.check_size(trial.instance)
    tempfile.tempdir = str(scratch) if solver.abilities.is_exact else None  # or a MILP that is ended leaves its files
    before, run = _contents(trial.instance), trial.new_run()
    with _compiling_untimed(run), _beating(send, solver, run, longest_pause):
        seen = observe(solver, run, trial.instance)
    if _contents(trial.instance) != before:
        return replace(seen, mishap=Mishap("wrote", f"{solver.label} changed the instance."))
    return replace(seen, mishap=seen.mishap and replace(seen.mishap, error=None))


@cache
def _prepare(scratch: Path) -> None:
    faulthandler.enable((scratch / STACK_FILE).open("w"))
    logging.getLogger("frp.compiling").setLevel(logging.INFO)


def _contents(instance: Instance) -> dict[str, bytes | str]:
    return {key: value.tobytes() if hasattr(value, "tobytes") else repr(value) for key, value in vars(instance).items()}


def _compiling_untimed(run: Run) -> AbstractContextManager[None]:
    if "numba" not in sys.modules:
        return nullcontext()
    from frp.solvers.compiled.jit import while_compiling

    return while_compiling(run.untimed)


@contextmanager
def _beating(send: Send, solver: Solver, run: Run, longest_pause: float) -> Iterator[None]:
    finished, latest = threading.Event(), time.perf_counter() + (run.time_limit or 0) + longest_pause

    def beat() -> None:
        charged = 0
        while not finished.wait(BEAT_SECONDS):
            is_paused = ledger(run).clock.pauses > 0 and time.perf_counter() < latest
            is_working = run.seconds_left > 0 if run.time_limit else run.evaluations > charged
            charged = run.evaluations
            send(Beat(so_far(solver, run), is_working or is_paused))

    send(Beat(so_far(solver, run), is_working=True))
    (thread := threading.Thread(target=beat, daemon=True)).start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
