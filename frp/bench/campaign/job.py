"""One run of a campaign, and the supervisors that make such runs on this machine.

A supervisor is kept for the next job of the same code. Two plug-ins never share one, so their modules cannot clash.
"""

import math
import shutil
import tempfile
import threading
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from frp.bench.campaign.entrant import Entrant, own_code
from frp.bench.campaign.machine import this_machine
from frp.bench.outcome import Record, recorded
from frp.problem.errors import InputError
from frp.running.catalogue import is_built_in
from frp.running.observation import Trial
from frp.running.supervisor import Patience, Supervisor, usual_patience

ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}


@dataclass(frozen=True)
class Job:
    session: str
    """One for each command, so that no process of an earlier one is used again."""
    own_code: bytes
    entrant: Entrant
    trial: Trial
    patience: float | None


class Answer(NamedTuple):
    result: Record | str
    """The run's record, or why it failed."""
    machine: dict[str, str]


_lock = threading.Lock()
_supervisors: dict[Supervisor, tuple[str, str]] = {}
"""Each with the session and the code that it serves."""
_idle: set[Supervisor] = set()
_dismissed: set[str] = set()


def execute(job: Job) -> Answer:
    """Any thread may call this."""
    if job.own_code != own_code():
        raise InputError("a worker has another version of frp-verify than this command. Install the same everywhere.")
    supervisor = _take(job.session, job.entrant.code)
    try:
        return Answer(_perform(job, supervisor), this_machine())
    finally:
        with _lock:
            if supervisor in _supervisors:
                _idle.add(supervisor)
            else:
                supervisor.close()


def _perform(job: Job, supervisor: Supervisor) -> Record | str:
    entrant, trial = job.entrant, job.trial
    patience = job.patience or usual_patience(trial.time_limit)
    if trial.time_limit is None and is_built_in(entrant.name):  # some of ours count no evaluations
        patience = math.inf
    try:
        seen = supervisor.run(entrant.label, partial(entrant.load, supervisor.scratch), trial, Patience(patience))
    except InputError as error:
        result: Record | str = str(error)
        is_disk_full = False
    else:
        result, is_disk_full = recorded(trial, seen), bool(seen.mishap and seen.mishap.is_disk_full)
    if isinstance(result, str) and (is_disk_full or shutil.disk_usage(tempfile.gettempdir()).free < 10**6):
        raise InputError(f"{entrant.label} ran out of disk space.")  # no fault of the solver's, so no result
    return result


def _take(session: str, code: str) -> Supervisor:
    with _lock:
        if session in _dismissed:
            raise RuntimeError("the campaign is over")
        _close([idle for idle in _idle if _supervisors[idle][0] != session])
        supervisor = next((idle for idle in _idle if _supervisors[idle] == (session, code)), None)
        supervisor = supervisor or Supervisor(environment=ONE_THREAD)
        _supervisors[supervisor] = session, code
        _idle.discard(supervisor)
        return supervisor


def dismiss(session: str) -> None:
    """End the session's children, busy or not."""
    with _lock:
        _dismissed.add(session)
        _close([supervisor for supervisor, (its_session, _) in _supervisors.items() if its_session == session])


def _close(supervisors: list[Supervisor]) -> None:
    for supervisor in supervisors:
        del _supervisors[supervisor]
        _idle.discard(supervisor)
        supervisor.close()
