"""Numbers as people write them: 1,200.50, 1.200,50 €, 95%. A whole table settles what one cell leaves open."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from frp.files.sheets.cells import Cell, Unsaved
from frp.problem.errors import InputError, shown
from frp.problem.numbers import FloatArray, number

CURRENCY = r"(?:[A-Z]{0,2}\$|[£¥€₩₹₽₺₪฿₫₱₴\\円元]|EUR|USD|JPY|GBP|CHF|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN|kr\.?|zł|Kč)"
SIGNS = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "\\": "¥", "円": "¥"}
WRITTEN = re.compile(
    rf"([-+(]?) ?({CURRENCY})? ?([-+(]?)([0-9.,' ]*[0-9][.,]?)([eE][-+]?[0-9]{{1,4}})?\)? ?({CURRENCY}|%)?\)?"
)
PLAIN_ROW = re.compile(r"[0-9.,eE\-\t]*")
LONGEST = 400


class Reading(NamedTuple):
    values: dict[str, float]
    """For each decimal mark that the text could have."""
    unit: str
    """A currency, % or nothing."""


@lru_cache(maxsize=100_000)
def reading(text: str) -> Reading:
    text = unicodedata.normalize("NFKC", text[:LONGEST]).translate({0x2212: "-", 0x2019: "'"})
    found = WRITTEN.fullmatch(text) if len(text) < LONGEST else None
    if not found or (found[2] and found[6]) or (found[1] and found[3]) or text.count("(") != text.count(")"):
        return Reading({}, "")
    sign, unit = "-" * ((found[1] or found[3]) in ("-", "(")), found[2] or found[6] or ""
    exponent, values = int((found[5] or "e0")[1:]) - 2 * (unit == "%"), {}
    for mark, others in ((".", "[,' ]"), (",", "[.' ]")):
        grouped = rf"[1-9]\d{{0,2}}(?P<gap>{others})(?:\d{{2,3}}(?P=gap))*\d{{3}}"
        if parts := re.fullmatch(rf"(?P<whole>\d*|{grouped})(?:[{mark}](?P<part>\d*))?", found[4].strip()):
            values[mark] = float(f"{sign}0{re.sub(others, '', parts['whole'])}.{parts['part'] or 0}e{exponent}")
    return Reading(values, SIGNS.get(unit, unit))


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(reading(cell).values))


class Notation:
    """One table's way of writing numbers. Read the rates and `learn` every amount, and then read the amounts."""

    def __init__(self, delimiter: str | None) -> None:
        self._delimiter = delimiter
        self._marks: set[str] = set()
        self._currency: tuple[str, str] | None = None

    def learn(self, cell: Cell) -> None:
        if isinstance(cell, str) and len(values := reading(cell).values) == 1:
            self._marks |= values.keys()

    def amount(self, cell: Cell, place: str, most: float) -> float:
        values, unit = self._reading(cell, place)
        if unit == "%":
            raise InputError(f"{place}: {shown(cell)} is a percentage, but this column takes amounts.")
        if unit:
            self._currency = self._currency or (unit, place)
            if unit != self._currency[0]:
                raise InputError(f"{place}: this is in {unit}, but {self._currency[1]} is in {self._currency[0]}.")
        if len(set(values.values())) == 1:
            return number(next(iter(values.values())), place, most=most)
        is_english = unit in ("$", "£", "¥") or (self._delimiter == "," and "." in str(cell))
        marks = self._marks or ({"."} if is_english else set())
        if len(marks) != 1:
            low, high = (f"{value:.10g}" for value in sorted(values.values()))
            why = "the table has both decimal points and decimal commas" if marks else "no other cell settles it"
            raise InputError(
                f"{place}: {shown(cell)} is ambiguous: it could be {high} or {low}, and {why}. "
                f"Write {high} or {low}{'0' * ('.' in low[-4:-3])}."
            )
        return number(values[next(iter(marks))], place, most=most)

    def rates(self, cells: Sequence[Cell], place: Callable[[int], str]) -> FloatArray:
        """A row is only read cell by cell when it has more than plain numbers."""
        with suppress(TypeError, ValueError):
            is_numeric = set(map(type, cells)) == {float}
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
        if cell == "":
            raise InputError(f"{place}: the rate is blank. Write 0 if nothing survives this move, or 1 if all does.")
        values, unit = self._reading(cell, place)
        rate = min(values.values())  # no rate has thousands
        if unit not in ("", "%") or not 0 <= rate <= 1:
            raise InputError(f"{place}: {shown(cell)} is not a rate from 0 to 1, such as 0.9 or 90%.")
        self.learn(cell)
        return rate

    @staticmethod
    def _reading(cell: Cell, place: str) -> Reading:
        if isinstance(cell, Unsaved):
            raise InputError(f"{place}: this formula has no stored value. Open the file in a spreadsheet, and save it.")
        found = reading(cell) if isinstance(cell, str) else Reading({".": cell}, "")
        if not found.values:
            raise InputError(f"{place}: {f'{shown(cell)} is not a number' if cell else 'the value is missing'}.")
        return found
