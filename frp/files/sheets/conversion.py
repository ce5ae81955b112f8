"""Bringing columns to units that agree. What is certain is converted, and what is assumed is said."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from frp.files.raw.notices import Say
from frp.files.sheets.headings import MONEY
from frp.files.sheets.units import SIZES, Unit, are_alike, label
from frp.problem.errors import InputError, listed

GOODS = ("output", "capacity")
ALIKE = 30
"""Capacity and output that differ by more than this factor are not written at one scale."""


class Stated(NamedTuple):
    """Those cells of a column that have one unit."""

    field: str
    unit: Unit
    quote: str
    """Where the table says so."""


class Conversion(NamedTuple):
    factors: dict[Stated, Fraction]
    cost_unit: str
    output_unit: str


def merged(first: Stated, second: Stated, divisor: int = 1) -> Stated:
    """Two statements about the same cells. A format may show them divided, and then its scale is of what it shows."""
    one, other = first.unit, second.unit
    for key, mine, theirs, nothing in zip(Unit._fields[:-1], one, other, Unit(), strict=False):
        is_same = mine == theirs or (key == "currency" and are_alike(str(mine), str(theirs)))
        overrides = key == "scale" and one.measure and other.measure and mine != nothing
        if (
            not is_same
            and (overrides or nothing not in (mine, theirs))
            and not (key == "per" and "units" in (mine, theirs))
        ):
            raise InputError(f"{first.quote} and {second.quote} give different units for the same cells.")
    values = (
        theirs if mine in (nothing, "units") and theirs != nothing else mine
        for mine, theirs, nothing in zip(one, other, Unit(), strict=True)
    )
    unit = Unit(*values)._replace(unknown=(*one.unknown, *other.unknown))  # type: ignore[arg-type]
    quote = second.quote if one == Unit() else first.quote if other == Unit() else f"{first.quote} with {second.quote}"
    return Stated(first.field, unit._replace(scale=Fraction(unit.scale) / divisor if unit.scale != 1 else 1), quote)


def conversion(groups: Sequence[Stated], room: float, say: Say) -> Conversion:
    """`room` is total capacity over total output, as they are written."""
    for group in groups:
        _check_sense(group)
    money, goods = ([group for group in groups if group.field in fields] for fields in (MONEY, GOODS))
    rates = [group for group in money if group.field == "variable_cost"]
    currency = _name_of(money, [group.unit.currency for group in money], say)
    per = [group for group in rates if group.unit.per not in ("", "units")]
    measure = _name_of(
        [*goods, *(group._replace(unit=Unit()) for group in per)],
        [*(group.unit.measure or group.unit.currency for group in goods), *(group.unit.per for group in per)],
        say,
    )
    assumed: list[str] = []
    scales = _scales_of_goods(goods, room, assumed)
    goods_scale = min(scales.values())
    goods_size = goods_scale * _size(measure)
    factors = {group: Fraction(scales[group] * _size(group.unit.measure or measure)) / goods_size for group in goods}
    sizes = {group: Fraction(group.unit.scale) for group in money}
    fixed = [group for group in money if group.field == "fixed_cost"]
    goods_unit = label(goods_scale, measure, of_money=False)
    for group in rates:
        unit = group.unit
        if group in per or unit.per_scale != 1 or (unit.per and measure not in SIZES):
            sizes[group] *= Fraction(goods_size) / (unit.per_scale * _size(unit.per if group in per else measure))
        elif goods_scale != 1 and unit.scale != fixed[0].unit.scale:
            raise InputError(
                f"{fixed[0].quote} and {goods[0].quote} have scales, but {group.quote} doesn't say what it is paid "
                f'for. Say so, as in "(EUR/{measure or "unit"})".'
            )
        elif goods_scale != 1 or set(factors.values()) != {1}:
            assumed.append(f"{group.quote} is per {goods_unit or 'unit'}")
    costs = [*fixed, *rates]
    money_scale = (
        sizes[fixed[0]] if len({sizes[group] for group in costs}) == 1 else min(group.unit.scale for group in costs)
    )
    for group in money:
        is_silent = group.unit.scale == 1 and not group.unit.currency
        factors[group] = Fraction(1) if is_silent and group.field == "budget" else sizes[group] / money_scale
        if is_silent and group.field != "budget" and any(other.unit.scale != 1 for other in costs):
            assumed.append(f"{group.quote} has no scale")
    period = _in_one_period([group for group in groups if group not in rates], factors, assumed)
    units = [
        f"{unit} per {period}".strip() if period else unit
        for unit in (label(money_scale, currency, of_money=True), goods_unit)
    ]
    _tell(factors, assumed, units, say)
    return Conversion(factors, *units)


def _check_sense(group: Stated) -> None:
    unit = group.unit
    if group.field == "variable_cost" and unit.period and not (unit.per or unit.per_scale != 1):
        raise InputError(f"{group.quote} is for each {unit.period}, but the variable cost is paid for each unit made.")
    if group.field != "variable_cost" and (unit.per_scale != 1 or unit.per in (*SIZES, "units")):
        raise InputError(f"{group.quote} is for each unit made, but {group.field} is for the whole facility.")
    if group.field in MONEY and unit.measure not in ("", "units"):
        raise InputError(
            f'{group.quote} is in {unit.measure}, but {group.field} is money. A cost for each is "per {unit.measure}".'
        )


def _size(name: str) -> Fraction | int:
    return SIZES[name][1] if name in SIZES else 1


def _kind(name: str) -> str:
    return SIZES[name][0] if name in SIZES else name.removesuffix("s").removesuffix("e")


def _name_of(groups: Sequence[Stated], names: Sequence[str], say: Say) -> str:
    """The currency or the measure of columns that must agree. One word that we don't know may be such a name."""
    words = [" ".join(group.unit.unknown) for group in groups]
    names = [
        name or (word if " " not in word and "," not in word else "") for name, word in zip(names, words, strict=True)
    ]
    for i, j in combinations(range(len(groups)), 2):
        advice = (
            f'Write both in one unit. If only a heading is at fault, give --column "HEADING={groups[j].field} (UNIT)".'
        )
        if names[i] and names[j] and _kind(names[i]) != _kind(names[j]) and not are_alike(names[i], names[j]):
            raise InputError(f"{groups[j].quote} is in {names[j]}, but {groups[i].quote} is in {names[i]}. {advice}")
        if words[i] and words[j] and _kind(words[i]) != _kind(words[j]):
            raise InputError(f"{groups[i].quote} and {groups[j].quote} may be in different units. {advice}")
    is_shared = {group.field for group in groups} - {"budget"} <= {
        g.field for g, name in zip(groups, names, strict=True) if name
    }
    for group, name, word in zip(groups, names, words, strict=True):
        if word and not (is_shared and name == word):
            say(f'{group.quote}: "{word}" is not understood, and the numbers are taken as they stand.')
    known = [name for name, word in zip(names, words, strict=True) if name and (is_shared or name != word)]
    return known[0] if known else ""


