"""One run of a campaign, as the child process that makes it sees it."""

import errno
import logging
import shutil
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path

from frp.bench.campaign.entrant import Entrant, own_code
from frp.bench.outcome import Record, recorded
from frp.contract.errors import SolverError
from frp.contract.result import Interrupted
from frp.contract.run import Run
from frp.problem.errors import InputError
from frp.problem.instance import Instance
from frp.running.catalogue import Function, Solver
from frp.running.process import Send

BEAT = 0.25
LONGEST_PAUSE = 600.0
"""A solver may stop the clock, to compile, for this long."""

_loaded: dict[tuple[str, bool], Function] = {}


@dataclass(frozen=True)
class Job:
    session: str
    """One for each command, so that no process of an earlier one is used again."""
    own_code: bytes
    instance: Instance
    entrant: Entrant
    seed: int
    time_limit: float | None
    max_evals: int | None
    patience: float | None


def perform(send: Send, job: Job, scratch: Path) -> Record | str:
    """The run's record, or why it failed. It sends a beat as it begins, and more while it is not overdue."""
    if job.own_code != own_code():
        raise InputError("a worker has another version of frp-verify than this command. Install the same everywhere.")
    logging.getLogger("frp.compiling").setLevel(logging.INFO)
    logging.getLogger("frp.compiling").handlers = [logging.StreamHandler()]
    entrant = job.entrant
    try:
        if (key := (entrant.name, entrant.is_in_place())) not in _loaded:
            _loaded[key] = entrant.load(scratch)
        solver = Solver(entrant.name, entrant.label, _loaded[key], entrant.parameters)
        run = Run(job.instance, time_limit=job.time_limit, max_evals=job.max_evals, seed=job.seed)
        with _compiling_untimed(run), _beating(send, run, is_trusted=entrant.is_built_in):
            return recorded(solver, job.instance, run)
    except Interrupted:
        return f"{entrant.label} raised KeyboardInterrupt."
    except (SolverError, InputError, OSError) as error:
        if _is_disk_full(error):  # no fault of the solver's, so no result
            raise InputError(f"{entrant.label} ran out of disk space.") from None
        return str(error)


def _is_disk_full(error: BaseException | None) -> bool:
    while error and getattr(error, "errno", None) not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        error = error.__context__
    return error is not None or shutil.disk_usage(tempfile.gettempdir()).free < 10**6


def _compiling_untimed(run: Run) -> AbstractContextManager[None]:
    if "numba" not in sys.modules:
        return nullcontext()
    from frp.solvers.compiled.jit import while_compiling

    return while_compiling(run.untimed)


@contextmanager
def _beating(send: Send, run: Run, *, is_trusted: bool) -> Iterator[None]:
    """While the clock is stopped or within the limit; or, with no time limit, while evaluations are being charged."""
    finished, latest = threading.Event(), time.monotonic() + (run.time_limit or 0) + LONGEST_PAUSE

    def beat() -> None:
        charged = 0
        while not finished.wait(BEAT):
            is_busy = run.seconds_left > 0 if run.time_limit else is_trusted or run.evaluations > charged
            charged = run.evaluations
            if is_busy or (run._clock.pauses and time.monotonic() < latest):
                send(None)

    send(None)
    (thread := threading.Thread(target=beat, daemon=True)).start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
