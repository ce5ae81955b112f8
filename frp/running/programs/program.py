"""A solver in any language: `cmd:./my_solver`. docs/variants.md has the protocol."""

import json
import os
import queue
import subprocess
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from io import FileIO
from pathlib import Path
from typing import Any

from frp.contract.run import Run
from frp.files.instance_json import to_json
from frp.problem.errors import InputError, Overrun, SolverError, located, unknown
from frp.problem.instance import Instance, without_places
from frp.running.programs import shell
from frp.running.programs.descendants import kill_marked, new_mark
from frp.running.programs.printout import Printout
from frp.solvers.compiled import caches

GRACE, GRACE_WITH_A_PLAN = 2.0, 0.25
"""Seconds past its time limit, after which a program is ended. One that has printed a plan has not failed."""
POLL_SECONDS, LAST_WORDS_SECONDS = 0.005, 0.5


def load(text: str) -> Callable[..., Any]:
    with located(f"cmd:{text}"):
        command = command_of(text)

    def program(instance: Instance, run: Run, /, **parameters: Any) -> Any:
        """An outside program."""
        request = {
            "format": 1,
            "instance": json.loads(to_json(without_places(instance).with_budget(instance.budget))),
            "seed": run.seed,
            "time_limit": run.time_limit,
            "max_evals": run.max_evals,
            "parameters": parameters,
        }
        request |= {"start": run.start.assignment.tolist()} if run.start else {}
        return _converse(command, json.dumps(request) + "\n", Printout(instance, run))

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


def _converse(command: list[str], request: str, printout: Printout) -> Any:
    """The request is in a file, so that nothing waits on a program that doesn't read it."""
    run, mark, chunks = printout.run, new_mark(), queue.Queue[bytes](100)
    with tempfile.TemporaryFile() as stdin:
        stdin.write(request.encode())
        stdin.seek(0)
        try:
            environment = os.environ | {mark: "1", caches.NUMBAS: caches.usual()}
            process = subprocess.Popen(command, 0, stdin=stdin, stdout=subprocess.PIPE, env=environment)
        except OSError as error:
            raise InputError(f"cmd:{command[0]}: it cannot be started: {error.strerror}.") from None
    threading.Thread(target=_relay, args=(process.stdout, chunks), daemon=True).start()
    try:
        while (status := process.poll()) is None and not _is_overdue(printout):
            with suppress(queue.Empty):
                printout.hear(chunks.get(timeout=POLL_SECONDS))
    finally:
        with run.untimed():
            kill_marked(mark)
            process.kill()
            process.wait()
    with suppress(queue.Empty):  # a process that has escaped the kill may still hold the pipe
        deadline = run.seconds + GRACE
        while not printout.has_ended and run.seconds < deadline:
            printout.hear(chunks.get(timeout=LAST_WORDS_SECONDS))
    if status is None and not printout.best:
        raise Overrun(f"{command[0]} was still running {GRACE:g} s after its time limit, so it was ended.")
    if status:
        raise SolverError(
            f"{command[0]} {f'exited with status {status}' if status > 0 else f'died of signal {-status}'}."
        )
    return printout.best if status is None else printout.answer()


def _is_overdue(printout: Printout) -> bool:
    limit = printout.run.time_limit
    return limit is not None and printout.run.seconds > limit + (GRACE_WITH_A_PLAN if printout.best else GRACE)


def _relay(pipe: FileIO, chunks: "queue.Queue[bytes]") -> None:
    """The last chunk is empty."""
    with pipe, suppress(queue.Full):
        while True:
            chunks.put(chunk := pipe.read(2**16), timeout=60)
            if not chunk:
                return
