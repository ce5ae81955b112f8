"""The checker, called on an `Instance`; and a solver that claims only what the checker has accepted."""

import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from frp.contract.run import Run, ledger
from frp.files.instance_json import to_json
from frp.files.raw.disk import writing
from frp.problem.errors import SolverError
from frp.problem.instance import Instance, without_places
from frp.problem.plan import Plan
from frp.proof import checker
from frp.proof.search import NoProof, write_proof
from frp.solvers.auto import auto


def check_proof(instance: Instance, plan: Plan | None, proof: BinaryIO, progress: Callable[[int], object] = id) -> str:
    """What is proven, or `checker.Rejected`. Each number is taken as the shortest decimal that gives its float."""
    claimed = json.dumps({"assignment": plan and plan.assignment.tolist()})
    return checker.check(to_json(without_places(instance)).encode(errors="replace"), claimed.encode(), proof, progress)


def certified(instance: Instance, run: Run) -> Plan | None:
    """`auto`, then a proof of its answer, and then the checker."""
    plan = auto(instance, part := run.share(1))

    def keep_going(_: int) -> None:
        if not run.keep_going(0):
            raise NoProof("the check of the proof was cut short")

    try:
        if claim := ledger(part).claim:
            with writing(Path("the temporary folder")), tempfile.TemporaryFile() as proof:
                write_proof(instance, plan, run, proof.write)
                check_proof(instance, plan, proof, keep_going)
            run.claim(claim)
    except checker.Rejected as error:
        raise SolverError(f"the checker rejected the proof: {error}.") from None
    except NoProof as error:
        raise SolverError(f"{error}.") from None
    return plan
