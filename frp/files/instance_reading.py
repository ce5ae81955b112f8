"""One reading of an instance's file, under the user's answers. Each answer that a question offers is tried first."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from frp.files import answers_file, instance_json, options
from frp.files.raw.notices import Notices
from frp.files.raw.structured import parse_json
from frp.files.sheets.answers import KEYWORDS, Answers, checked, together
from frp.files.sheets.columns import likeness_with
from frp.files.sheets.file import pages_or_json
from frp.files.sheets.headings import BUDGETS
from frp.files.sheets.instance_reader import Found, instance_in
from frp.problem.errors import InputError, located
from frp.problem.instance import COLUMNS, Instance, additions, with_reading
from frp.problem.reading import Answer, Question, Reading, in_full

LIKELY_RATIO, LIKELY_BUDGET = 3, 10
"""Times today's cost."""
TRIED_UP_TO = 200
"""With more facilities than this, trying each answer would take too long."""


class Outcome(NamedTuple):
    reading: Reading
    instance: Instance | None = None
    """None if a question stopped the reading halfway. Without a budget it has 0, and without rates 1."""
    has_rates: bool = False
    headings: Sequence[str] = ()
    columns: Sequence[str] = ()
    """Those that an answer can name."""

    @property
    def questions(self) -> list[Question]:
        """For a plan, which needs rates too."""
        if self.has_rates or self.reading.stop or not self.instance:
            return [*self.reading.questions]
        rate = Answer("To give every move one rate, such as 0.9", {"transfer": "NUMBER"})
        by_distance = Answer("To lose a share for each 100 km, such as 1%", {"loss_per_100km": "NUMBER"})
        text = f'{self.reading.file}: "transfer" is missing: the share of its output that survives each move.'
        return [Question(text, *[by_distance] * (self.instance.distance is not None), rate), *self.reading.questions]

    def ready(self) -> Instance:
        """With its reading. Raises the first question that stops it."""
        for question in (question for question in self.questions if question.stops):
            raise question
        assert self.instance
        return with_reading(self.instance, self.reading)


def outcome_of(path: Path, keywords: Mapping[str, Any], name: Path | None = None) -> Outcome:
    """`keywords` are those of `frp.read`. Messages call the file `name`, if it is a copy."""
    others = {key: keywords.get(key) for key in (*BUDGETS, *options.MODEL, *options.RULES)}
    given = checked({key: value for key, value in keywords.items() if key not in (*others, "save_answers")})
    reader = _Reader(path, given, name or path)
    saved = None if path.suffix.lower() == ".json" else answers_file.saved_for(path, reader.source)
    answered, names = answers_file.under(given, saved.keywords if saved else {})
    found = reader.attempt(answered | others, answers := Answers(**answered, saved=names))
    for question in found.reading.questions if len(found.reading.facilities) <= TRIED_UP_TO else ():
        question.answers = reader.that_lead_on(question, found, answered | others, names)
    remarks = [f"the answers in {saved.path.name} are used."] if saved else []
    if keywords.get("save_answers") and found.headings and not found.reading.stop:
        answers_file.save(answers_file.beside(path), answered, answers.in_full, found.headings)
        remarks = [f"the answers are saved in {answers_file.beside(path).name}."]
    remarks += [*found.reading.remarks, *reader.on_the_text.said[-1:]]
    return found._replace(reading=replace(found.reading, remarks=remarks))


