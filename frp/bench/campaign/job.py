"""One run of a campaign, and the supervisors that make such runs on this machine.

A supervisor is kept for the next job of the same code. Two plug-ins never share one, so their modules cannot clash.
"""

import shutil
import tempfile
import threading
from dataclasses import dataclass

from frp.bench.campaign.entrant import Entrant, own_code
from frp.bench.campaign.machine import Machine, this_machine
from frp.bench.record import Record, recorded
from frp.problem.errors import InputError
from frp.running.observation import Mishap, Observation, Trial
from frp.running.supervisor import Supervisor, patience_for


@dataclass(frozen=True)
class Job:
    session: str
    """One for each command, so that no process of an earlier one is used again."""
    own_code: bytes
    entrant: Entrant
    trial: Trial
    patience: float | None


Answer = tuple[Record | str, Machine]
"""The run's record or why it failed, and where it was made."""

_lock = threading.Lock()
_supervisors: dict[tuple[str, str, int], Supervisor] = {}
"""By session, code and thread."""
_dismissed: set[str] = set()


def execute(job: Job) -> Answer:
    """Any thread may call this."""
    if job.own_code != own_code():
        raise InputError("a worker has another version of frp-verify than this command. Install the same everywhere.")
    entrant, trial, supervisor = job.entrant, job.trial, _supervisor(job)
    patience = patience_for(entrant.name, trial.time_limit, job.patience)
    try:
        seen = supervisor.run(entrant.label, entrant.load, trial, patience)
    except InputError as error:
        seen = Observation(entrant.label, mishap=Mishap("refused", str(error)))
    if seen.mishap and (seen.mishap.is_disk_full or shutil.disk_usage(tempfile.gettempdir()).free < 10**6):
        raise InputError(f"{entrant.label} ran out of disk space.")  # no fault of the solver's, so no result
    return recorded(trial, seen), this_machine()


def _supervisor(job: Job) -> Supervisor:
    key = (job.session, f"{job.entrant.code} {sorted(job.entrant.source.files)}", threading.get_ident())
    with _lock:
        if job.session in _dismissed:
            raise RuntimeError("the campaign is over")
        for stale in [other for other in _supervisors if other[2] == key[2] and other[0] != job.session]:
            _supervisors.pop(stale).close()
        return _supervisors.get(key) or _supervisors.setdefault(key, Supervisor(isolated=True))


def dismiss(session: str) -> None:
    """End the session's children, busy or not."""
    with _lock:
        _dismissed.add(session)
        for key in [key for key in _supervisors if key[0] == session]:
            _supervisors.pop(key).close()
