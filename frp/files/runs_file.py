"""Reading a `runs.csv`, of any format, as far as a baseline needs it."""

from pathlib import Path
from typing import NamedTuple

from frp.files.sheets.records import Layout, Record, read_records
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
        runs = list(map(_run, read_records(path, Layout(REQUIRED, FORMAT_2, unread=None))))
        if not runs:
            raise InputError("it lists no run.")
    return runs


def _run(row: Record) -> StoredRun:
    with located(place := row.row.place):
        budget, ofv = row.number("budget"), row.number("ofv")
        if (
            budget is None
            or not (row.text("solver") and row.text("status"))
            or (ofv is None) != (not row.text("assignment"))
        ):
            raise InputError("its budget, solver, status or plan is missing. Is the file cut off?")
        limits = row.number("time_limit"), row.number("max_evals")
        return StoredRun(
            place=place,
            instance=row.text("instance"),
            instance_key=row.text("instance_key") or None,
            budget=budget,
            solver=row.text("solver"),
            has_failed=row.text("status").lower() == "failed",
            ofv=ofv,
            assignment=row.assignment(),
            seconds=row.number("seconds") or 0.0,
            evaluations=row.number("evaluations") or 0.0,
            limits=limits if "max_evals" in row.columns else None,
        )
