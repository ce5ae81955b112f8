"""How a file was understood, and the questions that are open about it. No result depends on these."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from frp.problem.errors import InputError

BLANK = re.compile(r"^(HEADING)=|(?:^|=|1/|\()(NUMBER|FIELD|UNIT)\b[^=]*$")
FLAGS = {"columns": "column", "units": "unit", "cells": "cell"}
"""The options whose name is not their keyword's."""


class Answer(NamedTuple):
    when: str
    """What it asserts, such as "If it is no facility"."""
    keywords: dict[str, Any]
    """For `frp.read`, beside those that were given."""

    @property
    def is_complete(self) -> bool:
        """Or else a word in capitals stands for something that only the user knows."""
        return not any(map(BLANK.search, self.options))

    @property
    def options(self) -> list[str]:
        """The same, for a command."""
        words = []
        for keyword, value in self.keywords.items():
            flag = "--" + FLAGS.get(keyword, keyword).replace("_", "-")
            pairs = [f"{left}={right}" for left, right in value.items()] if isinstance(value, dict) else None
            for each in pairs or (value if isinstance(value, list) else [value]):
                words += (
                    [flag]
                    if each is True
                    else [flag, f"{Decimal(repr(each)):f}".removesuffix(".0") if type(each) is float else str(each)]
                )
        return words

    def __str__(self) -> str:
        return f"{self.when}, add: {' '.join(map(_for_a_shell, self.options))}"


def _for_a_shell(word: str) -> str:
    """In double quotes, which every shell has, unless something would be expanded in them."""
    return shlex.quote(word) if re.search(r'[$`"\\!]|^[\w.-]+$', word, re.ASCII) else f'"{word}"'


def in_full(value: float, unit: str = "") -> str:
    """A figure for a message, with no exponent if it is of a size that a firm has."""
    return f"{value:{',.0f' if 1e4 < value < 1e18 else ',.5g'}} {unit}".strip()


class Question(InputError):
    """Something about a file that could change the plan. It is raised if it `stops` the reading."""

    def __init__(self, text: str, *answers: Answer, subject: str = "", stops: bool = True) -> None:
        """`subject` is what `--confirm` calls it, where the reading may be right as it is."""
        super().__init__(text)
        self.answers, self.subject, self.stops = list(answers), subject, stops

    @property
    def text(self) -> str:
        return str(self.args[0])

    def __str__(self) -> str:
        return "\n  ".join([self.text, *map(str, self.answers)])

    def to_dict(self) -> dict[str, Any]:
        answers = [a._asdict() | {"options": a.options, "is_complete": a.is_complete} for a in self.answers]
        return {"text": self.text, "stops": self.stops, "answers": answers}


class Source(NamedTuple):
    """Where a field, or a part of it, was read."""

    field: str
    cells: str
    heading: str = ""
    conversion: str = ""


@dataclass(frozen=True)
class Reading:
    """A file as it was understood. It lacks what the reader hadn't come to, if a question stopped it."""

    file: str = ""
    sources: Sequence[Source] = ()
    left_out: Sequence[str] = ()
    """Rows, columns and sheets."""
    remarks: Sequence[str] = ()
    """What else there is to say, which can't change the plan."""
    questions: Sequence[Question] = ()
    facilities: Sequence[Mapping[str, Any]] = ()
    """The name and the four numbers of each."""
    cost_unit: str = ""
    output_unit: str = ""
    budget: float | None = None
    groups: Mapping[str, Mapping[str, Sequence[str]]] = field(default_factory=dict)
    """For each column of text, such as Country: its values, and the facilities that have each."""

    @property
    def totals(self) -> dict[str, float | None]:
        """Today's figures, which a controller knows by heart."""
        fixed, output, capacity = (sum(f[key] for f in self.facilities) for key in ("fixed_cost", "output", "capacity"))
        cost = fixed + sum(f["variable_cost"] * f["output"] for f in self.facilities)
        shares = {"fixed_share": fixed / cost if cost else None, "load": output / capacity if capacity else None}
        return {"cost": cost, "fixed_cost": fixed, "output": output, "capacity": capacity} | shares

    @property
    def stop(self) -> Question | None:
        """The first question that must be answered before there is a plan."""
        return next((question for question in self.questions if question.stops), None)

    @property
    def all_remarks(self) -> list[str]:
        """With what was left out."""
        return [*self.remarks, *(f"left out: {what}." for what in self.left_out)]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "file": self.file,
            "questions": [question.to_dict() for question in self.questions],
            "totals": self.totals if self.facilities else None,
            "cost_unit": self.cost_unit or None,
            "output_unit": self.output_unit or None,
            "budget": self.budget,
            "sources": [source._asdict() for source in self.sources],
            "left_out": [*self.left_out],
            "remarks": [*self.remarks],
            "facilities": [*self.facilities],
        }
