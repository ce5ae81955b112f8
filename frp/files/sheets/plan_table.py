"""A plan as one table, layout 1: a row for each facility. `name`, `decision` and `made_at` are read back."""

import re
from collections.abc import Sequence

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.cells import Page, Values, as_code, folded
from frp.files.sheets.facility_rows import TOTAL
from frp.files.sheets.headings import meaning_of
from frp.files.sheets.records import Layout, NamedRow, records_in
from frp.files.sheets.table import Table
from frp.problem.errors import InputError, shown
from frp.problem.instance import Instance
from frp.problem.plan import Plan

SHEETS = {"Plan": "name", "Summary": "Instance", "Reading": "As read", "Notices": "Notice"}
"""Of a plan's workbook, with their first cells."""
FIGURES = ("output", "lost_in_move", "received", "over_capacity", "production", "capacity", "cost")
DECISIONS = {True: "(keep|stays?|remains?)(open)?|open|kept", False: "close[sd]?|shut|move[sd]?"}


def _other_name(heading: str) -> str | None:
    if re.fullmatch("moves?to|target|destination", folded(heading)):
        return "made_at"
    return "name" if (meaning := meaning_of(heading)) and meaning.field == "name" and meaning.rank <= 2 else None


LAYOUT = Layout(
    ("name", "made_at"), ("decision",), unread=(*FIGURES, "output_unit", "cost_unit"), other_names=_other_name
)


def is_a_result(table: Table) -> bool:
    """A plan, or what `frontier` or `gap` has saved."""
    headings = set(map(folded, table.header.cells))
    return "madeat" in headings or {"status", "ofv"} <= headings


def unit_columns(instance: Instance) -> dict[str, str]:
    """They come last, so that the other headings are the same for every firm."""
    units = {"output_unit": instance.origin.output_unit, "cost_unit": instance.origin.cost_unit}
    return units if any(units.values()) else {}


def rows_of(plan: Plan) -> Values:
    instance, is_open = plan.instance, plan.x == 1
    cost = is_open * instance.fixed_cost + instance.variable_cost * plan.production
    figures = (
        instance.output,
        plan.lost_in_move,
        plan.received,
        plan.over_capacity,
        plan.production,
        instance.capacity,
        cost,
    )
    numbers, units = [[float(f"{x:.15g}") for x in row] for row in np.column_stack(figures)], unit_columns(instance)
    return [
        ["name", "decision", "made_at", *FIGURES, *units],
        *(
            [name, "keep" if is_open[i] else "close", instance.names[plan.assignment[i]], *numbers[i], *units.values()]
            for i, name in enumerate(instance.names)
        ),
    ]


def assignment_in(pages: Sequence[Page], instance: Instance, say: Notices) -> list[int]:
    numbers = {as_code(name): i for i, name in enumerate(instance.names) if name.isdigit()}  # 10 for 0010
    numbers |= {name.strip(): i for i, name in enumerate(instance.names)}

    def is_a_total(record: NamedRow) -> bool:
        return record.text("name") not in numbers and bool(TOTAL.fullmatch(folded(record.text("name"))))

    targets: dict[int, int] = {}
    for record in records_in(pages, LAYOUT, say, SHEETS, is_a_total):
        for column in LAYOUT.required:
            if record.text(column) not in numbers:
                raise InputError(
                    f"{_place(record, column)}: the instance has no facility {shown(record.text(column))}."
                )
        if (i := numbers[record.text("name")]) in targets:
            raise InputError(f"{record.row.place}: {shown(record.text('name'))} has a row already.")
        targets[i] = numbers[record.text("made_at")]
        _check_decision(record, stays_open=targets[i] == i)
    for i, name in enumerate(instance.names):
        if i not in targets:
            raise InputError(f"there is no row for {shown(name)}.")
    return [targets[i] for i in range(instance.n)]


def _check_decision(record: NamedRow, *, stays_open: bool) -> None:
    name, decision, target = (shown(record.text(column)) for column in ("name", "decision", "made_at"))
    word = folded(record.text("decision"))
    if word and not re.fullmatch(DECISIONS[stays_open], word):
        if not re.fullmatch(DECISIONS[not stays_open], word):
            raise InputError(f"{_place(record, 'decision')}: the decision {decision} is neither keep nor close.")
        advice = "name the facility that takes its work" if stays_open else "write its own name"
        raise InputError(
            f"{_place(record, 'decision')}: the decision for {name} is {decision}, but its made_at is {target}. "
            f"They disagree: change the decision back, or {advice} under made_at."
        )


def _place(record: NamedRow, column: str) -> str:
    return f"{record.row.place}, cell {record.row.reference(record.columns[column])}"
