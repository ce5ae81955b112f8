"""What each cut costs, as a table."""

import math
from typing import Any

from frp.contract.result import Result
from frp.files.sheets.cells import Values
from frp.planning.frontier import Frontier
from frp.report.plan import enough, share
from frp.report.text import amount, fixed, one_line, percent, table

STATUSES = {"optimal": "optimal", "feasible": "unproven", "infeasible": "none fits", "unknown": "none found"}


def marks(found: Frontier) -> dict[str, Result]:
    """What the two special budgets are called."""
    what = "everything" if found.keeps_everything else "the most"
    top = f"cheapest budget {'' if found.top.status == 'optimal' else 'found '}that keeps {what}"
    return {top: found.top, f"smallest budget {'' if found.is_bottom_proven else 'found '}with any plan": found.bottom}


def records(found: Frontier) -> list[dict[str, Any]]:
    return [
        {
            "budget_ratio": point.instance.budget_ratio,
            "budget": point.instance.budget,
            "status": point.status,
            "ofv": point.plan and point.plan.ofv,
            "cost": point.plan and point.plan.cost,
            "bound": point.bound,
            "open": point.plan and int(point.plan.x.sum()),
            "mark": next((mark for mark, marked in marks(found).items() if marked is point), None),
            "assignment": point.plan and point.plan.assignment.tolist(),
        }
        for point in found.points
    ]


def rows_of(found: Frontier) -> Values:
    rows = [row | {"assignment": " ".join(map(str, row["assignment"] or []))} for row in records(found)]
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def describe_frontier(found: Frontier) -> str:
    instance = found.top.instance
    output, cost = float(instance.output.sum()), instance.current_cost
    rows = [
        [
            "-" if row["budget_ratio"] is None else f"{math.ceil(row['budget_ratio'] * 1000 - 1e-9) / 1000:.3f}",
            fixed(row["budget"], cost),
            fixed(row["ofv"], output),
            "-" if row["ofv"] is None else share(row["ofv"], output),
            fixed(row["cost"], cost),
            amount(row["open"]),
            _proof(point),
        ]
        for row, point in zip(records(found), found.points, strict=True)
    ]
    lines = table(["Budget ratio", "Budget", "Output", "Kept", "Cost", "Open", "Plan"], rows, left=0).splitlines()
    for k, row in enumerate(records(found), 2):
        lines[k] += f"  <- {row['mark']}" if row["mark"] else ""
    ends = [f"The {mark} is {enough(point.instance.budget, instance)}." for mark, point in marks(found).items()]
    today = f"{one_line(instance.name)} makes {amount(output, 10)} today, for {amount(cost, 10)}."
    return "\n".join([today, "", *lines, "", *ends])


def _proof(point: Result) -> str:
    if point.status == "feasible" and point.plan and point.bound:
        return (
            f"within {percent(1 - point.plan.ofv / point.bound)}" if point.bound > point.plan.ofv else "cost unproven"
        )
    return STATUSES[point.status]
