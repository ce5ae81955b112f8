"""Questions that the numbers raise once they are read, whatever the language of the headings.

Every answer that could apply is offered. The caller tries each, and drops those that leave the question open.
"""

from collections.abc import Mapping

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.amounts import Amounts
from frp.files.sheets.columns import Frame
from frp.files.sheets.conversion import Stated
from frp.files.sheets.headings import IN_WORDS
from frp.files.sheets.plausibility import is_in_step, out_of_scale
from frp.files.sheets.units import spelled
from frp.problem.errors import listed
from frp.problem.numbers import FloatArray
from frp.problem.reading import Answer, in_full

LEAST_SHARE = 0.005
"""Of today's cost, for each of its two parts. A scale that was missed leaves a fifth of it as 0.025%."""
LEAST_LOAD = 0.2
"""A quarter's output beside a year's capacity is below this, unless the firm is four fifths full."""
GAPS = {"fixed_cost": 20, "variable_cost": 4, "output": 20, "capacity": 20}
MOST_ROWS = 20


def doubt_the_numbers(frame: Frame, amounts: Amounts, say: Notices) -> None:
    values, names = {name: np.array(amounts.values[name]) for name in GAPS}, frame.names
    for i in np.flatnonzero((values["output"] == 0) & (values["capacity"] == 0))[:MOST_ROWS].tolist():
        subject = f"{names[i]}: no output"
        keeping = Answer("If its cost goes on whatever closes", {"keep": [names[i]], "confirm": [subject]})
        text = f"{frame.places([i])} makes nothing and can make nothing, so closing it would look like a saving."
        say.ask(subject, text, frame.leaving_out([i]), keeping)
    odd = {name: out_of_scale(values[name], gap) for name, gap in GAPS.items()}
    is_of_another_size = odd["fixed_cost"] & odd["capacity"] & ~odd["variable_cost"]
    is_just_small = is_of_another_size & (values["capacity"] < np.median(values["capacity"]))
    for i in np.flatnonzero(np.any([*odd.values()], axis=0) & ~is_just_small)[:MOST_ROWS].tolist():
        signs = (
            f"{IN_WORDS[name]} is {in_full(values[name][i])} beside a median of {in_full(np.median(values[name]))}"
            for name in GAPS
            if odd[name][i]
        )
        text = f"{frame.places([i])} is far out of scale: {listed(signs)}. If it is in another unit, correct its cells."
        say.ask(f"{names[i]}: scale", text, *([frame.leaving_out([i])] if is_of_another_size[i] else []))
    if not any(question.subject.endswith(": scale") for question in say.questions):
        _doubt_the_costs(amounts, values, say)
        _doubt_the_load(names, amounts, values["output"], values["capacity"], say)


def _scaled(scale: float, *groups: Stated) -> Answer:
    units = {group: group.unit._replace(scale=max(round(group.unit.scale * scale), 1)) for group in groups}
    when = listed(f"{group.quote} is in {spelled(unit)}" for group, unit in units.items())
    return Answer(f"If {when}", {"columns": {g.key: f"{g.field} ({spelled(unit)})" for g, unit in units.items()}})


def _doubt_the_costs(amounts: Amounts, values: Mapping[str, FloatArray], say: Notices) -> None:
    fixed, variable = float(values["fixed_cost"].sum()), float(values["variable_cost"] @ values["output"])
    lump, each, *goods = amounts.stated.values()
    is_a_total = each.field == "variable_cost" and is_in_step(values["variable_cost"], values["output"])
    is_lopsided = 0 < min(fixed, variable) < LEAST_SHARE * (fixed + variable)
    per_output = 1 / np.where(values["output"] > 0, values["output"], np.inf)
    is_for_each = each.field == "total_variable_cost" and is_in_step(values["variable_cost"], per_output)
    if not (is_a_total or is_lopsided or is_for_each):
        return
    signs = [f"{each.quote} rises in step with the output, as a total would"] if is_a_total else []
    signs += [f"{each.quote} doesn't rise with the output, as a total would"] if is_for_each else []
    if is_lopsided:
        share = min(fixed, variable) / (fixed + variable)
        signs.append(f"the {'fixed' if fixed < variable else 'variable'} cost is only {100 * share:.2g}% of it")
    if is_a_total or (fixed < variable and not is_for_each):
        total = each.answer("a total for the period", each.unit._replace(per="", per_scale=1), "total_variable_cost")
        answers = [_scaled(0, each), _scaled(1e3, lump), _scaled(1e6, lump)]
        answers.append(lump.answer("for each unit made", each.unit, "unit_fixed_cost"))
        answers.insert(0 if is_a_total else len(answers), total)
    else:
        answers = [
            each.answer("for each unit made", each.unit, "variable_cost"),
            _scaled(1e3, *goods),
            _scaled(0, lump),
        ]
    text = (
        f"today's cost comes to {in_full(fixed + variable, amounts.conversion.cost_unit)}, and {', and '.join(signs)}."
    )
    say.ask("costs", text, *answers, stops=is_a_total and is_lopsided and each.key != "variable_cost")


def _doubt_the_load(names: list[str], amounts: Amounts, output: FloatArray, capacity: FloatArray, say: Notices) -> None:
    over = [name for name, is_over in zip(names, output > capacity, strict=True) if is_over]
    is_overfull = len(over) > max(len(names) / 2, 1) and output.sum() > 1.05 * capacity.sum()
    made, room = (amounts.stated.get(name) for name in ("output", "capacity"))
    is_ours = made and room and (made.key, room.key) == ("output", "capacity")  # the paper's firms are that empty
    if is_overfull or 0 < output.sum() < (LEAST_SHARE if is_ours else LEAST_LOAD) * capacity.sum():
        answers = []
        if made and room and (made.field, room.field) == ("output", "capacity"):
            short, long = (room, made) if is_overfull else (made, room)
            year = {short.key: f"{short.field} ({spelled(short.unit._replace(period='month'))})"}
            answers = [
                _scaled(1e3, short),
                Answer(f"If only {short.quote} is for a month", {"columns": year, "units": {"month": "1/12 year"}}),
                room.answer("what is spare", room.unit, "spare_capacity"),
                Answer("If the two are swapped", {"columns": {short.key: long.field, long.key: short.field}}),
                short.answer('in another unit or period, such as "t/day"'),
            ]
        text = f"the firm makes {in_full(output.sum())} with a capacity of {in_full(capacity.sum())}."
        say.ask("load", f"{text} Are the two in one unit, and for one period?", *answers)
    elif over:
        say(f"over capacity today: {listed(over)}.")
