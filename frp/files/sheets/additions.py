"""The columns of the fuller model: closing costs, extra capacity, coordinates, groups, and those of layout 3."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.amounts import Amounts
from frp.files.sheets.answers import Answers
from frp.files.sheets.cells import as_text, folded
from frp.files.sheets.columns import IGNORED, Frame
from frp.files.sheets.conversion import factor_beside
from frp.files.sheets.fields import columns_of
from frp.files.sheets.headings import IN_WORDS, PLACES
from frp.files.sheets.notation import Notation
from frp.files.sheets.places import coordinates_in
from frp.files.sheets.rule_columns import is_yes
from frp.files.sheets.stated_units import groups_of, units_of_columns
from frp.files.sheets.table import span
from frp.problem.errors import InputError, listed
from frp.problem.instance import MORE_COLUMNS
from frp.problem.numbers import FloatArray
from frp.problem.reading import Answer, Question

LIKE = {"closing_cost": "fixed_cost", "extra_capacity": "capacity", "extra_cost": "variable_cost"}
SWITCHES = {"make_less": "make_less", "split_work": "split"}
"""Of layout 3, with what they stand for. A heading "split" could be a plant in Croatia."""
COUNT = re.compile(r"(?is)open[ _]?count[:\uff1a][ _]?(.*?)[ _]?[(\uff08](\d{1,4})[ _]to[ _](\d{1,4})[)\uff09]")


def find_additions(frame: Frame, answers: Answers) -> None:
    for name in (*MORE_COLUMNS, *PLACES):
        found = columns_of(frame, [name])
        if found and (
            frame.columns[found[0]].is_chosen
            or name != "extra_cost"
            or "extra_capacity" in frame.fields
            or frame.key(*found) == name
        ):
            frame.fields[name] = found if frame.columns[found[0]].is_chosen else found[:1]
    for k in frame.spare():
        text = frame.columns[k].parts[0]
        settings = [name for name in (*SWITCHES, "spread_over") if folded(name) == folded(text)]
        if own := settings or ["open_counts"] * bool(COUNT.fullmatch(text)):
            frame.fields.setdefault(own[0], []).append(k)
        elif {*map(folded, answers.groups)} & {folded(frame.columns[k].heading), *map(folded, frame.cells(k))}:
            frame.fields.setdefault("group", []).append(k)


def groups_of_facilities(frame: Frame) -> dict[str, dict[str, list[str]]]:
    """For each column of text that is not otherwise read. Values that differ only in case or spacing are one."""
    found: dict[str, dict[str, list[str]]] = {}
    for k in [*frame.fields.get("group", ()), *(k for k in frame.spare()[:20] if not frame.is_numeric(k))]:
        spelling = {folded(cell): as_text(cell) for cell in frame.cells(k)[::-1]}
        for name, cell in zip(frame.names, frame.cells(k), strict=True):
            if cell != "":
                found.setdefault(frame.columns[k].heading, {}).setdefault(spelling[folded(cell)], []).append(name)
    return found


def additions_in(frame: Frame, amounts: Amounts, notation: Notation, answers: Answers, say: Notices) -> dict[str, Any]:
    """For `Instance`."""
    found = _settings(frame, notation, say)
    for name in (name for name in MORE_COLUMNS if name in frame.fields):
        if name == "extra_cost" and "extra_capacity" in frame.fields and "extra_capacity" not in found:
            continue
        with _or_asked_about(frame, name, say):
            values = np.sum([_values(frame, k, amounts, notation, answers, say) for k in frame.fields[name]], 0)
            if name == "extra_capacity" and values.any() and not (answers.make_less or {*found} & {*SWITCHES.values()}):
                text = f"{frame.called(*frame.fields[name])} needs --make-less, since extra capacity may go unused."
                raise Question(text, Answer("To use it", {"make_less": True}))
            found[name] = values
    if "extra_cost" in frame.fields and "extra_cost" not in found:
        found.pop("extra_capacity", None)
    if "extra_capacity" in found and frame.key(*frame.fields["extra_capacity"]) != "extra_capacity":
        _doubt_the_price(frame, found.get("extra_cost"), amounts, say)
    return found | coordinates_in(frame, answers, say)


def _doubt_the_price(frame: Frame, price: FloatArray | None, amounts: Amounts, say: Notices) -> None:
    if price is None:
        naming = Answer("To name the column of its price", {"columns": {"HEADING": "extra_cost"}})
        say.ask("extra cost", "extra capacity has no price, so a unit of it costs no more than any other.", naming)
    elif price.any() and (price >= amounts.values["variable_cost"])[price > 0].all():
        text = f"{frame.called(*frame.fields['extra_cost'])} is added to the cost of a unit, but may include it."
        say.ask("extra cost", f"{text} If it does, enter only the difference.")


@contextmanager
def _or_asked_about(frame: Frame, name: str, say: Notices) -> Iterator[None]:
    """A column that only seems to be one of these, and can't be read, is not used. A negative amount is refused."""
    columns = frame.fields[name]
    is_meant = frame.columns[columns[0]].is_chosen or frame.key(*columns) == name
    ignoring = frame.answer("If it doesn't matter", IGNORED, *columns)
    try:
        yield
    except InputError as error:
        stops = is_meant or any((frame.numbers(k) < 0).any() for k in columns)
        text = error.args[0] + f" So {IN_WORDS[name]} is not used." * (not stops)
        say.ask("", text, *getattr(error, "answers", ()), ignoring, stops=stops)


