"""The runs in a `runs.csv` of any format, as a baseline for a campaign with the same cases and limits."""

import logging
import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from frp.bench.campaign.configuration import Configuration
from frp.bench.campaign.definition import Campaign
from frp.bench.cases import CaseId
from frp.bench.record import Record, Score
from frp.contract.referee import Allowance
from frp.files.sheets.records import Layout, NamedRow, read_records
from frp.problem.errors import InputError, located, shown
from frp.problem.instance import Instance
from frp.problem.plan import evaluate

AS_SAVED = 1e-7
"""How far a number may be off after a spreadsheet has saved it again."""
REQUIRED = ("instance", "budget", "solver", "status", "ofv", "assignment", "seconds", "evaluations")
OPTIONAL = ("seed", "instance_key", "time_limit", "max_evals", "cost")
NUMBERS = ("budget", "ofv", "time_limit", "max_evals", "seconds", "evaluations", "seed")


def rows_by_solver(path: Path) -> dict[str, list[NamedRow]]:
    by_solver = defaultdict(list)
    with located(path):
        for row in read_records(path, Layout(REQUIRED, OPTIONAL, unread=None)):
            with located(row.row.place):
                budget, ofv, *_ = map(row.number, NUMBERS)
                is_half_a_plan = (ofv is None) != (not row.text("assignment"))
                if budget is None or not row.text("solver") or not row.text("status") or is_half_a_plan:
                    raise InputError("its budget, solver, status or plan is missing. Is the file cut off?")
            by_solver[row.text("solver")].append(row)
        if not by_solver:
            raise InputError("it lists no run.")
    return dict(by_solver)


def records_of(rows: Sequence[NamedRow], solver: Configuration, campaign: Campaign) -> list[Record]:
    """Of the campaign's cases. `solver` is the one that will be compared with them."""
    by_instance, outline, records = defaultdict(list), campaign.outline, list[Record]()
    for row in rows:
        by_instance[row.text("instance_key") or row.text("instance")].append(row)
    states_its_limits = "max_evals" in rows[0].columns
    for case in outline.cases:
        of_the_instance = by_instance.get(case.instance_key) or by_instance.get(case.name, [])
        own = [row for row in of_the_instance if _is_as_saved(row.number("budget"), case.budget)]
        if not own:
            raise InputError(
                f"it is of other cases: it has no run of {rows[0].text('solver')} on {shown(case.name)} as that "
                f"instance is now, with a budget of {case.budget:,.10g}. "
                "Use the same cases, or make the baseline again."
            )
        if states_its_limits:
            _check_limits(own, outline.allowance(case, solver))
        records += [_record(row, case, campaign.instances[case.key]) for row in own]
    if not states_its_limits:
        _check_effort(rows, outline.allowance(max(outline.cases, key=lambda case: case.n), solver))
    return records


def _is_as_saved(saved: float | None, value: float | None) -> bool:
    return math.isclose(saved or 0, value or 0, rel_tol=AS_SAVED)


def _check_limits(rows: Sequence[NamedRow], allowance: Allowance) -> None:
    ours = (allowance.seconds, allowance.evaluations)
    for row in rows:
        theirs = (row.number("time_limit"), row.number("max_evals"))
        if not all(map(_is_as_saved, theirs, ours)):
            raise InputError(
                f"{row.row.place}: it is of other limits: {_limits(*theirs)}, where this campaign has {_limits(*ours)}."
            )


def _check_effort(rows: Sequence[NamedRow], allowance: Allowance) -> None:
    """Format 1 doesn't state the limits, but a solver that uses them up shows them."""
    seconds, evaluations = (max(row.number(column) or 0.0 for row in rows) for column in ("seconds", "evaluations"))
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


def _record(row: NamedRow, case: CaseId, instance: Instance) -> Record:
    """A plan without amounts is scored again, which also shows an instance that has changed since."""
    seed, evaluations = (int(row.number(column) or 0) for column in ("seed", "evaluations"))
    record = Record(case, row.text("solver"), seed, evaluations=evaluations)
    if row.text("status").lower() == "failed":
        return record.failed("failed")
    if (ofv := row.number("ofv")) is None:
        return record
    cost = row.number("cost")
    if not instance.make_less or cost is None:  # a row has no amounts, but its key shows that the instance is the same
        with located(row.row.place):
            plan = evaluate(instance, row.assignment())
            if not plan.feasible or not _is_as_saved(ofv, plan.ofv):
                raise InputError(f"its plan doesn't have that OFV on {shown(instance.name)}, so it is of another case.")
        ofv, cost = plan.ofv, plan.cost
    return record._replace(status="feasible", plan=Score(ofv, cost, row.text("assignment")))
