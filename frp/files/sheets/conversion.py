"""Bringing columns to units that agree. What is certain is converted, and what is not is asked about."""

import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from frp.files.raw.notices import Notices
from frp.files.sheets.cells import quoted
from frp.files.sheets.headings import FOR_EACH_UNIT, GOODS, IN_WORDS, MONEY
from frp.files.sheets.units import PART_OF_A_YEAR, SIZES, Unit, are_alike, label, spelled
from frp.problem.errors import listed
from frp.problem.reading import Answer, Question

ALIKE = 30
"""Capacity and output that differ by more than this factor are not written at one scale."""


class Stated(NamedTuple):
    """Those cells of a column that have one unit."""

    field: str
    unit: Unit
    quote: str
    """Where the table says so."""
    key: str
    """Its column, for an answer."""
    rows: tuple[int, ...] = ()
    factor: Fraction = Fraction(1)
    """What `--unit` multiplies them by."""

    def answer(self, what: str, unit: Unit | None = None, field: str = "") -> Answer:
        target = f"{field or self.field} ({spelled(unit) if unit else 'UNIT'})"
        return Answer(f"If {quoted(self.key)} is {what}", {"columns": {self.key: target}})


class Conversion(NamedTuple):
    factors: dict[Stated, Fraction]
    cost_unit: str
    output_unit: str
    money: Unit
    goods: Unit
    """The same two."""


def conversion(groups: Sequence[Stated], room: float, say: Notices) -> Conversion:
    """`room` is total capacity over total output, as they are written."""
    for group in groups:
        _check_sense(group)
    money, goods, prices = ([g for g in groups if g.field in fields] for fields in (MONEY, GOODS, FOR_EACH_UNIT))
    currency = _name_of(money, [group.unit.currency for group in money])
    per = [group for group in prices if group.unit.per not in ("", "units")]
    measure = _name_of(
        [*goods, *(group._replace(unit=Unit()) for group in per)],
        [*(group.unit.measure or group.unit.currency for group in goods), *(group.unit.per for group in per)],
    )
    _doubt_the_unknown(groups, (currency, measure), say)
    scales = _scales_of_goods(goods, room, say)
    goods_scale = min(scales.values())
    goods_size, goods_unit = goods_scale * _size(measure), label(goods_scale, measure, of_money=False)
    factors = {group: Fraction(scales[group] * _size(group.unit.measure or measure)) / goods_size for group in goods}
    sizes, costs = {group: Fraction(group.unit.scale) for group in money}, [g for g in money if g.field != "budget"]
    for group in prices:
        unit = group.unit
        if group in per or unit.per_scale != 1 or (unit.per and measure not in SIZES):
            sizes[group] *= Fraction(goods_size) / (unit.per_scale * _size(unit.per if group in per else measure))
        elif goods_scale != 1:
            _ask_what_for(group, goods[0], measure, goods_scale, say, stops=unit.scale != costs[0].unit.scale)
        elif set(factors.values()) != {1}:
            say(f"{group.quote} is taken to be for each {goods_unit or 'unit'}.")
    money_scale = sizes[costs[0]] if len({sizes[g] for g in costs}) == 1 else min(g.unit.scale for g in costs)
    for group in money:
        is_silent = group.unit.scale == 1 and not group.unit.currency
        factors[group] = Fraction(1) if is_silent and group.field == "budget" else sizes[group] / money_scale
        if is_silent and group in costs and any(other.unit.scale != 1 for other in costs):
            say(f"{group.quote} is taken to have no scale.")
    period = _in_one_period([group for group in groups if group not in prices], factors, say)
    units = (label(money_scale, currency, of_money=True), goods_unit)
    factors = {group: factor * group.factor for group, factor in factors.items()}
    cost_unit, output_unit = (f"{unit} per {period}".strip() if period else unit for unit in units)
    results = Unit(money_scale, currency, period=period), Unit(goods_scale, measure=measure, period=period)
    return Conversion(factors, cost_unit, output_unit, *results)


