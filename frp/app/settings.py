"""The page's form, and the keywords of `frp.read` and the command that it stands for. The server keeps none of it."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from functools import reduce
from typing import Any, NamedTuple

from frp.files import options
from frp.files.sheets.answers import KEYWORDS, together
from frp.files.sheets.headings import BUDGETS
from frp.problem.errors import InputError, shown
from frp.problem.reading import Answer
from frp.running.programs import shell


class Field(NamedTuple):
    label: str
    is_percent: bool = False


AIMS = {
    "budget_ratio": Field("Budget, % of today", is_percent=True),
    "keep_output": Field("Output to keep, %", is_percent=True),
    "budget": Field("Budget, as an amount"),
}
FIGURES = {
    "transfer": Field("Survives any move, %", is_percent=True),
    "loss_per_100km": Field("Lost for each 100 km, %", is_percent=True),
    "freight_per_km": Field("Freight for a unit and a km"),
    "freight": Field("Freight for a unit, on any move"),
    "longest_move": Field("Longest move, km"),
    "years": Field("Years to spread closing costs"),
}
FIELDS = AIMS | FIGURES
MODELS = {"": "whole, to one plant", "make_less": "to one plant, and may be cut", "split": "to several plants"}
COUNTS = {"close_at_most": "close at most", "keep_at_least": "keep at least", "keep_at_most": "keep at most"}
TAKEN = {*KEYWORDS, *BUDGETS, *options.MODEL, *options.RULES}
"""None of them names a file or a solver."""
BLANKS = re.compile(r"\b(NUMBER|HEADING|FIELD|UNIT)\b")
START = {"aim": "budget_ratio", "budget_ratio": "90", "keep_output": "95"}
OF_THE_EXAMPLE = {
    "budget_ratio": "92",
    "model": "split",
    "loss_per_100km": "0.5",
    "freight_per_km": "0.06",
    "years": "5",
}


@dataclass
class Settings:
    values: dict[str, str] = field(default_factory=START.copy)
    """Of the controls, as they were typed."""
    choices: list[Answer] = field(default_factory=list)
    """Answers, corrections and rules, each of which can be taken back."""
    decisions: list[dict[str, Any]] = field(default_factory=list)

    @classmethod
    def of(cls, values: Mapping[str, str], choices: Iterable[str], decisions: Iterable[str]) -> "Settings":
        return cls(dict(values), [*map(answer_in, choices)], [answer_in(text).keywords for text in decisions if text])

    def choose(self, answer: Answer) -> None:
        """What has a control of its own goes there."""
        rest = {}
        for key, value in answer.keywords.items():
            if key in FIELDS:
                self.values[key] = (
                    f"{(_number(str(value), key) * (100 if FIELDS[key].is_percent else 1)).normalize():f}"
                )
                self.values |= {"aim": key} if key in AIMS else {}
            elif key in MODELS:
                self.values["model"] = key
            else:
                rest[key] = value
        self.choices += [Answer(answer.when, rest)] if rest else []

    @property
    def answers(self) -> dict[str, Any]:
        """Those about the table alone."""
        return {key: value for key, value in self._chosen().items() if key in KEYWORDS}

    @property
    def keywords(self) -> dict[str, Any]:
        """With the aim, which may be `keep_output`."""
        aim, model = self.values.get("aim", ""), self.values.get("model")
        if aim not in AIMS or not self.values.get(aim):
            raise InputError("Give a budget, or a share of the output to keep.")
        found = {key: self._figure(key) for key in (aim, *FIGURES) if self.values.get(key)}
        return found | ({model: True} if model in options.MODEL else {}) | self._chosen()

    def command(self, file: str) -> str:
        return shell.join(["frp", "solve", re.sub("^-", "./-", file), *Answer("", self.keywords).options])

    def _chosen(self) -> dict[str, Any]:
        found: dict[str, Any] = reduce(together, [*(choice.keywords for choice in self.choices), *self.decisions], {})
        counts = ([choice.keywords.get(key, {}) for choice in self.choices] for key in COUNTS)
        merged = ({group: count for own in each for group, count in own.items()} for each in counts)
        return found | {key: own for key, own in zip(COUNTS, merged, strict=True) if own}

    def _figure(self, key: str) -> float:
        label, is_percent = FIELDS[key]
        value = _number(self.values[key], label)
        if value < 0 or (is_percent and key != "budget_ratio" and value > 100):
            raise InputError(f"{label}: {value} is {'negative' if value < 0 else 'over 100'}.")
        return float(value / 100 if is_percent else value)


def answer_in(text: str) -> Answer:
    """As the page carries one: JSON of its sentence and its keywords."""
    try:
        when, keywords = json.loads(text)
        if isinstance(when, str) and keywords.keys() <= TAKEN:
            return Answer(when, keywords)
    except (ValueError, TypeError, AttributeError):
        pass
    raise InputError("The page sent a setting that it doesn't have. Load it again.")


def name_in(text: str) -> str:
    """A facility's name comes as JSON, since a form would change its line breaks."""
    with suppress(ValueError):
        return str(json.loads(text))
    return ""


def chosen_in(form: Mapping[str, str]) -> Answer:
    """What the pressed button adds, with the fields beside it."""
    match form.get("add"):
        case "forbid":
            source, target = (name_in(form.get(key, "")) for key in ("source", "target"))
            return Answer(f"{source} may not move to {target}", {"forbid": [f"{source}>{target}"]})
        case "count" if (rule := form.get("rule", "")) in COUNTS:
            count, group = _number(form.get("count", ""), "The number of plants"), name_in(form.get("group", ""))
            return Answer(f"{COUNTS[rule].capitalize()} {count}: {group}", {rule: {group: float(count)}})
        case "cell":
            cell, value = form.get("cell", "").strip(), form.get("value", "")
            return Answer(f"Cell {cell} is {shown(value)}", {"cells": {cell: value}})
    prefix, _, text = form.get("answer", "").partition(":")
    return _filled(
        answer_in(text), {word: form.get(f"{prefix}-{word}", "") for word in ("NUMBER", "HEADING", "FIELD", "UNIT")}
    )


def blanks_of(answer: Answer) -> list[str]:
    return [] if answer.is_complete else [*dict.fromkeys(BLANKS.findall(" ".join(answer.options)))]


def _filled(answer: Answer, given: Mapping[str, str]) -> Answer:
    """With the planner's own values in place of its words in capitals."""
    if not all(given.get(blank, "").strip() for blank in blanks_of(answer)):
        raise InputError("Fill in that answer first.")
    if answer.is_complete:
        return answer
    text = BLANKS.sub(lambda found: json.dumps(given[found[0]].strip())[1:-1], json.dumps(answer.keywords))
    return Answer(f"{answer.when}: {', '.join(given[blank] for blank in blanks_of(answer))}", json.loads(text))


def _number(text: str, label: str) -> Decimal:
    try:
        value = Decimal(text.strip().removesuffix("%")).scaleb(-2 * text.strip().endswith("%"))
        if value.is_finite() and abs(value.adjusted()) < 300:
            return value
    except InvalidOperation:
        pass
    raise InputError(f"{label}: {shown(text)} is not a number.")
