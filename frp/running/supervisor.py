"""Run solvers in a child process, so that one that crashes or hangs takes nothing else with it."""

import logging
import math
import os
import re
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Self

from frp.contract.result import Interrupted
from frp.files.disk import writing
from frp.running import child, plugins
from frp.running.observation import Mishap, Observation, Trial
from frp.running.process import Process, ProcessDied
from frp.running.scoring import result_of

COMPILE_SECONDS = 120.0
"""More time, whenever one of our own kernels has to be compiled."""
HAND_OVER_SECONDS = 1.2
"""For a solver to give its last plan: after Ctrl-C, or after the limit of one that cannot stop itself."""


class Patience(NamedTuple):
    """In seconds, until a run counts as hung."""

    overdue: float
    """After its time limit or, with none, after its last evaluation."""
    loading: float = 120.0
    paused: float = 600.0
    """With its clock stopped."""


def usual_patience(time_limit: float | None) -> float:
    return 5 + time_limit / 10 if time_limit else 60.0


class _Watch:
    """What has been heard of one run, and so when it counts as hung."""

    def __init__(self, label: str, trial: Trial, patience: Patience, *, quiet: bool) -> None:
        self.seen = Observation(label)
        self._trial, self._patience, self._quiet = trial, patience, quiet
        self._asked = self._last_working = time.perf_counter()
        self._begun: float | None = None
        self._for_compiling = 0.0

    def hear(self, note: child.Beat | str) -> None:
        if isinstance(note, str):
            self._for_compiling += COMPILE_SECONDS
            if not self._quiet:
                logging.getLogger("frp.compiling").info(note)
            return
        self.seen, self._begun = note.seen, self._begun or time.perf_counter()
        if note.is_working:
            self._last_working = time.perf_counter()

    @property
    def must_be_ended(self) -> bool:
        """Such a solver is not at fault when it is ended at its limit, or by the system for want of memory."""
        return self._trial.instance.n > self.seen.abilities.stops_itself_up_to

    def deadline(self) -> float:
        if self._begun is None:
            return self._asked + self._patience.loading + self._for_compiling
        # Compiled code may keep the beats from coming, so the limit itself counts too.
        due = max(self._begun + (self._trial.time_limit or 0) + self._for_compiling, self._last_working)
        if self.must_be_ended:
            return due + HAND_OVER_SECONDS if self._trial.time_limit else math.inf
        return due + self._patience.overdue

    def sign_of_hanging(self) -> str:
        if self._begun is None:
            return f"did not finish loading in {self._patience.loading:g} s"
        if self._trial.time_limit:
            return f"was still running {self._patience.overdue:.3g} s after its time limit"
        return f"charged no evaluation for {self._patience.overdue:.3g} s"


class Supervisor:
    """Keeps one child from run to run, and replaces it when it is lost. A `quiet` one shows nothing that is printed."""

    def __init__(self, *, quiet: bool = False, environment: dict[str, str] | None = None) -> None:
        with writing(Path("the temporary folder")):
            self._folder = tempfile.TemporaryDirectory(prefix="frp-", ignore_cleanup_errors=True)
            self.scratch = Path(self._folder.name)
            self._output = tempfile.TemporaryFile("a+b") if quiet else None  # noqa: SIM115
        self._environment = environment
        self._process: Process | None = None

    @property
    def has_child(self) -> bool:
        return self._process is not None

    def run(self, label: str, load: child.Load, trial: Trial, patience: Patience) -> Observation:
        """A run that is lost still shows its best plan. Raises `InputError` if `load` does, and `Interrupted`."""
        process = self._process = self._process or Process(self._output, self._environment)
        if self._output:
            self._output.truncate(0)
        watch = _Watch(label, trial, patience, quiet=self._output is not None)
        try:
            process.start(child.perform, load, trial, self.scratch, patience.paused)
            seen: Observation = process.wait(watch.deadline, watch.hear)
            return seen
        except TimeoutError:
            if watch.must_be_ended:
                return self._lost(watch, None)
            process.abort()
            return self._lost(watch, Mishap("hung", f"{label} hung: it {watch.sign_of_hanging()}, so it was ended."))
        except ProcessDied as cause:
            if watch.must_be_ended:
                logging.getLogger("frp").warning("%s stopped early: %s.", label, cause)
                return self._lost(watch, None)
            return self._lost(watch, Mishap("died", f"{label} crashed: {cause}."))
        except KeyboardInterrupt:
            process.interrupt()
            deadline = time.perf_counter() + HAND_OVER_SECONDS
            with suppress(Exception, KeyboardInterrupt):
                watch.seen = process.wait(lambda: deadline, watch.hear)
            raise Interrupted(result_of(trial, replace(self._lost(watch, None), returned=None))) from None

    def _lost(self, watch: _Watch, mishap: Mishap | None) -> Observation:
        self.end_child()
        return replace(watch.seen, mishap=mishap and replace(mishap, traceback=self._last_words()))

    def _last_words(self) -> str:
        """The solver's own frames from the fault handler or, failing that, the end of what it printed."""
        lines: list[str] = []
        with suppress(OSError):
            stack = (self.scratch / child.STACK_FILE).read_text(errors="replace")
            for frame in re.finditer(r'  File "(.*)", line .*', stack):
                if plugins.is_theirs(frame[1]) and frame[1] not in (threading.__file__, "<string>"):
                    lines.insert(0, frame[0])
        if self._output and not lines:
            self._output.seek(max(self._output.seek(0, os.SEEK_END) - 20_000, 0))
            lines = self._output.read().decode(errors="replace").splitlines()
        return "\n".join(lines[-8:])

    def end_child(self) -> None:
        """The next run gets a new one. Another thread may call this."""
        process, self._process = self._process, None
        if process:
            process.close()

    def close(self) -> None:
        self.end_child()
        self._folder.cleanup()
        if self._output:
            self._output.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
