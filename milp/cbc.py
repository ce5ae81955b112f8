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
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pulp

from milp.backend import GRACE, Answer, BackendError, Values

EXACT = "-ratioGap 0 -allowableGap 0 -increment 1e-6 -integerTolerance 1e-9 -timeMode elapsed"
FOR_AMOUNTS = " -cuts off -primalTolerance 1e-9"
"""On such rows its flow covers have cut off the optimum. And with a looser tolerance in its LP than for whole numbers,
it drops a whole node when the LP's plan is a hair over the budget."""

CAN_INTERRUPT = os.name == "posix"
HOW_TO_GET_IT = (
    "Install one: `apt install coinor-cbc`, `conda install -c conda-forge coin-or-cbc` or `brew install cbc`. "
    "Or use the solver highs."
)


class Program(NamedTuple):
    path: str
    version: str


@cache
def program() -> Program:
    """PuLP's own CBC or, where that cannot start, one on the PATH. Development builds have given false optima."""
    on_the_path = (shutil.which("cbc", path=folder) for folder in os.get_exec_path())
    for path in map(os.path.abspath, filter(None, [pulp.PULP_CBC_CMD.pulp_cbc_path, *on_the_path])):
        with suppress(OSError, subprocess.TimeoutExpired):
            banner = subprocess.run([path, "-quit"], stdin=subprocess.DEVNULL, capture_output=True, timeout=60).stdout
            if release := re.search(rb"^Version: (2\.\d+\.\d+)\s", banner, re.MULTILINE):
                return Program(path, release[1].decode())
    raise BackendError(f"PuLP's CBC doesn't start here, and the PATH has no released CBC 2. {HOW_TO_GET_IT}")


def solve(
    model: Path, deadline: float, found: Callable[[Values], None], *, presolve: bool, has_amounts: bool = False
) -> Answer:
    solution, log = model.with_suffix(".solution"), model.with_suffix(".log")
    solution.unlink(missing_ok=True)
    seconds = min(max(deadline - time.perf_counter(), 0.01), 1e8)
    options = f"{EXACT} -seconds {seconds:.3f}" + FOR_AMOUNTS * has_amounts
    if not presolve:  # presolve would lose the order to branch in
        options += f" -preprocess off -priorityIn {model.with_suffix('.csv').name}"
    command = [program().path, model.name, *options.split(), "-solve", "-solution", solution.name]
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
    if time.perf_counter() < deadline - 0.02:
        if status.startswith("Optimal"):
            return Answer(True, float(status.split()[-1]))
        if status.startswith(("Infeasible", "Integer infeasible")):
            return Answer(True, math.inf)
    return Answer(False, _logged_bound(log.read_text(errors="replace")))


def _wait(cbc: "subprocess.Popen[bytes]", seconds: float) -> None:
    end = time.perf_counter() + seconds
    while cbc.poll() is None and time.perf_counter() < end:
        time.sleep(0.002)


def _stop(cbc: "subprocess.Popen[bytes]") -> None:
    """CBC writes its plan only as it exits, so it gets time for that even where it cannot be asked to."""
    try:
        if CAN_INTERRUPT:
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
