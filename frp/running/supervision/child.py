"""The child's side of a supervised run: it makes the run, and sends heartbeats meanwhile."""

import faulthandler
import importlib
import logging
import math
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, NoReturn

from frp.contract import referee as referees
from frp.contract.clock import Clock
from frp.contract.run import Run, ledger
from frp.problem.errors import InputError
from frp.problem.instance import Instance
from frp.running.lookup.catalogue import FUNCTION, Solver
from frp.running.observation import Job, Mishap, Observation, observe, so_far
from frp.running.programs.descendants import cpu_seconds, kill_marked
from frp.running.supervision import generators, isolation

Send = Callable[[object], None]

BEAT_SECONDS = 0.25
STACK_FILE = "stack.txt"


class Request(NamedTuple):
    load: Callable[[], Solver]
    job: Job
    longest_pause: float
    is_isolated: bool
    """The run must not see what an earlier one has left in the solver's variables."""


class Beat(NamedTuple):
    seen: Observation
    seconds_due: float
    """From now until the run may be called late. Compiled code can hold up the beats, so the first has the limit."""


class Done(NamedTuple):
    seen: Observation
    is_spent: bool = False
    """The next run needs another process."""
    was_cold: bool = False
    """It did start-up work that the next run will be spared."""


scratch = Path()
"""This process's own folder, which goes when it does."""
_start_up: list[isolation.StartUp] = []


def serve(mark: str, folder: str) -> None:
    """Answer each `Request` with beats, and then `Done` or an `InputError`. A text is a notice of compiling."""
    global scratch
    scratch = Path(folder)
    # The pipes are put aside, so that a solver's printing and reading cannot get into them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def orphaned() -> NoReturn:
        kill_marked(mark)
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(1)

    def send(message: object) -> None:
        try:
            replies.write(pickle.dumps(message))
            replies.flush()
        except OSError:
            orphaned()

    def tell_the_parent(notice: logging.LogRecord) -> bool:
        send(notice.getMessage())
        return False

    signal.signal(signal.SIGINT, signal.default_int_handler)
    if sys.platform != "win32":  # the abort of a hung run should leave no core file
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    faulthandler.enable((scratch / STACK_FILE).open("w"))
    logging.getLogger("frp.compiling").setLevel(logging.INFO)
    logging.getLogger("frp.compiling").addFilter(tell_the_parent)
    try:
        while request := pickle.load(requests):
            try:
                send(_answer(send, request))
            except InputError as error:
                send(error)
    except (EOFError, pickle.UnpicklingError, KeyboardInterrupt):
        orphaned()


def _answer(send: Send, request: Request) -> Done:
    if request.is_isolated:
        generators.watch()
    solver = request.load().taking(request.job.instance)
    perform = partial(_perform, send, solver, request)
    if not request.is_isolated or solver.abilities != FUNCTION:
        return Done(perform())
    while _start_up:
        _start_up.pop().repeat()
    generators.find_the_unseeded()
    if not isolation.can_fork():
        return Done(perform(), is_spent=True)
    had_numba = "numba" in sys.modules
    seen, start_up = isolation.in_a_fork(perform, getattr(solver.function, "__module__", ""), scratch)
    if start_up:
        _start_up.append(start_up)
        if start_up.compiled and not had_numba:  # so Numba's generator could not be seeded
            importlib.import_module("numba")
            return _answer(send, request)
    return Done(seen, was_cold=start_up is not None)


def _perform(send: Send, solver: Solver, request: Request) -> Observation:
    job = request.job
    tempfile.tempdir = str(scratch) if solver.abilities.is_exact else None  # or a MILP that is ended leaves its files
    if request.is_isolated:
        generators.seed_all(job.seed)
    before = _contents(job.instance)
    cpu = Clock(timer=cpu_seconds if request.is_isolated else float)
    start = cpu.now()
    with _beating(send, solver, request) as run, _compiling_untimed(run):
        ledger(run).clock.outer = cpu
        seen = observe(solver, run)
    is_measured = request.is_isolated and (sys.platform != "win32" or solver.abilities.is_ours)
    seen = replace(seen, cpu_seconds=max(cpu.now() - start, 0.0) if is_measured else None)
    if _contents(job.instance) != before:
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
def _beating(send: Send, solver: Solver, request: Request) -> Iterator[Run]:
    """The run begins last, so that none of this is on its clock."""
    job, finished = request.job, threading.Event()
    latest = time.perf_counter() + (job.new_run(solver).time_limit or 0) + request.longest_pause
    run: Run | None = None

    def beat() -> None:
        evaluations = 0
        while not finished.wait(BEAT_SECONDS):
            if run:
                is_paused = ledger(run).clock.pauses > 0 and time.perf_counter() < latest
                is_working = run.seconds_left > 0 if run.time_limit else run.evaluations > evaluations
                evaluations = run.evaluations
                send(Beat(so_far(solver, run), 0.0 if is_working or is_paused else -math.inf))

    send(Beat(Observation(solver.label, solver.abilities), job.time_limit or 0.0))
    (thread := threading.Thread(target=beat, daemon=True)).start()
    try:
        run = job.new_run(solver)
        referees.for_all_threads = ledger(run).referee
        yield run
    finally:
        finished.set()
        thread.join()
        referees.for_all_threads = None