def _values(frame: Frame, k: int, amounts: Amounts, notation: Notation, answers: Answers, say: Notices) -> list[float]:
    """A blank or a dash is 0."""
    cells = {i: cell for i, cell in enumerate(frame.cells(k)) if cell not in ("", "-", "–", "—")}
    notation.learn(cells.values())
    written = {i: Fraction(repr(notation.amount(cell, frame.place(i, k)))) for i, cell in cells.items()}
    field, steps = frame.columns[k].field, []
    like = amounts.usual.get(LIKE[field]) or (amounts.usual.get("output") if field == "extra_capacity" else None)
    for group in groups_of(frame, k, written, units_of_columns(frame, [k], (), say)[0][k], answers.units):
        if (factor := factor_beside(group, like, amounts.conversion)) != 1:
            written |= {i: written[i] * factor for i in group.rows}
            steps.append(f"multiplied by {float(factor):,.10g}")
    steps += ["added to the cost of a unit"] * (field == "extra_cost") + ["a blank is 0"] * (
        len(cells) < len(frame.rows)
    )
    say.source(field, span(frame.rows, k, k), frame.columns[k].heading, "; ".join(steps))
    if field == "closing_cost" and (
        blank := [name for name, c in zip(frame.names, frame.cells(k), strict=True) if c == ""]
    ):
        say(f"closing costs nothing for {listed(blank)}, where {frame.called(k)} is blank.")
    return [float(written.get(i, 0)) for i in range(len(frame.rows))]


def _settings(frame: Frame, notation: Notation, say: Notices) -> dict[str, Any]:
    found: dict[str, Any] = {}
    fields = (*SWITCHES, "spread_over", "open_counts", "group")
    for name, k in [(field, k) for field in fields for k in frame.fields.get(field, ())]:
        say.source(name, span(frame.rows, k, k), frame.columns[k].heading)
        cells = {i: cell for i, cell in enumerate(frame.cells(k)) if cell != ""}
        if name in SWITCHES and any(is_yes(cell, frame.place(i, k)) for i, cell in cells.items()):
            found[SWITCHES[name]] = True
        elif name == "spread_over" and cells:
            found[name] = notation.ratio(cells[min(cells)], frame.place(min(cells), k))
        elif count := COUNT.fullmatch(frame.columns[k].parts[0]):
            if not (members := [frame.names[i] for i, cell in cells.items() if is_yes(cell, frame.place(i, k))]):
                raise InputError(f"{frame.called(k)} has no facility. Write yes for each one in the group.")
            limits = {"at_least": int(count[2]), "at_most": int(count[3])}
            found.setdefault(name, []).append({"name": count[1], "facilities": members, **limits})
    return found
