"""The four numbers of each facility: as they are written, then in units that agree, then added up and derived."""

import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.answers import Answers
from frp.files.sheets.cells import Row, as_text
from frp.files.sheets.columns import Frame
from frp.files.sheets.conversion import Conversion, Stated, conversion
from frp.files.sheets.headings import COSTS, GOODS, WAYS
from frp.files.sheets.notation import Notation, ambiguous, is_share, reading_of
from frp.files.sheets.stated_units import groups_of, units_of_columns
from frp.files.sheets.table import span
from frp.problem.arrays import MAX_VALUE
from frp.problem.errors import InputError, listed
from frp.problem.numbers import number

DERIVED: dict[tuple[str, str], tuple[str, Callable[[Fraction, Fraction], Fraction], str]] = {
    ("variable_cost", "total_variable_cost"): ("output", lambda x, output: x / output, "divided by the output"),
    ("fixed_cost", "unit_fixed_cost"): ("output", lambda x, output: x * output, "times the output"),
    ("capacity", "spare_capacity"): ("output", lambda x, output: output + x, "plus the output"),
    ("capacity", "utilisation"): ("output", lambda x, output: output / x, "dividing the output"),
    ("output", "spare_capacity"): ("capacity", lambda x, capacity: capacity - x, "taken from the capacity"),
    ("output", "utilisation"): ("capacity", lambda x, capacity: capacity * x, "times the capacity"),
}
"""For an amount and the field that it is had from: the other amount that this needs, and how, in code and in words."""


class Amounts(NamedTuple):
    values: dict[str, list[float]]
    """The instance's four numbers, and its budget if the table has one."""
    stated: dict[str, Stated]
    """The unit of each of the four, but for one that is had from a utilisation."""
    unused_titles: list[Row]
    conversion: Conversion
    usual: dict[str, Stated]
    """The unit of most of each column that is read as it stands, and not derived."""


def amounts_in(frame: Frame, titles: Sequence[Row], notation: Notation, answers: Answers, say: Notices) -> Amounts:
    columns = {k: name for name in (*WAYS, "budget") for k in frame.fields.get(name, ())}
    for k in columns:
        notation.learn(frame.cells(k))
    written = {k: _written(frame, k, name, notation, say) for k, name in columns.items()}
    if not answers.decimal:
        _doubt_the_decimals(frame, written, say)
    units, unused = units_of_columns(
        frame, [k for k in columns if frame.columns[k].field != "utilisation"], titles, say
    )
    groups = {k: groups_of(frame, k, written[k], units[k], answers.units) for k in units}
    output, capacity = (sum(sum(written[k].values()) for k in frame.fields[name]) for name in ("output", "capacity"))
    found = conversion([group for k in groups for group in groups[k]], capacity / (output or 1), say)
    exact = {k: {i: Fraction(repr(x)) for i, x in written[k].items()} for k in columns}  # 0.26 kt is just 260 t
    for k, name in columns.items():
        steps = []
        for group in groups.get(k, ()):
            if (factor := found.factors[group]) != 1:
                exact[k] |= {i: exact[k][i] * factor for i in group.rows}
                change = f"{'multiplied' if factor > 1 else 'divided'} by {float(max(factor, 1 / factor)):,.10g}"
                steps.append(f"{group.quote} {change}" if groups[k][1:] else change)
        steps += DERIVED.get((name, frame.columns[k].field), ())[2:]
        if steps:
            say(f"{name} is {frame.called(k)}, {listed(steps)}.")
        steps += ["added"] if k != frame.fields[name][0] else []
        say.source(name, span([frame.rows[i] for i in exact[k]], k, k), frame.columns[k].heading, "; ".join(steps))
    if {*found.factors.values()} != {1}:
        say(f"costs and --budget are {_in(found.cost_unit)}, and output is {_in(found.output_unit)}.")
    values = {name: [_amount(frame, name, exact, i) for i in range(len(frame.rows))] for name in WAYS}
    for k in frame.fields["budget"]:
        values["budget"] = [*map(float, exact[k].values())]
    firsts = {name: frame.fields[name] for name in WAYS if frame.fields[name][0] in groups}
    stated = {name: groups[parts[0]][0]._replace(key=frame.key(*parts)) for name, parts in firsts.items()}
    own = {name: parts[0] for name, parts in firsts.items() if frame.columns[parts[0]].field == name}
    usual = {name: max(groups[k], key=lambda group: (group.factor == 1, len(group.rows))) for name, k in own.items()}
    return Amounts(values, stated, unused, found, usual)


