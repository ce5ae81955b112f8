"""`frp.check`: score a plan, name each rule that it breaks, and check its proof."""

import os
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from numpy.typing import ArrayLike

from frp.api.arguments import Place, as_path
from frp.contract.result import Result
from frp.files.plan_file import check_plan_file
from frp.files.raw.notices import Notices
from frp.problem.errors import InputError
from frp.problem.instance import Instance, as_read, checked_instance, with_origin
from frp.problem.numbers import number
from frp.problem.plan import Plan, cost_ceiling, evaluate, violations
from frp.problem.violations import Violation
from frp.proof.certify import check_proof
from frp.proof.checker import Rejected
from frp.proof.search import check_provable
from frp.report.document import Block, as_html_part
from frp.report.planning.plan import caution, describe_plan, headlines, title
from frp.report.planning.tables import tables
from frp.report.progress import progress_bar
from frp.report.text import counted, one_line

REDRAW_SECONDS = 0.1


class _Proof(NamedTuple):
    """With what it is to show."""

    path: Path
    share: float | None
    within: float | None


class Check:
    """What holds of a plan. It is true if `frp check` would exit with 0, and prints as that does."""

    def __init__(self, instance: Instance, plan: Plan | None, broken: list[Violation], proof: _Proof | None) -> None:
        self._instance, self._broken, self._share = instance, broken, proof.share if proof else None
        self.plan = plan
        """Scored afresh. None where it is claimed that no plan fits."""
        self.feasible = plan is not None and not broken
        self.violations = list(map(str, broken))
        self.proven = False
        """The checker has accepted that the plan is optimal, or as near it as was asked, or that none fits."""
        self.verdict: str | None = None
        """On the proof, if there is one: what it proves, or why it doesn't."""
        if proof and broken:
            self.verdict = "Not proven: the plan is not feasible."
        elif proof:
            self.proven, self.verdict = _verdict_on(proof, instance, plan)

    def __bool__(self) -> bool:
        return self.feasible if self.verdict is None else self.proven

    def to_dict(self) -> dict[str, Any]:
        """What `frp check --json` prints."""
        plan = self.plan
        return {
            "format": 2 if self._instance.make_less else 1,
            "feasible": self.feasible,
            "ofv": plan and plan.ofv,
            "cost": plan and plan.cost,
            "budget": self._instance.budget if self._share is None else plan and plan.cost,
            "assignment": plan and plan.assignment.tolist(),
            **({"sent": plan and plan.sent.tolist()} if self._instance.make_less else {}),
            "violations": list(map(asdict, self._broken)),
            **({"proven": self.proven, "verdict": self.verdict} if self.verdict else {}),
            **as_read(self._instance),
        }

    def __repr__(self) -> str:
        findings = "\n".join(map(one_line, self._findings()))
        return f"{describe_plan(plan, self._share)}\n\n{findings}" if (plan := self._plan_to_show()) else findings

    def _repr_html_(self) -> str:
        plan = self._plan_to_show()
        blocks: list[Block] = [title(plan), *headlines(plan), *tables(plan)] if plan else []
        return as_html_part([*blocks, *self._findings()])

    def _plan_to_show(self) -> Plan | None:
        """One that sends work to a closed facility has no tables."""
        return self.plan if self.plan and self.plan.x[self.plan.assignment].all() else None

    def _findings(self) -> list[str]:
        lines = ["The plan keeps every rule."] if self.feasible else []
        if self.violations:
            lines.append(f"The plan is not feasible. It has {counted(len(self.violations), 'fault')}:")
            lines += [f"  {violation}" for violation in self.violations]
        if self.verdict:
            lines.append(self.verdict)
        return [*lines, *caution(self._instance)]


def check(
    instance: Instance,
    plan: Plan | Result | ArrayLike | Place | None,
    *,
    proof: Place | None = None,
    encoding: str | None = None,
    within: float | None = None,
    keep_output: float | None = None,
) -> Check:
    """Check a plan, a result, an assignment or a saved plan's file against this instance, as `frp check` does.

    With a `proof`, None in place of a plan is the claim that no plan fits. `encoding` is that of the plan's file.
    A proof of a bound is accepted only if its gap is `within` this share. With `keep_output`, the budget plays no part,
    and the proof is to show that no cheaper plan keeps that share of today's output.
    """
    checked_instance(instance)
    proof_file = _proof(proof, keep_output, within)
    if proof_file:
        check_provable(instance)
    if keep_output is not None:
        instance = instance.with_budget(cost_ceiling(instance))
    if isinstance(plan, str | os.PathLike):
        say = Notices(path := as_path(plan, "plan"))
        saved, broken = check_plan_file(instance, path, encoding, say, may_be_null=proof is not None)
        origin = instance.origin._replace(notices=(*instance.origin.notices, *say.said))
        return Check(with_origin(instance, origin), saved, broken, proof_file)
    given = plan.plan if isinstance(plan, Result) else plan
    if given is None:
        if proof is None:
            raise InputError("plan: there is none to check. That no plan fits can only be checked with a proof.")
        return Check(instance, None, [], proof_file)
    scored = evaluate(instance, given)
    return Check(instance, scored, violations(scored), proof_file)


def _proof(place: Place | None, keep_output: float | None, within: float | None) -> _Proof | None:
    if place is None and (keep_output, within) != (None, None):
        raise InputError(f"{'keep_output' if within is None else 'within'} is about a proof, and none is given.")
    share, gap = (
        None if value is None else number(value, f"{name} (a share, from 0 to 1)", most=1)
        for name, value in (("keep_output", keep_output), ("within", within))
    )
    return None if place is None else _Proof(as_path(place, "proof"), share, gap)


def _verdict_on(proof: _Proof, instance: Instance, plan: Plan | None) -> tuple[bool, str]:
    """Whether the checker accepts the proof, and what it says."""
    try:
        with proof.path.open("rb") as file:
            return True, f"Proven: {_checked(file, instance, plan, proof)}."
    except Rejected as error:
        return False, f"Not proven: {error}."
    except OSError as error:
        raise InputError(f"{proof.path}: cannot read it: {error.strerror or error}.") from None


def _checked(file: BinaryIO, instance: Instance, plan: Plan | None, proof: _Proof) -> str:
    size, due = file.seek(0, 2), 0.0
    with progress_bar(100, transient=True) as show:

        def progress(done: int) -> None:
            nonlocal due
            if (now := time.perf_counter()) > due:
                due = now + REDRAW_SECONDS
                show(100 * done // size, "checking the proof")

        return check_proof(instance, plan, file, progress, share=proof.share, within=proof.within)
