"""CBC, run as a child process.

PuLP's own call is not used: it has no deadline, splits paths on spaces, and can report a stopped search as optimal.
"""

import math
import os
import re
import shutil
import signal
import subprocess
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import pulp

from milp.backend import GRACE, Answer, BackendError, Values

EXACT = "-ratioGap 0 -allowableGap 0 -increment 1e-6 -integerTolerance 1e-9 -timeMode elapsed"


@cache
def executable() -> str:
    """PuLP 3 carries CBC inside; PuLP 4 finds the one that its `cbc` extra installs."""
    bundled = getattr(pulp, "PULP_CBC_CMD", None)
    path = shutil.which(bundled.pulp_cbc_path if bundled else pulp.COIN_CMD().path) or shutil.which("cbc")
    if path is None:
        raise BackendError('CBC is not installed. Run `pip install "pulp[cbc]"`, or use the solver highs.')
    return os.path.abspath(path)  # noqa: PTH100 (a link must keep its name)


@cache
def _is_version_2() -> bool:
    """PuLP 3 has CBC 2.10, and PuLP 4 a development build."""
    banner = subprocess.run([executable(), "-quit"], stdin=subprocess.DEVNULL, capture_output=True, check=False).stdout
    return b"Version: 2." in banner


def solve(model: Path, deadline: float, found: Callable[[Values], None], *, presolve: bool) -> Answer:
    """The development build can drop the optimum of a plain model, so its proof needs a second search that agrees."""
    first = _search(model, deadline, found, presolve, EXACT)
    if _is_version_2() or not first.finished:
        return first
    second = _search(model, deadline, found, presolve, f"{EXACT} -cgraph off -heuristics off")
    return Answer(second.finished, min(first.bound, second.bound))


def _search(model: Path, deadline: float, found: Callable[[Values], None], presolve: bool, settings: str) -> Answer:
    solution, log = model.with_suffix(".solution"), model.with_suffix(".log")
    solution.unlink(missing_ok=True)
    seconds = min(max(deadline - time.monotonic(), 0.01), 1e8)
    options = f"{settings} -seconds {seconds:.3f}"
    if not presolve:  # presolve would lose the order to branch in
        option = "-priorityIn" if _is_version_2() else "-readPriorities"
        options += f" -preprocess off {option} {model.with_suffix('.csv').name}"
    command = [executable(), model.name, *options.split(), "-solve", "-solution", solution.name]
    with log.open("wb") as output:
        cbc = subprocess.Popen(command, cwd=model.parent, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    try:
        _wait(cbc, seconds + 0.1)
    finally:  # on Ctrl-C too, so that CBC's best plan is kept
        _stop(cbc)
        lines = solution.read_text().splitlines() if cbc.returncode == 0 and solution.exists() else []
        status = lines[0] if lines else ""
        if status.startswith(("Optimal", "Stopped")) and "no integer solution" not in status:
            found({name: float(value) for *_, name, value, _ in map(str.split, lines[1:])})
    # When its time runs out inside an LP, CBC can take that LP for infeasible and say that it has finished.
    if time.monotonic() < deadline - 0.02:
        if status.startswith("Optimal"):
            return Answer(True, float(status.split()[-1]))
        if status.startswith(("Infeasible", "Integer infeasible")):
            return Answer(True, math.inf)
    return Answer(False, _logged_bound(log.read_text(errors="replace")))


def _wait(cbc: "subprocess.Popen[bytes]", seconds: float) -> None:
    end = time.monotonic() + seconds
    while cbc.poll() is None and time.monotonic() < end:
        time.sleep(0.002)


def _stop(cbc: "subprocess.Popen[bytes]") -> None:
    try:
        if cbc.poll() is None and os.name == "posix":
            cbc.send_signal(signal.SIGINT)
            _wait(cbc, GRACE)
    finally:
        cbc.kill()
        cbc.wait()


def _logged_bound(log: str) -> float:
    """The bound from the root LP or a progress line. Both come before any stop, which can spoil the closing one."""
    pattern = r"^(?:Continuous objective value is|Cbc0010I .* best possible) (-?\d[\d.]*(?:e[-+]\d+)?) "
    bounds = [float(text) for text in re.findall(pattern, log, re.MULTILINE)]
    return max((bound - 1e-5 * abs(bound) for bound in bounds if abs(bound) < 1e30), default=-math.inf)  # six digits
