"""What each cut costs, as a table."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from frp.contract.result import Result
from frp.files.sheets.cells import Values
from frp.files.sheets.plan_table import unit_columns
from frp.planning.frontier import Frontier
from frp.problem.errors import listed
from frp.problem.plan import Plan
from frp.problem.saving import saving_of
from frp.report.document import Table
from frp.report.planning import saving
from frp.report.planning.figures import enough, goods, headed, money, share
from frp.report.planning.plan import caution, notice_sheets, over_capacity
from frp.report.planning.rules import describe_rules
from frp.report.planning.tables import decision
from frp.report.text import amount, fixed, gap_at_most, one_line, table

BUDGET_SHARE = "Budget (% of today's cost)"
SHEETS = {"Frontier": f"{BUDGET_SHARE}|budget_ratio", "Decisions": "Budget", "Notices": "Notice", "Reading": "As read"}
"""Of its workbook, with their first cells, now and in earlier releases."""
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


def sheets_of(found: Frontier, *, for_people: bool) -> dict[str, Values]:
    """A workbook is for people. A CSV has the fields of the JSON, and every budget."""
    instance = found.top.instance
    if for_people:
        return {"Frontier": _for_people(found), "Decisions": _decisions(found)} | notice_sheets(instance)
    rows = [
        row
        | {"assignment": " ".join(map(str, row["assignment"] or [])), "closes": ", ".join(row["closes"] or [])}
        | unit_columns(instance)
        for row in records(found)
    ]
    return {"Frontier": [list(rows[0]), *(list(row.values()) for row in rows)]}


def _for_people(found: Frontier) -> Values:
    instance = found.top.instance
    (cost_unit, output_unit, _), today = instance.origin, float(instance.output.sum())
    header = [BUDGET_SHARE, *(headed(name, cost_unit) for name in ("Budget", "Cost", "Saving"))]
    rows: list[Sequence[str | float | None]] = [
        [*header, headed("Output kept", output_unit), "Output kept (%)", "Open", "Plan", "Note", "Closes"]
    ]
    for point in found.shown:
        ratio, plan = point.instance.budget_ratio, point.plan
        figures: list[float | None] = [None] * 5
        if plan:
            kept = round(100 * plan.ofv / today, 2) if today else None
            figures = [*map(_rounded, (plan.cost, saving_of(plan).total, plan.ofv)), kept, int(plan.x.sum())]
        note = "; ".join(f"the {mark}" for mark, marked in marks(found).items() if marked is point)
        closes = (", ".join(_moves(plan)) or "nothing") if plan else None
        rows.append(
            [
                ratio and round(100 * ratio, 2),
                _rounded(point.instance.budget),
                *figures,
                _proof(point),
                note or None,
                closes,
            ]
        )
    return rows


def _rounded(value: float) -> float:
    return float(f"{value:.10g}")


def _decisions(found: Frontier) -> Values:
    plans, names = [point.plan for point in found.shown if point.plan], found.top.instance.names

    return [
        ["Budget", *(plan.instance.budget for plan in plans)],
        ["Budget ratio", *(plan.instance.budget_ratio for plan in plans)],
        *([name, *(decision(plan, i) for plan in plans)] for i, name in enumerate(names)),
    ]


def frontier_table(found: Frontier) -> Table:
    """For a page."""
    header, *rows = ([cell if isinstance(cell, str) else amount(cell, 4) for cell in row] for row in _for_people(found))
    order = (0, 9, 7, 3, 4, 5)
    return Table([header[k] for k in order], [[row[k] for k in order] for row in rows], left=3)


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
        return f"within {gap_at_most(point.plan.ofv, point.bound)}" if point.bound > point.plan.ofv else "cost unproven"
    return "best as read" if point.status == "optimal" and point.instance.reading.questions else STATUSES[point.status]
