"""Do jobs in child processes, so that a solver that crashes or hangs takes nothing else with it.

A child is kept for the next job of the same code. Two plug-ins never share one, so their modules cannot clash.
"""

import tempfile
import threading
import time
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from frp.bench.campaign.job import Job, perform
from frp.bench.campaign.machine import this_machine
from frp.bench.outcome import Record
from frp.files.disk import writing
from frp.running.process import Worker, WorkerDied

START_SECONDS = 120.0
PAST_THE_LIMIT, WITHOUT_EVALUATIONS = 5.0, 60.0
"""The default patience, with a time limit and without."""
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}


class Answer(NamedTuple):
    result: Record | str
    """The run's record, or why it failed."""
    machine: dict[str, str]


class _Child:
    def __init__(self, job: Job) -> None:
        self.kind, self.is_idle = (job.session, job.entrant.code), False
        self._stack = ExitStack()
        with writing(Path("the temporary folder")):
            self._scratch = Path(self._stack.enter_context(tempfile.TemporaryDirectory(prefix="frp-")))
        self._worker = self._stack.enter_context(Worker(environment=ONE_THREAD))

    def do(self, job: Job) -> Record | str:
        """It stays idle only if the job ended in good order."""
        limit = job.time_limit or 0.0
        patience = job.patience or (PAST_THE_LIMIT + limit / 10 if limit else WITHOUT_EVALUATIONS)
        asked, beats = time.monotonic(), list[float]()

        def deadline() -> float:  # compiled code may keep the beats from coming, so the limit itself counts too
            return max(beats[0] + limit, beats[-1]) + patience if beats else asked + START_SECONDS

        self._worker.start(perform, job, self._scratch)
        try:
            result: Record | str = self._worker.wait(deadline, lambda _: beats.append(time.monotonic()))
        except TimeoutError:
            sign = (
                f"was still running {patience:g} s after its time limit"
                if limit
                else f"charged no evaluation for {patience:g} s"
            )
            return f"{job.entrant.label} hung: it {sign if beats else 'did not finish loading'}, so it was ended."
        except WorkerDied as cause:
            return f"{job.entrant.label} crashed: {cause}."
        self.is_idle = True
        return result

    def end(self) -> None:
        self._stack.close()


_lock = threading.Lock()
_idle: list[_Child] = []
_busy: set[_Child] = set()
_dismissed: set[str] = set()


def execute(job: Job) -> Answer:
    """Any thread may call this."""
    with _lock:
        if job.session in _dismissed:
            raise WorkerDied("the campaign is over")
        for stale in [child for child in _idle if child.kind[0] != job.session]:
            _idle.remove(stale)
            stale.end()
        child = next((child for child in _idle if child.kind == (job.session, job.entrant.code)), None)
        if child:
            _idle.remove(child)
        _busy.add(child := child or _Child(job))
    child.is_idle = False
    try:
        return Answer(child.do(job), this_machine())
    finally:
        with _lock:
            if child in _busy:
                _busy.remove(child)
                if child.is_idle:
                    _idle.append(child)
                else:
                    child.end()


def dismiss(session: str) -> None:
    """End the session's children, busy or not."""
    with _lock:
        _dismissed.add(session)
        for group in (_idle, _busy):
            for child in [child for child in group if child.kind[0] == session]:
                group.remove(child)
                child.end()
