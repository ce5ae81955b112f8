"""A worker's side of a campaign: it has each job run by a supervisor, on its own machine.

A supervisor is kept for the next job of the same code. Two plug-ins never share one, so their modules cannot clash.
"""

import os
import platform
import re
import shutil
import tempfile
import threading
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from frp.bench.campaign.configuration import Configuration, own_code
from frp.bench.record import Record, recorded
from frp.problem.errors import InputError
from frp.running.observation import Job, Mishap, Observation
from frp.running.supervision.supervisor import Supervisor, patience_for
from frp.solvers.milp import cbc_version

PACKAGES = ("frp-verify", "numpy", "numba", "pulp", "highspy")
Machine = tuple[str, str, str]
"""The host, its hardware, and the versions of the software."""

_lock = threading.Lock()
_supervisors: dict[tuple[str, str, int], Supervisor] = {}
"""By session, code and thread."""
_dismissed: set[str] = set()


class Session(NamedTuple):
    """One for each command, so that no process of an earlier one is used again."""

    token: str
    own_code: str


def execute(session: Session, solver: Configuration, job: Job, patience: float | None) -> tuple[Record, Machine]:
    """Any thread may call this."""
    if session.own_code != own_code():
        raise InputError("a worker has another version of frp-verify than this command. Install the same everywhere.")
    supervisor = _supervisor(session.token, solver)
    try:
        seen = supervisor.run(solver.label, solver.load, job, patience_for(solver.name, job.time_limit, patience))
    except InputError as error:
        seen = Observation(solver.label, mishap=Mishap("refused", str(error)))
    if seen.mishap and (seen.mishap.is_disk_full or shutil.disk_usage(tempfile.gettempdir()).free < 10**6):
        raise InputError(f"{solver.label} ran out of disk space.")  # no fault of the solver's, so no result
    return recorded(job, seen), this_machine()


def _supervisor(session: str, solver: Configuration) -> Supervisor:
    code = (solver.source.folder, sorted(solver.source.files), solver.name * bool(solver.source.pickle))
    key = (session, "" if solver.is_built_in else repr(code), threading.get_ident())
    with _lock:
        if session in _dismissed:
            raise RuntimeError("the campaign is over")
        for stale in [other for other in _supervisors if other[2] == key[2] and other[0] != session]:
            _supervisors.pop(stale).close()
        return _supervisors.get(key) or _supervisors.setdefault(key, Supervisor(isolated=True))


def dismiss(session: str) -> None:
    """End the session's children, busy or not."""
    with _lock:
        _dismissed.add(session)
        for key in [key for key in _supervisors if key[0] == session]:
            _supervisors.pop(key).close()


@cache
def this_machine() -> Machine:
    versions = [f"{package} {version(package)}" for package in PACKAGES]
    versions += [f"CBC {cbc_version()}", f"Python {platform.python_version()}"]
    hardware = f"{_processor()}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"
    return platform.node(), hardware, ", ".join(versions)


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return found[1].strip()
    return platform.processor() or "unknown processor"
