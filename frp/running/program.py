"""A solver in any language: `cmd:./my_solver`. docs/variants.md has the protocol."""

import json
import os
import re
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from frp.contract.errors import Overrun, SolverError
from frp.contract.run import Run, charge
from frp.files.instance_json import to_json
from frp.problem.errors import InputError, located, shown, unknown
from frp.problem.instance import Instance
from frp.problem.numbers import whole_number
from frp.problem.plan import AssignmentError
from frp.running import shell
from frp.running.descendants import kill_marked, new_mark

GRACE = 2.0
"""Seconds past its time limit, after which a program is ended."""
LAST_BYTES = 1_000_000


def load(text: str) -> Callable[..., Any]:
    with located(f"cmd:{text}"):
        command = command_of(text)

    def program(instance: Instance, run: Run, /, **parameters: Any) -> Any:
        """An outside program."""
        request = {
            "format": 1,
            "instance": json.loads(to_json(instance.with_budget(instance.budget))),
            "seed": run.seed,
            "time_limit": run.time_limit,
            "max_evals": run.max_evals,
            "parameters": parameters,
        }
        return _assignment(_output(command, json.dumps(request) + "\n", run), run)

    return program


def command_of(text: str) -> list[str]:
    """Words are split as a shell would split them, but nothing is expanded."""
    try:
        name, *arguments = [text] if os.path.isfile(text) else shell.split(text)  # noqa: PTH113
    except ValueError:
        raise InputError("expected a program and any arguments, with each quotation mark closed.") from None
    if found := shell.find_program(name):
        return [found, *arguments]
    if os.path.isfile(name):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        advice = (
            f"write cmd:./{name}" if os.access(name, os.X_OK) else "make it executable, or name its interpreter first"
        )
        raise InputError(f"{name} cannot be run as it is: {advice}.")
    beside = (file for file in Path(name).parent.glob("*") if file.is_file() and os.access(file, os.X_OK))
    raise unknown("program", name, sorted(os.path.join(os.path.dirname(name) or ".", file.name) for file in beside))  # noqa: PTH118, PTH120


def _output(command: list[str], request: str, run: Run) -> str:
    """Files stand in for pipes, so that nothing waits on a program that doesn't read, or on its children."""
    with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as stdout:
        stdin.write(request.encode())
        stdin.seek(0)
        mark = new_mark()
        try:
            process = subprocess.Popen(command, stdin=stdin, stdout=stdout, env=os.environ | {mark: "1"})
        except OSError as error:
            raise InputError(f"cmd:{command[0]}: it cannot be started: {error.strerror}.") from None
        try:
            status = process.wait(None if run.time_limit is None else run.time_limit + GRACE)
        except subprocess.TimeoutExpired:
            status = None
        finally:
            with run.untimed():
                kill_marked(mark)
                process.kill()
                process.wait()
        if status is None:
            raise Overrun(f"{command[0]} was still running {GRACE:g} s after its time limit, so it was ended.")
        if status:
            raise SolverError(
                f"{command[0]} {f'exited with status {status}' if status > 0 else f'died of signal {-status}'}."
            )
        return _tail(stdout)


def _tail(file: IO[bytes]) -> str:
    file.seek(max(file.seek(0, os.SEEK_END) - LAST_BYTES, 0))
    return file.read().decode("utf-8-sig", errors="replace").strip()


def _assignment(output: str, run: Run) -> Any:
    answer = _answer(output) if output else None
    if not isinstance(answer, dict):
        return answer
    if "assignment" not in answer:
        raise AssignmentError('the program printed an object without "assignment".')
    try:
        run.claim(answer.get("status"), bound=answer.get("bound"))
        charge(run, whole_number(answer.get("evaluations") or 0, "evaluations"))
    except InputError as error:
        raise AssignmentError(f"in what the program printed, {error}") from None
    return answer["assignment"]


def _answer(output: str) -> Any:
    """All of the output as JSON, or else its last line as JSON or as bare numbers."""
    last = output.splitlines()[-1].strip()
    for text in (output, last, "[" + ",".join(re.split(r"\s*,\s*|\s+", last)) + "]"):
        with suppress(ValueError, RecursionError):
            if isinstance(answer := json.loads(text), list | dict | None):
                return answer
    raise AssignmentError(f"the program's last line, {shown(last)}, is not an assignment.")
