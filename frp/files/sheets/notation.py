"""Numbers as people write them: 1,200.50, 1.200,50 €, 95%, 3 kt. A whole table settles what one cell leaves open."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from frp.files.sheets.cells import Cell, Styled, Unsaved, folded, word_set
from frp.files.sheets.units import Unit, unit_in
from frp.problem.errors import InputError, shown
from frp.problem.numbers import FloatArray, number
from frp.problem.reading import Answer, Question

WRITTEN = re.compile(
    r"(?P<sign>[-+(]?) ?(?P<before>[^\d\s()+.,'-]{1,4}\.??)? ?(?P<late_sign>[-+(]?)"
    r"(?P<digits>[0-9.,' ]*[0-9][.,]?)(?P<exponent>[eE][-+]?[0-9]{1,4})?\)? ?(?P<after>[^\d()][^()]{0,20})?\)?"
)
DASH = re.compile(r"([^\d-]{1,4}) ?-{1,2}|-{1,2} ?([^\d-]{1,4})")
PLAIN_ROW = re.compile(r"[0-9.,eE\-\t]*")
LONGEST = 400
FORBIDDEN = word_set(
    "x × ✗ ✘ no n false never forbidden notallowed prohibited banned blocked impossible notpossible 不可"
)


class Reading(NamedTuple):
    values: dict[str, float]
    """For each decimal mark that the text could have."""
    unit: str


@lru_cache(maxsize=100_000)
def reading(text: str) -> Reading:
    text = unicodedata.normalize("NFKC", text[:LONGEST]).translate({0x2212: "-", 0x2013: "-", 0x2014: "-", 0x2019: "'"})
    if (dash := DASH.fullmatch(text)) and unit_in(sign := dash[1] or dash[2]).currency:  # an accountant's zero
        return Reading({".": 0.0, ",": 0.0}, sign.strip())
    text = re.sub(r"^(\d[\d.,]*)-$", r"-\1", text)  # as SAP writes a minus
    found = WRITTEN.fullmatch(text) if len(text) < LONGEST else None
    if not found or (found["sign"] and found["late_sign"]) or text.count("(") != text.count(")"):
        return Reading({}, "")
    unit = " ".join(filter(None, [found["before"], found["after"]]))
    if unit not in ("", "%") and (unit_in(unit).unknown or unit_in(unit) == Unit()):
        return Reading({}, "")
    sign = "-" * ((found["sign"] or found["late_sign"]) in ("-", "("))
    exponent, values = int((found["exponent"] or "e0")[1:]) - 2 * (unit == "%"), {}
    for mark, others in ((".", "[,' ]"), (",", "[.' ]")):
        grouped = rf"[1-9]\d{{0,2}}(?P<gap>{others})(?:\d{{2,3}}(?P=gap))*\d{{3}}"
        if parts := re.fullmatch(rf"(?P<whole>\d*|{grouped})(?:[{mark}](?P<part>\d*))?", found["digits"].strip()):
            values[mark] = float(f"{sign}0{re.sub(others, '', parts['whole'])}.{parts['part'] or 0}e{exponent}")
    return Reading(values, unit)


def reading_of(cell: Cell) -> Reading:
    if isinstance(cell, float):
        return Reading({".": float(cell)}, cell.style.unit if isinstance(cell, Styled) else "")
    return reading(cell) if isinstance(cell, str) else Reading({}, "")


def is_number(cell: Cell) -> bool:
    return bool(reading_of(cell).values)


def is_share(cell: Cell) -> bool:
    """It is written or shown with a percent sign, so its value is not the number that one sees."""
    return cell.style.is_share if isinstance(cell, Styled) else reading_of(cell).unit == "%"


def rough(cells: Iterable[Cell]) -> FloatArray:
    """Before the notation is settled, and NaN for what is no number. A thousand is likelier than three decimals."""
    readings = [reading_of(cell).values for cell in cells]
    marks = "".join({mark for values in readings if len(values) == 1 for mark in values})
    return np.clip([values.get(marks, max(values.values(), default=np.nan)) for values in readings], -1e100, 1e100)


class Notation:
    """One table's way of writing numbers. Read the rates and `learn` every amount, and then read the amounts."""

    def __init__(self, delimiter: str | None, mark: str | None = None) -> None:
        self._delimiter, self._stated = delimiter, mark
        self._marks: set[str] = set()

    def learn(self, cells: Iterable[Cell]) -> None:
        for cell in cells:
            if isinstance(cell, str) and len(values := reading(cell).values) == 1:
                self._marks |= values.keys()

    def amount(self, cell: Cell, place: str, least: float = 0.0) -> float:
        """In the cell's own unit."""
        values, unit = _number_in(cell, place)
        if unit == "%":
            raise InputError(f"{place}: {shown(cell)} is a percentage, but this column takes amounts.")
        if len(set(values.values())) == 1:
            return number(next(iter(values.values())), place, least=least)
        is_english = unit_in(unit).currency in ("$", "£", "¥", "USD", "GBP", "JPY")
        is_point = is_english or (self._delimiter == "," and "." in str(cell))
        marks = self._stated or "".join(self._marks) or "." * is_point
        if len(marks) != 1:
            why = "the table has both decimal points and decimal commas" if marks else "no other cell settles it"
            raise ambiguous(cell, place, why)
        return number(values[marks], place, least=least)

    def ratio(self, cell: Cell, place: str) -> float:
        return number(min(_number_in(cell, place).values.values()), place)  # no ratio has thousands

    def rates(self, cells: Sequence[Cell], place: Callable[[int], str]) -> FloatArray:
        """From 0 to 100, and NaN for a forbidden move. A row of plain numbers is not read cell by cell."""
        with suppress(TypeError, ValueError):
            is_numeric = set(map(type, cells)) <= {float, Styled}
            text = "" if is_numeric else "\t".join(cells)  # type: ignore[arg-type]
            if PLAIN_ROW.fullmatch(text):
                rates = np.array(cells if is_numeric else text.replace(",", ".").split("\t"), float)
                if len(rates) == len(cells) and rates.min() >= 0 and rates.max() <= 1:
                    self._marks |= {mark for mark in ".," if mark in text}
                    return rates
        known: dict[Cell, float] = {}
        for k, cell in enumerate(cells):
            if cell not in known:
                known[cell] = self._rate(cell, place(k))
        return np.array([known[cell] for cell in cells])

    def _rate(self, cell: Cell, place: str) -> float:
        advice = "Write 0 if nothing survives this move, 1 if all does, or x if it is forbidden."
        if cell == "":
            raise InputError(f"{place}: the rate is blank. {advice}")
        if isinstance(cell, str) and not is_number(cell):
            if folded(cell) in FORBIDDEN:
                return np.nan
            raise InputError(f"{place}: {shown(cell)} is not a number. {advice}")
        values, unit = _number_in(cell, place)
        rate = min(values.values())  # no rate has thousands
        if unit not in ("", "%") or not 0 <= rate <= (1 if is_share(cell) else 100):
            raise InputError(f"{place}: {shown(cell)} is not a rate from 0 to 1, such as 0.9 or 90%.")
        self.learn([cell])
        return rate


def ambiguous(cell: Cell, place: str, why: str, *, stops: bool = True) -> Question:
    values = sorted(reading_of(cell).values.items(), key=lambda pair: -abs(pair[1]))
    return Question(
        f"{place}: {shown(cell)} is ambiguous: it could be {values[0][1]:.10g} or {values[1][1]:.10g}, and {why}.",
        *(Answer(f"If it is {value:.10g}", {"decimal": mark}) for mark, value in values),
        stops=stops,
    )


def never_calculated(place: str) -> InputError:
    return InputError(
        f"{place}: this formula has no stored value, since it was never calculated. "
        "Open the file in a spreadsheet, recalculate, and save it."
    )


def _number_in(cell: Cell, place: str) -> Reading:
    if isinstance(cell, Unsaved):
        raise never_calculated(place)
    if not (found := reading_of(cell)).values:
        raise InputError(f"{place}: {f'{shown(cell)} is not a number' if cell else 'the value is missing'}.")
    return found
