"""Reading a `runs.csv`, of format 1 or 2, as far as a baseline needs it."""

from pathlib import Path
from typing import NamedTuple

from frp.files.sheets.records import assignment_of, named_rows, plain_number
from frp.problem.errors import InputError, located

REQUIRED = ("instance", "budget", "solver", "status", "ofv", "assignment", "seconds", "evaluations")
FORMAT_2 = ("instance_key", "time_limit", "max_evals")


class StoredRun(NamedTuple):
    place: str
    instance: str
    instance_key: str | None
    budget: float
    solver: str
    has_failed: bool
    ofv: float | None
    assignment: list[int | str]
    """Empty for a run with no plan."""
    seconds: float
    evaluations: float
    limits: tuple[float | None, float | None] | None
    """Of time and of evaluations. Format 1 doesn't state them."""


def read_runs(path: Path) -> list[StoredRun]:
    with located(path):
        runs = [_run(place, row) for place, row in named_rows(path, REQUIRED, FORMAT_2)]
        if not runs:
            raise InputError("it lists no run.")
    return runs


def _run(place: str, row: dict[str, str]) -> StoredRun:
    with located(place):
        budget, ofv = plain_number(row, "budget"), plain_number(row, "ofv")
        if budget is None or not (row["solver"] and row["status"]) or (ofv is None) != (not row["assignment"]):
            raise InputError("its budget, solver, status or plan is missing. Is the file cut off?")
        limits = plain_number(row, "time_limit"), plain_number(row, "max_evals")
        return StoredRun(
            place=place,
            instance=row["instance"],
            instance_key=row.get("instance_key") or None,
            budget=budget,
            solver=row["solver"],
            has_failed=row["status"].lower() == "failed",
            ofv=ofv,
            assignment=assignment_of(row),
            seconds=plain_number(row, "seconds") or 0.0,
            evaluations=plain_number(row, "evaluations") or 0.0,
            limits=limits if "max_evals" in row else None,
        )
