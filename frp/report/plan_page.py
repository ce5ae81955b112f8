"""A plan as one page that can be mailed and printed. Importing this imports Matplotlib."""

from collections.abc import Sequence

import numpy as np

from frp.contract.result import Result
from frp.planning.cheapest import Goal
from frp.planning.why import Reason
from frp.report import plan as words
from frp.report.document import Block, Picture, Section, as_html
from frp.report.plan_picture import plan_picture
from frp.report.text import counted, joined
from frp.report.why import METHOD, reasons_table


def plan_page(result: Result, goal: Goal | None, reasons: Sequence[Reason]) -> str:
    plan, instance = result.plan, result.instance
    assert plan
    closed, origin = [instance.names[i] for i in np.flatnonzero(1 - plan.x)], instance._origin
    picture = plan_picture(plan, is_optimal=result.status == "optimal", kind="png", has_title=False)
    units = [
        f"{what}: {unit}."
        for what, unit in (("Unit of output", origin.output_unit), ("Unit of cost", origin.cost_unit))
        if unit
    ]
    notices: list[Block] = [Section("Notices"), *origin.notices] if origin.notices else []
    blocks: list[Block] = [
        Section(words.title(plan).removesuffix("."), level=1),
        f"Close {joined(closed)}." if closed else "Close nothing.",
        *words.headlines(plan, goal),
        " ".join([words.what_is_proven(result, goal), *words.caution(instance)]),
        Picture("", "The facilities that close, and where their work goes", picture),
        *notices,
        Section("The decision"),
        *([" ".join(units)] if units else []),
        *words.tables(plan),
        Section("The reasons"),
    ]
    if reasons:
        blocks += [METHOD, reasons_table(reasons)]
    if left := instance.n - len(reasons):
        blocks.append(f"There was no time for {counted(left, 'facility', 'facilities')}. frp why gives any reason.")
    return as_html([*blocks, words.how_it_was_found(result)])