class _Reader:
    def __init__(self, path: Path, given: Mapping[str, Any], name: Path) -> None:
        self._path, self._given, self.on_the_text = name, given, Notices()
        likeness = likeness_with(given.get("columns", {}))
        self.source = cache(lambda encoding: pages_or_json(path, likeness, self.on_the_text, encoding))

    def that_lead_on(
        self, question: Question, before: Outcome, keywords: Mapping[str, Any], saved: frozenset[str]
    ) -> list[Answer]:
        """Its answers, each with the cost that it leads to. Those that only alter it count if none ends it."""
        found, partial = list[Answer](), list[Answer]()
        for answer in question.answers:
            both = together(keywords, answer.keywords)
            try:
                answers = Answers(**{key: both[key] for key in KEYWORDS if key in both}, saved=saved)
                after = self.attempt(both, answers).reading if answer.is_complete else Reading()
            except InputError:  # about another cell, unless all had been read before
                found += [answer] if question.stops else []
                continue
            cost, old = (in_full(reading.totals["cost"] or 0, reading.cost_unit) for reading in (after, before.reading))
            if after.facilities and not after.stop and cost != old:
                answer = answer._replace(when=f"{answer.when} (today then costs {cost})")
            again = [
                other.text
                for other in after.questions
                if other.text == question.text or other.subject == question.subject != ""
            ]
            if question.text not in again:
                (partial if again else found).append(answer)
        return found if any("confirm" not in answer.keywords for answer in found) else partial + found

    def attempt(self, keywords: Mapping[str, Any], answers: Answers) -> Outcome:
        say, outcome = Notices(confirmed=answers.confirm), Outcome(Reading())
        make_less = any(map(keywords.get, options.MODEL))
        answers = replace(answers, make_less=make_less, groups=options.groups_in(keywords))
        try:
            if isinstance(source := self.source(answers.encoding), str):
                if answers.cells:
                    raise InputError("--cell: JSON has no cells. Edit the file.")
                found = Found(arguments := instance_json.arguments(parse_json(source)), "transfer" in arguments)
            else:
                with np.errstate(all="ignore"):  # the doubts work with whatever numbers there are
                    found = instance_in(source, answers, say)
            outcome = self._built(found, keywords, answers, say)
        except Question as stop:
            say.questions.append(stop)
        except InputError:
            if not any(question.stops for question in say.questions):  # or else this may only follow from that
                with located(self._path):
                    raise
        for question in say.questions:
            question.args = (f"{self._path}: {question.text}",)
        reading = replace(
            outcome.reading,
            file=str(self._path),
            sources=say.sources,
            left_out=say.left_out,
            remarks=say.said,
            questions=sorted(say.questions, key=lambda question: not question.stops),
        )
        return outcome._replace(reading=reading, columns=say.columns)

    def _built(self, found: Found, keywords: Mapping[str, Any], answers: Answers, say: Notices) -> Outcome:
        arguments, transfer = found.arguments, answers.transfer
        has_own = {"transfer": found.has_every_rate, "loss_per_100km": "transfer" in arguments}
        has_own |= dict.fromkeys(("freight", "freight_per_km"), "freight" in arguments)
        for key in (key for key, is_there in has_own.items() if is_there):
            if key in self._given:
                what = "freight" if "freight" in key else "transfer rates"
                raise InputError(f"it has {what} of its own, so leave out --{key.replace('_', '-')}.")
            answers = replace(answers, **{key: None})  # type: ignore[arg-type]
        if arguments.keys() >= set(BUDGETS):
            raise InputError("give budget or budget_ratio, not both.")
        has_rates = answers.gives_rates or "transfer" in arguments or len(arguments["names"]) == 1
        if transfer is not None and "transfer" not in arguments and found.headings:
            say.source("transfer", "--transfer", conversion=f"{transfer:g} for every move")
        stated = ({key: where.get(key) for key in BUDGETS} for where in (keywords, arguments))
        budget = next((own for own in stated if any(value is not None for value in own.values())), None)
        given: dict[str, Any] = {"name": self._path.stem, "transfer": 1 if transfer is None else transfer}
        given |= arguments | (budget or {"budget": 0})
        given |= {key: keywords[key] for key in options.MODEL if keywords.get(key)}
        instance = options.with_figures(Instance(**given), answers, found.cost_unit, found.price, say)
        instance = options.applied(with_reading(instance, Reading(groups=found.groups)), keywords)
        if budget:
            _doubt_the_budget(instance, budget["budget_ratio"], say, is_a_table=bool(found.headings))
        columns = {key: getattr(instance, key) for key in COLUMNS}
        columns |= {key: value for key, value in additions(instance).items() if key in instance_json.OF_A_FACILITY}
        cells = ([None if math.isnan(x) else x for x in column.tolist()] for column in columns.values())
        rows = zip(instance.names, *cells, strict=True)
        reading = Reading(
            facilities=[dict(zip(("name", *columns), row, strict=True)) for row in rows],
            groups=found.groups,
            cost_unit=found.cost_unit,
            output_unit=found.output_unit,
            budget=instance.budget if budget else None,
        )
        return Outcome(reading, instance, has_rates, found.headings)


def _doubt_the_budget(instance: Instance, ratio: float | None, say: Notices, *, is_a_table: bool) -> None:
    budget, today = instance.budget, instance.current_cost
    if ratio and ratio > LIKELY_RATIO:
        answer = Answer(f"For {ratio:g}%", {"budget_ratio": ratio / 100})
        say.ask("budget", f"a budget ratio of {ratio:g} is {100 * ratio:,.10g}% of today's cost.", answer)
    elif is_a_table and 0 < LIKELY_BUDGET * today < budget:
        scales = {name: budget / scale for name, scale in (("thousands", 1e3), ("millions", 1e6))}
        answers = [Answer(f"In {name}", {"budget": x}) for name, x in scales.items() if LIKELY_BUDGET * x > today]
        text = f"the budget, {in_full(budget)}, is {budget / today:,.0f} times today's cost of {in_full(today)}."
        say.ask("budget", f"{text} Is it in the table's unit?", *answers)
