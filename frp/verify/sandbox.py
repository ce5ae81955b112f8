"""Run a solver in a child process, and bring back what it did. Nothing is judged here."""

import faulthandler
import logging
import os
import pickle
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import FrozenInstanceError, dataclass, replace
from functools import cache
from typing import Any, Literal, Self

from numpy.typing import ArrayLike

from frp.contract.errors import Overrun, SolverError
from frp.contract.run import Run
from frp.problem.errors import InputError
from frp.problem.instance import Instance
from frp.problem.numbers import IntArray
from frp.problem.plan import AssignmentError, Plan, evaluate
from frp.running import plugins
from frp.running.catalogue import Solver, find
from frp.running.process import Send, Worker, WorkerDied
from frp.running.solve import unwrapped

Mishap = Literal["malformed", "hung", "died", "raised", "wrote"]

OURS_TOO = (threading.__file__, "<string>")
START_SECONDS = 20.0
"""For loading a solver and its first run together, which may compile it."""
COMPILE_SECONDS = 60.0
"""More time, whenever one of our own kernels has to be compiled."""


@dataclass(frozen=True)
class Trial:
    instance: Instance
    seed: int = 0
    time_limit: float | None = None
    max_evals: int | None = None


@dataclass(frozen=True)
class Observation:
    mishap: Mishap | None = None
    cause: str = ""
    traceback: str = ""
    returned: IntArray | None = None
    best: IntArray | None = None
    """The best plan that it offered."""
    figures: tuple[float, float] | None = None
    """The OFV and cost that the returned plan carried, if it was a `Plan`."""
    claim: str | None = None
    bound: float | None = None
    seconds: float = 0.0
    seconds_to_best: float | None = None
    evaluations: int = 0
    uncharged: int = 0
    """The most plans that it offered in a row without charging for any."""


class Sandbox:
    """`source` is a solver's text, or a pickle of a function and its parameters. A dead child is replaced."""

    def __init__(self, source: str | bytes) -> None:
        self.source = source
        self.label = source if isinstance(source, str) else "the solver"
        self.is_exact = False
        self._stack = ExitStack()
        self._worker: Worker | None = None
        self._start_seconds: float | None = None
        self._extra = 0.0  # for compiling, in the current run

    def observe(self, trial: Trial, patience: float) -> Observation:
        """One run, which counts as hung `patience` seconds after its time limit."""
        began = time.monotonic()
        if self._worker is None:
            self._output = self._stack.enter_context(tempfile.TemporaryFile("a+b"))  # noqa: SIM115
            self._worker = self._stack.enter_context(Worker(self._output))
            patience = START_SECONDS if self._start_seconds is None else patience + 1 + 2 * self._start_seconds
        seconds = patience + (trial.time_limit or 0)
        self._output.truncate(0)
        self._extra = 0.0
        self._worker.start(_observe, self.source, trial)
        try:
            seen: Observation = self._worker.wait(lambda: began + seconds + self._extra, self._hear)
        except TimeoutError:
            self._worker.abort()  # only now, since a dump of running code can itself crash the child
            seen = Observation("hung", f"It was still running after {seconds:.0f} s, so it was ended.")
        except WorkerDied as cause:
            seen = Observation("died", f"It crashed: {cause}.")
        if self._start_seconds is None:
            self._start_seconds = 0.0 if seen.mishap == "hung" or self._extra else time.monotonic() - began
        if seen.mishap in ("hung", "died"):
            seen = replace(seen, traceback=self._last_words())
            self.close()
        return seen

    def _hear(self, facts: tuple[str, bool] | None) -> None:
        if facts:
            self.label, self.is_exact = facts
        else:
            self._extra += COMPILE_SECONDS

    def _last_words(self) -> str:
        """The solver's own frames from the fault handler or, failing that, the end of what it printed."""
        self._output.seek(max(self._output.seek(0, os.SEEK_END) - 20_000, 0))
        lines = self._output.read().decode(errors="replace").splitlines()
        frames = [line for line in lines if line.startswith('  File "') and ", line " in line and " in " in line]
        dumped = any("(most recent call first)" in line for line in lines)
        files = {line: line.split('"')[1] for line in reversed(frames)}
        theirs = [line for line, file in files.items() if plugins.is_theirs(file) and file not in OURS_TOO]
        return "\n".join(theirs[-8:] if dumped else lines[-8:])

    def close(self) -> None:
        """End the child. The next run gets a new one."""
        self._stack.close()
        self._worker = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class _CountingRun(Run):
    uncharged = _streak = _charged = 0

    def offer(self, assignment: ArrayLike | Plan) -> Plan:
        self._streak = self._streak + 1 if self._charged == self.evaluations else 0
        self._charged, self.uncharged = self.evaluations, max(self.uncharged, self._streak)
        return super().offer(assignment)


@cache
def _solver(source: str | bytes) -> Solver:
    return find(source) if isinstance(source, str) else find(*pickle.loads(source))


def _observe(send: Send, source: str | bytes, trial: Trial) -> Observation:
    """The child's side."""

    def tell_the_parent(_: logging.LogRecord) -> bool:
        send(None)
        return False

    compiling = logging.getLogger("frp.compiling")
    compiling.setLevel(logging.INFO)
    compiling.filters = [tell_the_parent]
    faulthandler.enable()
    solver = _solver(source)
    send((solver.label, solver.is_exact))
    solver.check_size(trial.instance)
    before = _contents(trial.instance)
    seen = _run(lambda run: solver.function(trial.instance, run, **solver.parameters), trial)
    return seen if _contents(trial.instance) == before else Observation("wrote", "It changed the instance.")


def _run(solver: Callable[[Run], Any], trial: Trial) -> Observation:
    run = _CountingRun(trial.instance, time_limit=trial.time_limit, max_evals=trial.max_evals, seed=trial.seed)
    try:
        returned = unwrapped(solver(run), run)
        return Observation(
            returned=None if returned is None else evaluate(trial.instance, returned).assignment,
            best=run.best.assignment if run.best else None,
            figures=(float(returned.ofv), float(returned.cost)) if isinstance(returned, Plan) else None,
            claim=run._claimed_status,
            bound=run._claimed_bound,
            seconds=run.seconds,
            seconds_to_best=run.seconds_to_best,
            evaluations=run.evaluations,
            uncharged=run.uncharged,
        )
    except BaseException as error:
        return _mishap(error)


def _mishap(error: BaseException) -> Observation:
    traceback = plugins.their_traceback(error)
    if isinstance(error, AssignmentError):
        return Observation("malformed", f"It gave a malformed plan: {error}", traceback.rpartition("\n")[0])
    if isinstance(error, SolverError | InputError) and not plugins.their_frames(error):  # from an outside program
        return Observation("hung" if isinstance(error, Overrun) else "died", str(error))
    writes = ("destination is read-only", "array is read-only", "cannot set WRITEABLE flag")
    if isinstance(error, FrozenInstanceError) or (
        isinstance(error, ValueError) and any(w in str(error) for w in writes)
    ):
        return Observation(
            "wrote", "It tried to change the instance, or a plan. Both are read-only: use a copy.", traceback
        )
    return Observation("raised", f"It raised {type(error).__name__}.", traceback)


def _contents(instance: Instance) -> dict[str, bytes | str]:
    return {key: value.tobytes() if hasattr(value, "tobytes") else repr(value) for key, value in vars(instance).items()}