def _scales_of_goods(goods: Sequence[Stated], room: float, assumed: list[str]) -> dict[Stated, Fraction | int]:
    """A column with no unit has the other's scale, unless the numbers show that it can't."""
    scales = {group: group.unit.scale for group in goods}
    for group, other in (goods, goods[::-1]) if len(goods) == 2 else ():
        if group.unit.scale == 1 and not group.unit.measure and other.unit.scale != 1:
            is_alike = 1 / ALIKE < room < ALIKE
            scales[group] = other.unit.scale if is_alike else 1
            assumed.append(f"{group.quote} has {f'the scale of {other.quote}' if is_alike else 'no scale'}")
    return scales


def _in_one_period(groups: Sequence[Stated], factors: dict[Stated, Fraction], assumed: list[str]) -> str:
    """The period that most columns have, or else the output's."""
    periods = {
        group: group.unit.period or group.unit.per for group in sorted(groups, key=lambda g: g.field != "output")
    }
    stated = [group for group in periods if periods[group]]
    if not stated:
        return ""
    period = Counter(periods[group] for group in stated).most_common(1)[0][0]
    for group in stated:
        if _kind(periods[group]) != _kind(periods[stated[0]]):
            raise InputError(
                f"{stated[0].quote} is per {periods[stated[0]]}, but {group.quote} is per {periods[group]}, "
                "and we can't tell how many of one make the other. Write both for one period."
            )
        factors[group] *= Fraction(_size(period)) / _size(periods[group])
    if {periods[group] for group in stated} != {"year"}:
        assumed += [f"{group.quote} is per {period}" for group in groups if group not in stated]
    return period


def _tell(factors: dict[Stated, Fraction], assumed: list[str], units: list[str], say: Say) -> None:
    changes = [
        f"{group.quote} is "
        + (f"multiplied by {float(factor):,.10g}" if factor > 1 else f"divided by {float(1 / factor):,.10g}")
        for group, factor in factors.items()
        if factor != 1
    ]
    cost, output = (unit if unit.startswith("per ") else f"in {unit}" if unit else "unscaled" for unit in units)
    sentences = [f"so that the units agree, {listed(changes)}."] * bool(changes)
    sentences += [f"{'It' if changes else 'it'} is assumed that {' and that '.join(assumed[:10])}."] * bool(assumed)
    if sentences:
        say(" ".join([*sentences, f"In the results, output is {output}. Costs and --budget are {cost}."]))
