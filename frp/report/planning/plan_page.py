"""A plan as one page that can be mailed and printed, or as a notebook shows it. Importing this imports Matplotlib."""

from collections.abc import Sequence

import numpy as np

from frp.contract.result import Result
from frp.planning.why import Reason
from frp.problem.numbers import same
from frp.problem.plan import Plan
from frp.report.document import Block, Picture, Section, as_html, as_html_part
from frp.report.planning import plan as words
from frp.report.planning import saving
from frp.report.planning.alternatives import runners_up_table
from frp.report.planning.figures import goods, share
from frp.report.planning.plan_picture import plan_picture
from frp.report.planning.reading import in_short
from frp.report.planning.tables import tables
from frp.report.planning.why import method, reasons_table
from frp.report.text import counted, joined


def plan_page(result: Result, reasons: Sequence[Reason], runners_up: Sequence[Result] = ()) -> str:
    plan, instance = result.plan, result.instance
    assert plan
    blocks: list[Block] = [Section(words.title(plan).removesuffix("."), level=1), *opening(result), picture(result)]
    blocks += [Section("The saving"), saving.table(plan), *saving.notes(plan)]
    if runners_up:
        blocks += [Section("The next best sets of closures"), runners_up_table(result, runners_up)]
    blocks.append(Section("The reasons"))
    if reasons:
        blocks += [method(result), reasons_table(reasons)]
    if left := instance.n - len(reasons):
        blocks.append(f"There was no time for {counted(left, 'facility', 'facilities')}. frp why gives any reason.")
    blocks += [Section("The plan in detail"), *details(plan)]
    if read := in_short(instance.reading):
        blocks += [Section("The data as it was read"), *read]
    return as_html([*blocks, words.how_it_was_found(result)])


def in_a_notebook(result: Result) -> str:
    blocks: list[Block]
    if plan := result.plan:
        blocks = [words.title(plan), *opening(result), *saving.notes(plan), picture(result), *details(plan)]
    else:
        blocks = [words.no_plan(result), *words.caution(result.instance)]
    return as_html_part([*blocks, *in_short(result.instance.reading), words.how_it_was_found(result)])


def opening(result: Result) -> list[str]:
    """The decision, the saving and what is given up. Then the other figures, and how sure they are."""
    plan, instance = result.plan, result.instance
    assert plan
    closed, today = [instance.names[i] for i in np.flatnonzero(1 - plan.x)], float(instance.output.sum())
    lost = (
        "no output"
        if same(plan.ofv, today)
        else f"{goods(today - plan.ofv, instance, 4)} of output ({share(today - plan.ofv, today)})"
    )
    first = [f"Close {joined(closed)}." if closed else "Close nothing.", saving.headline(plan), f"Given up: {lost}"]
    figures = (line for line in words.headlines(plan, words.share_to_keep(result)) if line not in first)
    return [*first, *words.caution(instance), *figures, words.what_is_proven(result)]


def picture(result: Result) -> Picture:
    assert result.plan
    drawn = plan_picture(result.plan, is_optimal=words.is_settled(result), kind="png", has_title=False)
    return Picture("", "The facilities that close, and where their work goes", drawn)


def details(plan: Plan) -> list[Block]:
    units = {"output": plan.instance.origin.output_unit, "cost": plan.instance.origin.cost_unit}
    stated = " ".join(f"Unit of {what}: {unit}." for what, unit in units.items() if unit)
    return [stated, *tables(plan)] if stated else [*tables(plan)]
