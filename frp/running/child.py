"""The child's side of a supervised run: it makes the run, and sends heartbeats meanwhile."""

import faulthandler
import logging
import math
import os
import pickle
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from frp.contract.run import Run, ledger
from frp.problem.errors import InputError
from frp.problem.instance import Instance
from frp.running.catalogue import Solver
from frp.running.descendants import kill_marked
from frp.running.observation import Mishap, Observation, Trial, observe, so_far

Send = Callable[[object], None]
Load = Callable[[], Solver]
"""Gives the solver. It is pickled, and called in the child for each run."""

BEAT_SECONDS = 0.25
STACK_FILE = "stack.txt"


class Beat(NamedTuple):
    seen: Observation
    seconds_due: float
    """From now until the run may be called late. Compiled code can hold up the beats, so the first has the limit."""


def serve() -> None:
    """Answer each request with its `Observation` or an `InputError`. A text in between is a notice of compiling."""
    mark, scratch = sys.argv[1:]
    # The pipes are put aside, so that a solver's printing and reading cannot get into them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def send(message: object) -> None:
        try:
            replies.write(pickle.dumps(message))
            replies.flush()
        except OSError:  # the parent is gone
            kill_marked(mark)
            os._exit(1)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    if sys.platform != "win32":  # the abort of a hung run should leave no core file
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    faulthandler.enable(Path(scratch, STACK_FILE).open("w"))  # noqa: SIM115
    compiling = logging.getLogger("frp.compiling")
    compiling.setLevel(logging.INFO)
    compiling.addFilter(lambda notice: bool(send(notice.getMessage())))  # type: ignore[func-returns-value]
    with suppress(EOFError, KeyboardInterrupt):
        while request := pickle.load(requests):
            try:
                send(_perform(send, scratch, *request))
            except InputError as error:
                send(error)


def _perform(send: Send, scratch: str, load: Load, trial: Trial, longest_pause: float) -> Observation:
    solver = load()
    solver.check_size(trial.instance)
    tempfile.tempdir = scratch if solver.abilities.is_exact else None  # or a MILP that is ended leaves its files
    before, run = _contents(trial.instance), trial.new_run()
    with _compiling_untimed(run), _beating(send, solver, run, longest_pause):
        seen = observe(solver, run, trial.instance)
    if _contents(trial.instance) != before:
        return replace(seen, mishap=Mishap("wrote", f"{solver.label} changed the instance."))
    return replace(seen, mishap=seen.mishap and seen.mishap._replace(error=None))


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
            send(Beat(so_far(solver, run), 0.0 if is_working or is_paused else -math.inf))

    send(Beat(so_far(solver, run), run.time_limit or 0.0))
    (thread := threading.Thread(target=beat, daemon=True)).start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