def factor_beside(group: Stated, like: Stated | None, found: Conversion) -> Fraction:
    """For an amount of the fuller model, which never changes the result's units. `like` is the column of its kind.

    What it doesn't say of its unit, it has from that column.
    """
    unit, money, goods = group.unit, found.money, found.goods
    is_goods, is_a_price = group.field == "extra_capacity", group.field in ("extra_cost", "freight")
    model = like.unit if like else goods if is_goods else money
    for own, usual in ((unit.currency, money.currency), (unit.measure or unit.per, goods.measure)):
        if (
            own
            and usual
            and _kind(own) != _kind(usual)
            and not are_alike(own, usual)
            and (own, is_a_price) != ("units", True)
        ):
            answer = Answer(f"To say how many {usual} make one {own}", {"units": {own: f"NUMBER {usual}"}})
            raise Question(f"{group.quote} has {own} where the other columns have {usual}.", answer)
    is_for_each = bool(unit.per) or unit.per_scale != 1
    is_a_lump = model.per and unit.scale != model.scale and unit.currency and not is_for_each
    has_other_period = unit.period and not (is_goods and {unit.period, goods.period or "year"} <= SIZES.keys())
    unknown = {*map(_kind, unit.unknown)} - {*map(_kind, [*model.unknown, money.currency, goods.measure])}
    if unknown or has_other_period or (is_a_lump if is_a_price else is_for_each):
        kind = "an amount of goods" if is_goods else "paid for each unit" if is_a_price else "paid once"
        text = f"the unit of {group.quote} is not understood, for {IN_WORDS[group.field]}, which is {kind}."
        raise Question(text, group.answer('in a unit such as "EUR k", "kt" or "EUR/t"'))
    factor = found.factors[like] / like.factor if like else Fraction(1)
    if unit.scale != 1 or unit.currency or unit.measure:
        factor *= Fraction(unit.scale * _size(unit.measure or model.measure)) / (model.scale * _size(model.measure))
        factor = factor if is_goods or is_a_price else Fraction(unit.scale) / money.scale
    elif not (is_goods or is_a_price):
        factor = Fraction(model.scale) / money.scale
    if unit.period:
        factor *= Fraction(_size(model.period or goods.period or "year")) / _size(unit.period)
    if is_for_each and (unit.per != "units" or goods.measure not in SIZES):
        scale = unit.scale if unit.scale != 1 or unit.currency else model.scale
        each = unit.per_scale * _size(unit.per if unit.per in SIZES and goods.measure else goods.measure)
        factor = Fraction(scale * goods.scale * _size(goods.measure)) / (each * money.scale)
    return factor * group.factor


def _ask_what_for(
    price: Stated, goods: Stated, measure: str, scale: Fraction | int, say: Notices, *, stops: bool
) -> None:
    units = (price.unit._replace(per=measure or "units", per_scale=each) for each in (1, scale))
    answers = [price.answer(f"in {spelled(unit)}", unit) for unit in units]
    answers += [] if price.unit.per else [price.answer("a total for the period", price.unit, "total_variable_cost")]
    say.ask("", f"{goods.quote} has a scale, but {price.quote} doesn't say what it is paid for.", *answers, stops=stops)


def _check_sense(group: Stated) -> None:
    unit, what = group.unit, IN_WORDS.get(group.field, "the budget")
    is_for_each = unit.per_scale != 1 or unit.per in (*SIZES, "units")
    if group.field in FOR_EACH_UNIT and unit.period and not (unit.per or is_for_each):
        cause = f"is for each {unit.period}, but {what} is paid for each unit made"
    elif group.field not in FOR_EACH_UNIT and is_for_each:
        cause = f"is for each unit made, but {what} is for the whole facility"
    elif group.field in MONEY and unit.measure not in ("", "units"):
        cause = f"is in {unit.measure}, but {what} is money"
    else:
        return
    raise Question(f"{group.quote} {cause}.", group.answer('in another unit, such as "EUR k" or "EUR/t"'))


def _size(name: str) -> Fraction | int:
    return SIZES[name][1] if name in SIZES else 1


def _kind(name: str) -> str:
    return SIZES[name][0] if name in SIZES else name.removesuffix("s").removesuffix("e")


def _name_of(groups: Sequence[Stated], known: Sequence[str]) -> str:
    """The currency or the measure of columns that must agree. One word that we don't know may be such a name."""
    words = [" ".join(group.unit.unknown) for group in groups]
    names = [name or ("" if " " in w or PART_OF_A_YEAR.match(w) else w) for name, w in zip(known, words, strict=True)]
    named = [(group, name) for group, name in zip(groups, names, strict=True) if name]
    usual_first = sorted(named, key=lambda pair: (pair[1] not in known, -len(pair[0].rows)))
    for (usual, its), (odd, name) in combinations(usual_first, 2):
        if _kind(its) != _kind(name) and not are_alike(its, name):
            answer = Answer(f"To say how many {its} make one {name}", {"units": {name: f"NUMBER {its}"}})
            raise Question(f"{odd.quote} is in {name}, but {usual.quote} is in {its}.", answer)
    is_shared = {group.field for group in groups} - {"budget"} <= {group.field for group, _ in named}
    return next(filter(None, names if is_shared else known), "")


