"""A plan as one table, with a row for each facility. `name`, `decision` and `made_at` are read back.

Layout 2 is for a plan with amounts. It adds `sent`, and a row for each further target.
"""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.cells import Page, Values, as_code, folded
from frp.files.sheets.facility_rows import TOTAL
from frp.files.sheets.headings import meaning_of
from frp.files.sheets.records import Layout, NamedRow, records_in
from frp.files.sheets.table import Table
from frp.problem.errors import InputError, located, shown
from frp.problem.instance import Instance
from frp.problem.plan import Plan, targets
from frp.problem.saving import cost_at

SHEETS = {"Plan": "name", "Summary": "Instance", "Reading": "As read", "Notices": "Notice"}
"""Of a plan's workbook, with their first cells."""
FIGURES = ("output", "lost_in_move", "received", "over_capacity", "production", "capacity", "cost")
OF_AMOUNTS = ("given_up", "extra")
DECISIONS = {True: "(keep|stays?|remains?)(open)?|open|kept", False: "close[sd]?|shut|move[sd]?"}


def _other_name(heading: str) -> str | None:
    if re.fullmatch("moves?to|target|destination", folded(heading)):
        return "made_at"
    return "name" if (meaning := meaning_of(heading)) and meaning.field == "name" and meaning.rank <= 2 else None


LAYOUT = Layout(
    ("name", "made_at"),
    ("decision", "sent"),
    unread=(*FIGURES, *OF_AMOUNTS, "output_unit", "cost_unit"),
    other_names=_other_name,
)


def is_a_result(table: Table) -> bool:
    """A plan, or what `frontier` or `gap` has saved."""
    headings = set(map(folded, table.header.cells))
    return "madeat" in headings or {"status", "ofv"} <= headings or {"outputkept(%)", "closes"} <= headings


def unit_columns(instance: Instance) -> dict[str, str]:
    """They come last, so that the other headings are the same for every firm."""
    units = {"output_unit": instance.origin.output_unit, "cost_unit": instance.origin.cost_unit}
    return units if any(units.values()) else {}


def rows_of(plan: Plan) -> Values:
    """A facility's figures stand in its first row."""
    instance, has_amounts, units = plan.instance, plan.instance.make_less, unit_columns(plan.instance)
    figures = [
        instance.output,
        plan.lost_in_move,
        plan.received,
        plan.over_capacity,
        plan.production,
        instance.capacity,
    ]
    figures += [cost_at(plan), *[plan.given_up, plan.extra] * has_amounts]
    rows: list[list[str | float | None]] = [
        ["name", "decision", "made_at", *["sent"] * has_amounts, *FIGURES, *OF_AMOUNTS * has_amounts, *units]
    ]
    for i, name in enumerate(instance.names):
        for k, j in enumerate(targets(plan, i) or [plan.assignment[i]]):
            sent = [_short(plan.sent[i, j], True)] if has_amounts else []
            own = (None if k else _short(column[i], has_amounts) for column in figures)
            rows.append([name, "keep" if i == j else "close", instance.names[j], *sent, *own, *units.values()])
    return rows


def _short(value: float, has_amounts: bool) -> float:
    return float(f"{value:.{12 if has_amounts else 15}g}")


def plan_in(pages: Sequence[Page], instance: Instance, say: Notices) -> dict[str, Any]:
    """As a plan's JSON has it. A blank `sent` stands for the rest of the facility's output."""
    numbers = {as_code(name): i for i, name in enumerate(instance.names) if name.isdigit()}  # 10 for 0010
    numbers |= {name.strip(): i for i, name in enumerate(instance.names)}

    def is_a_total(record: NamedRow) -> bool:
        return record.text("name") not in numbers and bool(TOTAL.fullmatch(folded(record.text("name"))))

    moves: dict[int, dict[int, float | None]] = {}
    has_amounts = False
    for record in records_in(pages, LAYOUT, say, SHEETS, is_a_total):
        for column in LAYOUT.required:
            if record.text(column) not in numbers:
                raise InputError(
                    f"{_place(record, column)}: the instance has no facility {shown(record.text(column))}."
                )
        i, j, has_amounts = numbers[record.text("name")], numbers[record.text("made_at")], "sent" in record.columns
        if (own := moves.setdefault(i, {})) and (j in own or not has_amounts):
            raise InputError(
                f"{record.row.place}: {shown(record.text('name'))} has {'such ' * has_amounts}a row already."
            )
        with located(_place(record, "sent") if has_amounts else None):
            if (amount := record.number("sent")) is None and None in own.values():
                raise InputError("only one of a facility's amounts may be blank, to stand for the rest of its output.")
        own[j] = amount
        _check_decision(record, stays_open=j == i)
    sent, assignment = np.zeros((instance.n, instance.n) if has_amounts else 0), []
    for i, name in enumerate(instance.names):
        if i not in moves:
            raise InputError(f"there is no row for {shown(name)}.")
        rest = max(instance.output[i] - sum(filter(None, moves[i].values())), 0.0)
        amounts = {j: rest if amount is None else amount for j, amount in moves[i].items()}
        assignment.append(max(amounts, key=amounts.__getitem__))
        if has_amounts:
            sent[i, [*amounts]] = [*amounts.values()]
    return {"assignment": assignment, "sent": sent if has_amounts else None}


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
