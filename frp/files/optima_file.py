"""A suite's `optima.csv`: its cases, and their known optima."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Literal

from frp.files.sheets.records import Layout, NamedRow, read_records
from frp.problem.errors import InputError, located, unknown
from frp.problem.instance import Instance
from frp.problem.numbers import same
from frp.problem.plan import evaluate

# A missing budget_ratio would silently pair the optima with other budgets.
LAYOUT = Layout(("file", "budget_ratio", "status", "ofv"), ("cost", "assignment"))
STATUSES = ("optimal", "infeasible", "feasible")

Listed = tuple[Literal["optimal", "infeasible"], float | None, float | None]
"""The status, OFV and cost of an optimum that a row calls proven."""


def read_optima(
    path: Path, read_file: Callable[..., Instance], encoding: str | None = None
) -> list[tuple[Instance, Listed | None]]:
    """Each row's instance, and its optimum if the row says that it is proven."""
    read_once = cache(read_file)
    cases = []
    with located(path):
        for row in read_records(path, LAYOUT, encoding):
            with located(row.row.place):
                if not row.text("file"):
                    raise InputError("column file: it must name an instance file.")
                ratio = row.number("budget_ratio")
                instance = read_once(path.parent / row.text("file"), **{} if ratio is None else {"budget_ratio": ratio})
                cases.append((instance, _optimum(instance, row)))
        if not cases:
            raise InputError("it lists no case.")
    return cases


def _optimum(instance: Instance, row: NamedRow) -> Listed | None:
    status, ofv, cost = row.text("status").lower(), row.number("ofv"), row.number("cost")
    if status not in (*STATUSES, ""):
        with located("column status"):
            raise unknown("status", row.text("status"), STATUSES)
    if status == "infeasible":
        if ofv is not None or cost is not None or row.text("assignment"):
            raise InputError("an infeasible case has no ofv, cost or assignment.")
        return "infeasible", None, None
    if status != "optimal":
        return None
    if ofv is None:
        raise InputError("column ofv: it is empty, though the status is optimal.")
    if row.text("assignment") and not instance.make_less:
        _check_plan(instance, row, ofv, cost)
    return "optimal", ofv, cost


def _check_plan(instance: Instance, row: NamedRow, ofv: float, cost: float | None) -> None:
    """This catches an instance that was edited after its optimum was written down."""
    plan = evaluate(instance, row.assignment())
    if not plan.feasible:
        raise InputError(f"column assignment: the plan breaks a rule. {plan.violations[0]}")
    if not same(plan.ofv, ofv) or (cost is not None and not same(plan.cost, cost)):
        raise InputError(
            f"column assignment: the plan has OFV {plan.ofv:.12g} and cost {plan.cost:.12g}, unlike its row."
        )
