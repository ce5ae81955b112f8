"""The checker, called on an `Instance`; and a solver that claims only what the checker has accepted."""

import json
import tempfile
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

from frp.contract.run import Run, ledger
from frp.files.instance_json import to_json
from frp.files.raw.disk import writing
from frp.problem.errors import SolverError
from frp.problem.instance import Instance, without_places
from frp.problem.plan import Plan
from frp.proof import checker
from frp.proof.claims import Bounds
from frp.proof.search import NoProof, write_proof
from frp.solvers.auto import auto


def check_proof(
    instance: Instance,
    plan: Plan | None,
    proof: BinaryIO,
    progress: Callable[[int], object] = id,
    *,
    share: float | None = None,
    within: float | None = None,
) -> str:
    """What is proven, or `checker.Rejected`. Each number is taken as the shortest decimal that gives its float."""
    text = to_json(without_places(instance)).encode(errors="replace")
    claimed = json.dumps({"assignment": plan and plan.assignment.tolist()}).encode()
    kept, gap = (None if value is None else Fraction(repr(value)) for value in (share, within))
    return checker.check(text, claimed, proof, progress, share=kept, within=gap)


def certified(instance: Instance, run: Run) -> Plan | None:
    """`auto`, then a proof of its answer or of its bound, and then the checker."""
    plan = auto(instance, part := run.share(0.5))
    claim, bound = ledger(part).claim, ledger(part).bound

    def keep_going(_: int) -> None:
        if not run.keep_going(0):
            raise NoProof("the check of the proof was cut short")

    try:
        with writing(Path("the temporary folder")), tempfile.TemporaryFile() as proof:
            if claim:
                write_proof(instance, plan, run, proof.write)
                check_proof(instance, plan, proof, keep_going)
                run.claim(claim)
            elif (plan := part.best) and bound is not None:
                shown = write_proof(instance, plan, run.share(0.2), proof.write, bounds=Bounds(bound, 0.0))
                check_proof(instance, plan, proof, keep_going, within=1.0)
                run.claim(None if shown else "optimal", bound=shown.output if shown else None)
    except checker.Rejected as error:
        raise SolverError(f"the checker rejected the proof: {error}.") from None
    except NoProof as error:
        raise SolverError(f"{error}.") from None
    return plan
