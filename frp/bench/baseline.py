"""The gate of `frp gap --baseline`: is some solver significantly worse than the baseline?

A gate that could never fail is refused before anything is run.
"""

import logging
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from frp.bench.campaign.definition import Campaign, Outline
from frp.bench.campaign.entrant import Entry
from frp.bench.outcome import Heading, Outcome, judged
from frp.bench.record import Record, Score
from frp.bench.significance import Difference, compared, corrected, instances_needed, means_of
from frp.bench.summary import grouped
from frp.contract.referee import Allowance
from frp.files.runs_file import StoredRun, read_runs
from frp.problem.errors import InputError, located, shown
from frp.problem.instance import Instance
from frp.problem.plan import evaluate

AS_SAVED = 1e-7
"""How far a number may be off after a spreadsheet has saved it again."""

Records = Mapping[Heading, Sequence[Record | str]]


@dataclass(frozen=True)
class Baseline:
    name: str
    """A solver of the campaign, or a file."""
    gated: Sequence[str]
    stored: Mapping[str, Records] = field(default_factory=dict)
    """From a file: the runs that each gated solver is held to."""

    def tests(self, outcomes: Sequence[Outcome]) -> list[Difference]:
        """Each gated solver comes first, and the baseline second."""
        runs, optima = grouped(outcomes, lambda run: run.solver), {run.case: run.optimum for run in outcomes}

        def against(solver: str) -> Sequence[Outcome]:
            if not self.stored:
                return runs[self.name]
            return [judged(case, optima[case], "", 0, run) for case, own in self.stored[solver].items() for run in own]

        theirs = {solver: against(solver) for solver in self.gated}
        for own in theirs.values():
            _check_it_can_fail(self.name, {run.case.instance for run in own if run.plan}, len(self.gated), "a plan on")
        return corrected([compared(s, means_of(runs[s]), self.name, means_of(theirs[s])) for s in self.gated])


def fails(test: Difference) -> bool:
    return test.is_real and not test.favours_the_first


def of_a_solver(label: str, outline: Outline) -> Baseline:
    gated = [solver.label for solver in outline.solvers if solver.label != label]
    if not gated:
        raise InputError(f"--baseline {label}: it is the only solver, so the gate could never fail. Add a --solver.")
    _check_it_can_fail(label, {case.instance for case in outline.cases}, len(gated), "")
    return Baseline(label, gated)


def of_a_file(path: Path, campaign: Campaign) -> Baseline:
    """Each solver is held to the stored runs of its own name or, in a file of one solver, to that one's."""
    outline, by_solver = campaign.outline, defaultdict(list)
    for run in read_runs(path):
        by_solver[run.solver].append(run)
    _check_it_can_fail(str(path), {case.instance for case in outline.cases}, len(outline.solvers), "")
    stored = {}
    for solver in outline.solvers:
        with located(f"--baseline {path}"):
            if solver.label not in by_solver and len(by_solver) > 1:
                raise InputError(
                    f"it has no runs of {solver.label}, and several solvers to choose from: {', '.join(by_solver)}. "
                    "Give a file of one solver."
                )
            stored[solver.label] = _records(
                by_solver.get(solver.label) or next(iter(by_solver.values())), solver, campaign
            )
        with_a_plan = {case.instance for case, own in stored[solver.label].items() if any(map(_has_a_plan, own))}
        _check_it_can_fail(str(path), with_a_plan, len(outline.solvers), "a plan on")
    return Baseline(str(path), list(stored), stored)


def _check_it_can_fail(baseline: str, instances: set[str], tests: int, having: str) -> None:
    if len(instances) < (needed := instances_needed(tests)):
        there_are = f"it has {having} too few instances" if having else "there are too few instances"
        raise InputError(
            f"--baseline {baseline}: {there_are} for the gate ever to fail: {len(instances)}, where it needs at least "
            f"{needed}. The budgets of one instance count as one."
        )


def _has_a_plan(record: Record | str) -> bool:
    return not isinstance(record, str) and record.plan is not None


def _records(runs: Sequence[StoredRun], solver: Entry, campaign: Campaign) -> Records:
    by_instance, records = defaultdict(list), {}
    for run in runs:
        by_instance[run.instance_key or run.instance].append(run)
    for case in campaign.outline.cases:
        of_the_instance = by_instance.get(case.instance_key) or by_instance.get(case.name, [])
        if not (own := [run for run in of_the_instance if math.isclose(run.budget, case.budget, rel_tol=AS_SAVED)]):
            raise InputError(
                f"it is of other cases: it has no run of {runs[0].solver} on {shown(case.name)} as that instance is "
                f"now, with a budget of {case.budget:,.10g}. Use the same cases, or make the baseline again."
            )
        _check_limits(own, campaign.outline.allowance(case, solver))
        records[case] = [_record(run, campaign.instances[case.key]) for run in own]
    if runs[0].limits is None:
        _check_effort(runs, campaign.outline.allowance(max(records, key=lambda case: case.n), solver))
    return records


def _check_limits(runs: Sequence[StoredRun], allowance: Allowance) -> None:
    ours = (allowance.seconds, allowance.evaluations)
    for run in runs:
        pairs = zip(run.limits or ours, ours, strict=True)
        if run.limits and not all(math.isclose(a or 0, b or 0, rel_tol=AS_SAVED) for a, b in pairs):
            raise InputError(
                f"{run.place}: it is of other limits: {_limits(*run.limits)}, where this campaign has {_limits(*ours)}."
            )


def _check_effort(runs: Sequence[StoredRun], allowance: Allowance) -> None:
    """Format 1 doesn't state the limits, but a solver that uses them up shows them."""
    seconds, evaluations = max(run.seconds for run in runs), max(run.evaluations for run in runs)
    used = max(seconds / (allowance.seconds or math.inf), evaluations / (allowance.evaluations or math.inf))
    if used < 0.9 or seconds > allowance.deadline + 0.5 or allowance.is_overdrawn_by(int(evaluations)):
        raise InputError(
            f"it doesn't state its limits, and seems to be of other limits than {_limits(*allowance[:2])}: its runs "
            f"took up to {_limits(seconds, evaluations)}. Make the baseline again with this release."
        )
    logging.getLogger("frp").warning("The baseline doesn't state its limits. Its runs fit those of this campaign.")


def _limits(seconds: float | None, evaluations: float | None) -> str:
    parts = [f"{seconds:g} s"] if seconds else []
    return " and ".join([*parts, *([f"{evaluations:,.0f} evaluations"] if evaluations else [])]) or "none"


def _record(run: StoredRun, instance: Instance) -> Record | str:
    """Its plan is scored again, which also shows an instance that has changed since."""
    if run.has_failed:
        return "failed"
    score = None
    if run.ofv is not None:
        with located(run.place):
            plan = evaluate(instance, run.assignment)
            if not plan.feasible or not math.isclose(plan.ofv, run.ofv, rel_tol=AS_SAVED):
                raise InputError(f"its plan doesn't have that OFV on {shown(instance.name)}, so it is of another case.")
        score = Score(plan.ofv, plan.cost, "")
    return Record("feasible" if score else "unknown", score, None, run.seconds, None, int(run.evaluations))
