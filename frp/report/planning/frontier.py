"""What each cut costs, as a table."""

import math
import textwrap
from typing import Any

from frp.contract.result import Result
from frp.files.sheets.cells import Values
from frp.files.sheets.plan_table import unit_columns
from frp.planning.frontier import Frontier
from frp.problem.errors import listed
from frp.problem.plan import Plan
from frp.report.planning import saving
from frp.report.planning.figures import enough, goods, money, share
from frp.report.planning.plan import caution, notice_sheets, over_capacity
from frp.report.planning.rules import describe_rules
from frp.report.text import amount, fixed, one_line, percent, table

SHEETS = {"Frontier": "budget_ratio", "Decisions": "Budget", "Notices": "Notice", "Reading": "As read"}
"""Of its workbook, with their first cells."""
MOST_NAMED, NAMES_WIDTH = 30, 44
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
            "closes": point.plan and _moves(point.plan),
        }
        for point in found.points
    ]


def _moves(plan: Plan) -> dict[str, str]:
    """Each closed facility, and where its work goes."""
    names = plan.instance.names
    return {names[i]: names[j] for i, j in enumerate(plan.assignment) if i != j}


def sheets_of(found: Frontier) -> dict[str, Values]:
    instance = found.top.instance
    rows = [
        row
        | {"assignment": " ".join(map(str, row["assignment"] or [])), "closes": ", ".join(row["closes"] or [])}
        | unit_columns(instance)
        for row in records(found)
    ]
    solved = [row for row in records(found) if row["assignment"]]
    decisions: Values = [
        ["Budget", *(row["budget"] for row in solved)],
        ["Budget ratio", *(row["budget_ratio"] for row in solved)],
        *(
            [name, *(f"close, to {row['closes'][name]}" if name in row["closes"] else "keep" for row in solved)]
            for name in instance.names
        ),
    ]
    points: Values = [list(rows[0]), *(list(row.values()) for row in rows)]
    return {"Frontier": points, "Decisions": decisions} | notice_sheets(instance)


def describe_frontier(found: Frontier) -> str:
    instance = found.top.instance
    output, cost = float(instance.output.sum()), instance.current_cost
    points = list({point.instance.budget: point for point in found.points}.values())
    signs = {point.instance.budget: "" for point in points}
    for sign, point in zip("*+", marks(found).values(), strict=True):
        signs[point.instance.budget] += sign
    rows = []
    for point, ratio in zip(points, _ratios(points), strict=True):
        plan, budget = point.plan, point.instance.budget
        figures = (
            (fixed(plan.ofv, output), share(plan.ofv, output), fixed(plan.cost, cost), amount(plan.x.sum()))
            if plan
            else "----"
        )
        rows.append([f"{signs[budget]} {ratio}".strip(), fixed(budget, cost), *figures, _proof(point)])
    head, rule, *lines = table(
        ["Budget ratio", "Budget", "Output", "Kept", "Cost", "Open", "Plan"], rows, left=0
    ).splitlines()
    shown = [f"{head}  Closes", f"{rule}  ------"]
    for line, point in zip(lines, points, strict=True):
        closed = one_line(listed(_moves(point.plan), MOST_NAMED) or "nothing") if point.plan else "-"
        first, *rest = textwrap.wrap(closed, NAMES_WIDTH, break_long_words=False, break_on_hyphens=False)
        shown += [f"{line}  {first}", *(" " * (len(rule) + 2) + more for more in rest)]
    ends = [
        f"{sign} The {mark} is {enough(point.instance.budget, instance)}."
        for sign, (mark, point) in zip("*+", marks(found).items(), strict=True)
    ]
    ends += [] if found.keeps_everything else over_capacity(instance)
    today = [f"{instance.name} makes {goods(output, instance)} today, for {money(cost, instance)}."]
    today += [*saving.model(instance), *([f"Rules: {rules}"] if (rules := describe_rules(instance)) else [])]
    today += [f"Closing costs: each is {saving.counting(instance)}."] * ("closing_cost" in instance.features)
    return "\n".join([*map(one_line, today), "", *shown, "", *map(one_line, ends), *caution(instance)])


def _ratios(points: list[Result]) -> list[str]:
    """Rounded up, so that each can be used as it is printed, and with the decimals that tell them apart."""
    for decimals in range(3, 10):
        ratios = [
            "-"
            if (ratio := point.instance.budget_ratio) is None
            else f"{math.ceil(ratio * 10**decimals - 1e-6) / 10**decimals:.{decimals}f}"
            for point in points
        ]
        if len(set(ratios)) == len(ratios):
            break
    return ratios


def _proof(point: Result) -> str:
    if point.status == "feasible" and point.plan and point.bound:
        return (
            f"within {percent(1 - point.plan.ofv / point.bound)}" if point.bound > point.plan.ofv else "cost unproven"
        )
    return "best as read" if point.status == "optimal" and point.instance.reading.questions else STATUSES[point.status]
