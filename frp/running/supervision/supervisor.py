"""Run solvers in a child process, so that one that crashes or hangs takes nothing else with it."""

import logging
import math
import os
import queue
import re
import signal
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from frp.contract.result import Interrupted
from frp.files.raw.disk import writing
from frp.running.lookup import plugins
from frp.running.lookup.catalogue import Solver, is_built_in
from frp.running.observation import Job, Mishap, Observation
from frp.running.scoring import result_of
from frp.running.supervision import child
from frp.running.supervision.process import Process
from frp.solvers.compiled import caches

COMPILE_SECONDS = 120.0
"""More time, whenever one of our own kernels has to be compiled."""
HAND_OVER_SECONDS = 1.2
"""For a solver to give its last plan: after Ctrl-C, or after the limit of one that cannot stop itself."""
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
OVERDUE, IDLE = "was still running {:.3g} s after its time limit", "charged no evaluation for {:.3g} s"


class Patience(NamedTuple):
    """In seconds, until a run counts as hung."""

    overdue: float
    """After its time limit or, with none, after its last evaluation."""
    loading: float = 120.0
    paused: float = 600.0
    """With its clock stopped."""


def patience_for(solver: str, time_limit: float | None, given: float | None = None) -> Patience:
    if time_limit:
        return Patience(given or 5 + time_limit / 10)
    return Patience(math.inf if is_built_in(solver) else given or 60.0)  # some of ours count no evaluations


class Supervisor:
    """Keeps one child from run to run, and replaces it when it is lost.

    A `quiet` one shows nothing that is printed. An `isolated` one is for comparisons: each run has one thread, and
    sees nothing of earlier runs. With either, a user's Numba functions are compiled anew.
    """

    def __init__(self, *, quiet: bool = False, isolated: bool = False) -> None:
        with writing(Path("the temporary folder")):
            self._output = tempfile.TemporaryFile("a+b") if quiet else None  # noqa: SIM115
            self._numbas = tempfile.TemporaryDirectory(prefix="numba-", ignore_cleanup_errors=True)
        self._is_isolated = isolated
        self._environment = ONE_THREAD.copy() if isolated else {}
        if isolated or quiet:
            self._environment |= caches.replaced_by(self._numbas.name)
        self.process: Process | None = None
        self.seen, self._is_idle, self._was_cold = Observation(""), False, False

    def run(self, label: str, load: Callable[[], Solver], job: Job, patience: Patience) -> Observation:
        """A run that is lost still shows its best plan. Raises `InputError` if `load` does, and `Interrupted`."""
        seen = self._run_once(label, load, job, patience)
        if self._was_cold and seen.seconds > seen.allowance.deadline:  # perhaps only because this run was the first
            return self._run_once(label, load, job, patience)
        return seen

    def _run_once(self, label: str, load: Callable[[], Solver], job: Job, patience: Patience) -> Observation:
        process = self.process = self.process or Process(self._output, self._environment)
        if self._output:
            self._output.truncate(0)
        self.seen, self._is_idle, self._was_cold = Observation(label), False, False
        try:
            process.send(child.Request(load, job, patience.paused, self._is_isolated))
            mishap = self._follow(process, job, patience)
        except KeyboardInterrupt:
            process.signal(signal.SIGINT)
            with suppress(KeyboardInterrupt):
                self._follow(process, job, patience, until=time.perf_counter() + HAND_OVER_SECONDS)
            raise Interrupted(result_of(job, replace(self.seen, returned=None))) from None
        if self._is_idle:
            return self.seen
        mishap = mishap and mishap._replace(traceback=self._last_words(process))
        self.end_child()
        return replace(self.seen, mishap=mishap)

    def _follow(self, process: Process, job: Job, patience: Patience, until: float = math.inf) -> Mishap | None:
        """Listen until the run ends, dies or is overdue."""
        label, limit, must_be_ended = self.seen.solver, job.time_limit, False
        due, allowed, sign = time.perf_counter(), patience.loading, "did not finish loading in {:.3g} s"
        while time.perf_counter() < min(due + allowed, until):
            try:
                message = process.inbox.get(timeout=0.1)
            except queue.Empty:
                continue
            match message:
                case child.Beat(seen, seconds_due):
                    self.seen, due = seen, max(due, time.perf_counter() + seconds_due)
                    must_be_ended = job.instance.n > seen.abilities.stops_itself_up_to
                    allowed = HAND_OVER_SECONDS if must_be_ended and limit else patience.overdue
                    sign = OVERDUE if limit else IDLE
                case str(notice):
                    due += COMPILE_SECONDS
                    if not self._output:
                        logging.getLogger("frp.compiling").info(notice)
                case child.Done(seen, is_spent, was_cold):
                    self.seen, self._is_idle, self._was_cold = seen, True, was_cold
                    if is_spent:
                        self.end_child()
                    return None
                case Exception():
                    self._is_idle = True
                    raise message
                case None if must_be_ended:  # for want of memory, as a rule. Its plan and its bound still hold
                    logging.getLogger("frp").warning("%s stopped early: %s.", label, process.wait())
                    return None
                case None:
                    return Mishap("died", f"{label} crashed: {process.wait()}.")
        if must_be_ended or until < math.inf:
            return None
        process.signal(signal.SIGABRT)  # so that its fault handler writes down where it was
        process.wait()
        return Mishap("hung", f"{label} hung: it {sign.format(allowed)}, so it was ended.")

    def _last_words(self, process: Process) -> str:
        """The solver's own frames from the fault handler or, failing that, the end of what it printed."""
        lines: list[str] = []
        with suppress(OSError):
            stack = (process.scratch / child.STACK_FILE).read_text(errors="replace")
            for frame in re.finditer(r'  File "(.*)", line .*', stack):
                if plugins.is_theirs(frame[1]) and frame[1] not in (threading.__file__, "<string>"):
                    lines.insert(0, frame[0])
        if self._output and not lines:
            self._output.seek(max(self._output.seek(0, os.SEEK_END) - 20_000, 0))
            lines = self._output.read().decode(errors="replace").splitlines()
        return "\n".join(lines[-8:])

    def end_child(self) -> None:
        """The next run gets a new one. Another thread may call this."""
        process, self.process = self.process, None
        if process:
            process.close(is_idle=self._is_idle and not self.seen.abilities.is_ours)

    def close(self) -> None:
        self.end_child()
        self._numbas.cleanup()
        if self._output:
            self._output.close()