def _doubt_the_unknown(groups: Sequence[Stated], names: tuple[str, str], say: Notices) -> None:
    """A word does no harm if it is the name of the money or the goods, or if all that has a period has it."""
    timed = [{*group.unit.unknown} for group in groups if group.field not in (*FOR_EACH_UNIT, "budget")]
    harmless, doubted = {*map(_kind, [*names, *set.intersection(*timed)])}, dict[str, list[Stated]]()
    for group in groups:
        if words := " ".join(word for word in group.unit.unknown if _kind(word) not in harmless):
            doubted.setdefault(words, []).append(group)
    are_rivals = sum(found[0].field in GOODS for found in doubted.values()) > 1  # as "wet" and "dry" are
    for words, found in doubted.items():
        answer = Answer('If it means a unit such as "40 t", "1000" or "9/12 year"', {"units": {words: "NUMBER UNIT"}})
        if part := PART_OF_A_YEAR.search(words):
            count = re.search(r"\b(\d+)m\b|\b([hq])\d", words)
            months = (count[1] or {"h": "6", "q": "3"}[count[2]]) if count else "NUMBER"
            when = f"If it means {months.replace('NUMBER', 'so many')} months, and the rest of the year is like them"
            answer = Answer(when, {"units": {words: f"{months}/12 year"}})
        text = f'{listed(group.quote for group in found)}: "{words}" is not understood, so the units may not agree.'
        say.ask(words, text, answer, stops=bool(part) or are_rivals)


def _scales_of_goods(goods: Sequence[Stated], room: float, say: Notices) -> dict[Stated, Fraction | int]:
    """A column with no unit has the other's scale, unless the numbers show that it can't."""
    scales = {group: group.unit.scale for group in goods}
    for group, other in (goods, goods[::-1]) if len(goods) == 2 else ():
        if group.unit.scale == 1 and not group.unit.measure and other.unit.scale != 1:
            is_alike = 1 / ALIKE < room < ALIKE
            scales[group] = other.unit.scale if is_alike else 1
            say(f"{group.quote} is taken to have {f'the scale of {other.quote}' if is_alike else 'no scale'}.")
    return scales


def _in_one_period(groups: Sequence[Stated], factors: dict[Stated, Fraction], say: Notices) -> str:
    """The period that most columns have, or else the output's. Only a year goes without saying."""
    periods = {g: g.unit.period or g.unit.per for g in sorted(groups, key=lambda g: g.field != "output")}
    if not (stated := [group for group in periods if periods[group]]):
        return ""
    plain = [group for group in stated if group.factor == 1] or stated  # not "9 months"
    period = Counter(periods[group] for group in plain).most_common(1)[0][0]

    for group in stated:
        if _kind(periods[group]) != _kind(periods[stated[0]]):
            raise Question(
                f"{stated[0].quote} is per {periods[stated[0]]}, but {group.quote} is per {periods[group]}, "
                "and we can't tell how many of one make the other.",
                _in_years(periods[stated[0] if periods[group] in SIZES else group], "To count in years"),
            )
        factors[group] *= Fraction(_size(period)) / _size(periods[group])
    silent = [group.quote for group in groups if group not in stated and group.field != "budget"]
    if silent and period != "year":
        quote = next(group.quote for group in stated if periods[group] == period)
        text = f"{quote} is per {period}, so that is assumed of {listed(silent)} too."
        say.ask(f"per {period}", text, _in_years(period, "If the others are for a year"))
    elif silent and {*periods.values()} - {"year", ""}:
        say(f"{listed(silent)} is taken to be per year.")
    return period


def _in_years(period: str, when: str) -> Answer:
    if period in SIZES:
        return Answer(when, {"units": {period: f"1/{12 // _size(period)} year"}})
    return Answer(f"{when}, by how many times a year has a {period}", {"units": {period: "1/NUMBER year"}})