def _in(unit: str) -> str:
    return unit if unit.startswith("per ") else f"in {unit}" if unit else "unscaled"


def _written(frame: Frame, k: int, name: str, notation: Notation, say: Notices) -> dict[int, float]:
    """By row. Costs that are all below zero are so because accounts show costs that way."""
    field, cells, parts = frame.columns[k].field, dict(enumerate(frame.cells(k))), frame.fields[name]
    if field == "budget":
        return next({i: notation.amount(cell, frame.place(i, k))} for i, cell in cells.items() if cell != "")
    if field == "utilisation":
        shift = -2 if np.nanmax([*frame.numbers(k), 0]) > 2 and not any(map(is_share, cells.values())) else 0
        return {i: round(notation.ratio(cell, frame.place(i, k)) * 10.0**shift, 15) for i, cell in cells.items()}
    if dashes := [i for i in cells if (field in COSTS or parts[1:]) and cells[i] in ("-", "–", "—")]:
        say(f"the dash in {listed(frame.rows[i].reference(k) for i in dashes)} is read as 0.")
    if blanks := [i for i in cells if cells[i] == "" and any(frame.rows[i].at(part) != "" for part in parts)]:
        say.ask(
            f"{frame.key(k)}: blanks", f"{frame.place(blanks[0], k)}: this part of a sum is blank, and counts as 0."
        )
    sums = np.nansum([frame.numbers(part) for part in parts], axis=0)
    if is_negated := field in COSTS and sums.max() <= 0 > sums.min():
        say(f"{frame.called(k)} shows costs as negative, so the sign is dropped.")
    least = -MAX_VALUE if is_negated or parts[1:] or field == "spare_capacity" else 0.0
    cells |= dict.fromkeys([*dashes, *blanks], 0.0)
    return {i: notation.amount(cell, frame.place(i, k), least) * (-1 if is_negated else 1) for i, cell in cells.items()}


def _amount(frame: Frame, name: str, exact: Mapping[int, Mapping[int, Fraction]], i: int) -> float:
    def part(k: int) -> Fraction:
        if not (derived := DERIVED.get((name, frame.columns[k].field))):
            return exact[k][i]
        other, derive, _ = derived
        return derive(exact[k][i], Fraction(repr(_amount(frame, other, exact, i))))

    place = frame.place(i, frame.fields[name][0])
    try:
        return number(float(min(sum(map(part, frame.fields[name])), 1e300)), place, most=MAX_VALUE)
    except ZeroDivisionError:
        raise InputError(f"{place}: {name} can't be had from this, since the facility makes nothing.") from None


def _doubt_the_decimals(frame: Frame, written: Mapping[int, Mapping[int, float]], say: Notices) -> None:
    """1.000 beside 800 is a thousand, whatever the decimal mark of the other cells."""
    texts = {k: {i: as_text(frame.rows[i].at(k)) for i in written[k]} for k in written}
    whole = {k: [x for i, x in written[k].items() if not re.search("[.,]", texts[k][i])] for k in written}
    for k, values in written.items():
        readings = {i: {*map(abs, reading_of(frame.rows[i].at(k)).values.values())} for i in values}
        doubtful = [i for i, own in readings.items() if len(own) > 1 and abs(values[i]) < max(own)]
        if not doubtful or any(len(own) == 1 and not min(own).is_integer() for own in readings.values()):
            continue
        padded = [i for i in doubtful if re.search(r"0\D*$", texts[k][i])]
        like = [j for j in written if j == k or {frame.columns[j].field, frame.columns[k].field} <= {*GOODS}]
        i, beside = (padded or doubtful)[0], max((x for j in like for x in whole[j]), default=0)
        if (is_small := beside >= 20 * values[i]) or (padded and any(whole.values())):
            why = f"the other cells' decimal mark makes it {values[i]:g}" + f", beside {beside:g}" * is_small
            say.questions.append(
                ambiguous(frame.rows[i].at(k), frame.place(i, k), why, stops=is_small and bool(padded))
            )
            return
