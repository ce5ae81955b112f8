"""`--proof`: writing one for `frp solve`, and checking one for `frp check`."""

import time
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, NamedTuple

from frp.cli.answers import Caller
from frp.contract.result import Result
from frp.contract.run import Run
from frp.files.disk import drafted
from frp.problem.errors import InputError
from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.proof.certify import check_proof
from frp.proof.checker import Rejected
from frp.proof.search import NoProof, write_proof
from frp.report.progress import progress_bar
from frp.running.catalogue import EXACT_SECONDS

REDRAW_SECONDS = 0.1


class Attempt(NamedTuple):
    result: Result
    """With the status that the search for a proof leaves it."""
    why_not: str = ""
    """Empty if the proof was written."""
    is_refuted: bool = False
    """The solver had claimed a proof of its own."""


def prove(result: Result, caller: Caller, path: Path) -> Attempt:
    """The search gets the solver's limits once more, unless they were too short for an exact solver."""
    instance, plan, has_claimed = result.instance, result.plan, result.status in ("optimal", "infeasible")
    if result.bound is not None and not has_claimed:
        return Attempt(result, "the solver was cut short")
    run = Run(instance, time_limit=caller.seconds(EXACT_SECONDS), max_evals=caller.max_evals)
    try:
        with drafted(path) as file:
            write_proof(instance, plan, run, file.write)
    except NoProof as error:
        if error.better and has_claimed:
            return Attempt(replace(result, status="feasible" if plan else "unknown", bound=None), str(error), True)
        return Attempt(result, str(error))
    return Attempt(replace(result, status="optimal" if plan else "infeasible", bound=plan.ofv if plan else None))


def verdict_on(path: Path, instance: Instance, plan: Plan | None) -> tuple[bool, str]:
    """Whether the checker accepts the proof, and what it says."""
    try:
        with path.open("rb") as file:
            return True, f"Proven: {_checked(file, instance, plan)}."
    except Rejected as error:
        return False, f"Not proven: {error}."
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror or error}.") from None


def _checked(file: BinaryIO, instance: Instance, plan: Plan | None) -> str:
    size, due = file.seek(0, 2), 0.0
    with progress_bar(100, transient=True) as show:

        def progress(done: int) -> None:
            nonlocal due
            if (now := time.perf_counter()) > due:
                due = now + REDRAW_SECONDS
                show(100 * done // size, "checking the proof")

        return check_proof(instance, plan, file, progress)
