"""The columns of amounts: the units that headings, titles and cells give them, and what their numbers give away."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction

from frp.files.raw.notices import Say
from frp.files.sheets.cells import Cell, Row, Styled, as_text, quoted
from frp.files.sheets.columns import Header
from frp.files.sheets.conversion import GOODS, Conversion, Stated, conversion, merged
from frp.files.sheets.headings import MONEY, meaning_of
from frp.files.sheets.notation import Notation, reading_of
from frp.files.sheets.units import Unit, unit_of, words_of
from frp.problem.errors import InputError, listed, shown
from frp.problem.instance import COLUMNS

CLAUSES = re.compile(r"[;:()\[\]|]|[,.](?!\d)| [-–—] |\band\b")
Amounts = dict[str, list[float]]


def stated_units(header: Header, fields: Mapping[str, int], titles: Sequence[Row], say: Say) -> dict[str, Stated]:
    """What the headings, and then the titles and notes, say of each column."""
    units = {}
    for field in (field for field in (*COLUMNS, "budget") if field in fields):
        column = header.columns[fields[field]]
        assert column.meaning
        units[field] = Stated(field, column.meaning.unit, quoted(column.heading))
    for row in titles:
        text, applied = " ".join(row.texts), []
        for field, unit, is_general in _statements(", ".join(row.texts)):
            if not (is_general and units[field].unit._replace(period="", per="", per_scale=1) != Unit()):
                units[field] = merged(units[field], Stated(field, unit, f"{field} (by {quoted(text)})"))
                applied.append(field)
        loose = unit_of(tuple(word for word in words_of(text) if word not in ("m", "k", "t")), of_money=False)
        what = f"{row.place}, the {_kind(row, header)} {quoted(text)},"
        if applied:
            say(f"{what} is taken as the unit of {listed(dict.fromkeys(applied))}.")
        else:
            warning = " It seems to give a scale, which is not applied: put that in the headings." * (loose.scale != 1)
            say(f"{what} is left out.{warning}")
    return units


def _kind(row: Row, header: Header) -> str:
    return "title" if row.is_turned != header.row.is_turned or row.number < header.row.number else "note"


def _statements(title: str) -> Iterator[tuple[str, Unit, bool]]:
    """Such as "fixed costs in thousands". A general one, such as "amounts in EUR k", yields to a column's own."""
    for clause in (title, *CLAUSES.split(title)):
        words = tuple(words_of(clause))
        meaning, general = meaning_of(" ".join(words)), unit_of(words, of_money=True)
        if not general.unknown and general._replace(scale=1, currency="") == Unit() != general:
            is_money = general.currency or {"cost", "costs"} & {*words}
            found = [(field, general, True) for field in MONEY[:2] if is_money]
        elif meaning and meaning.field in COLUMNS and not meaning.unit.unknown and meaning.unit != Unit():
            is_general = bool({"volume", "volumes", "quantity"} & {*words})
            found = [(field, meaning.unit, is_general) for field in (GOODS if is_general else [meaning.field])]
        else:
            found = []
        yield from found
        if found and clause is title:
            return


def amounts_in(
    cells: Mapping[str, Sequence[Cell]],
    written: Amounts,
    units: Mapping[str, Stated],
    place: Callable[[str, int], str],
    say: Say,
) -> tuple[Amounts, Conversion]:
    """The `written` numbers of each field's cells, in units that agree."""
    groups: dict[tuple[str, str, int], Stated] = {}

    def group_of(field: str, k: int) -> Stated:
        cell = cells[field][k]
        text, divisor = reading_of(cell).unit, cell.divisor if isinstance(cell, Styled) else 1
        if (key := (field, text, divisor)) not in groups:
            unit = unit_of(tuple(words_of(text)), of_money=field in MONEY)
            if unit.unknown and isinstance(cell, str):
                raise InputError(f"{place(field, k)}: {shown(cell)} is not a number.")
            own = Stated(field, unit, f"{place(field, k)} ({shown(text)})" if text else units[field].quote)
            groups[key] = merged(units[field], own, divisor)
        return groups[key]

    members = {field: [group_of(field, k) for k in range(len(cells[field]))] for field in cells}
    room = sum(written["capacity"]) / (sum(written["output"]) or 1.0)
    found = conversion(list(dict.fromkeys(groups.values())), room, say)
    return {
        field: [
            _times(value, found.factors[group]) for value, group in zip(written[field], members[field], strict=True)
        ]
        for field in cells
    }, found


def _times(value: float, factor: Fraction) -> float:
    """In decimals, so that 0.26 kt is just 260 t."""
    return value if factor == 1 else float(Fraction(repr(value)) * factor)


def written_numbers(
    cells: Mapping[str, Sequence[Cell]], notation: Notation, place: Callable[[str, int], str], most: float, say: Say
) -> Amounts:
    for column in cells.values():
        notation.learn(column)
    written: Amounts = {field: [] for field in cells}
    for k in range(len(cells["output"])):
        for field in (field for field in cells if k < len(cells[field])):
            cell = cells[field][k]
            if field in MONEY[:2] and cell in ("-", "–", "—"):
                say(f"{place(field, k)}: the dash is read as 0.")
                cell = 0.0
            written[field].append(notation.amount(cell, place(field, k), most if field in COLUMNS else float("inf")))
    _doubt_the_decimals(cells, written, place, say)
    return written


def _doubt_the_decimals(
    cells: Mapping[str, Sequence[Cell]], written: Amounts, place: Callable[[str, int], str], say: Say
) -> None:
    """1.000 beside 800 is a thousand, whatever the decimal mark of the other cells."""

    def whole(field: str) -> list[float]:
        pairs = zip(cells[field], written[field], strict=True)
        return [value for cell, value in pairs if value.is_integer() and not re.search("[.,]", as_text(cell))]

    for field, column in cells.items():
        readings = [reading_of(cell).values.values() for cell in column]
        doubtful = [k for k, values in enumerate(readings) if values and written[field][k] < max(values)]
        if not doubtful or any(len(set(values)) == 1 and not min(values).is_integer() for values in readings):
            continue
        k = next((k for k in doubtful if re.search(r"0\D*$", as_text(column[k]))), doubtful[0])
        beside = max((value for other in (GOODS if field in GOODS else [field]) for value in whole(other)), default=0)
        is_padded, is_small = bool(re.search(r"0\D*$", as_text(column[k]))), beside >= 20 * written[field][k]
        low, high = f"{written[field][k]:g}", f"{max(readings[k]):g}"
        if is_padded and is_small:
            raise InputError(
                f"{place(field, k)}: {shown(column[k])} is {low} by the other cells' decimal mark, but beside "
                f"{beside:g} it looks like {high}. Write {high} or {low}."
            )
        if is_small or (is_padded and any(map(whole, cells))):
            say(f"{place(field, k)}: {shown(column[k])} is read as {low}, not as {high}, and so are any like it.")
