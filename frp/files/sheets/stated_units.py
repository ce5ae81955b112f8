"""The unit of each amount, from its heading, the titles and notes, its cell, and a column of units beside it."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from frp.files.raw.notices import Notices
from frp.files.sheets.cells import Row, Styled, quoted
from frp.files.sheets.columns import STATED, Frame
from frp.files.sheets.conversion import Stated
from frp.files.sheets.headings import COSTS, GOODS, MONEY, WAYS, meaning_of
from frp.files.sheets.notation import reading_of
from frp.files.sheets.units import Unit, are_alike, redefined, spelled, unit_in, words_of
from frp.problem.errors import listed, shown
from frp.problem.reading import Question

CLAUSES = re.compile(r"[;:()\[\]|]|[,.](?!\d)| [-–—] |\band\b")


def units_of_columns(
    frame: Frame, columns: Sequence[int], titles: Sequence[Row], say: Notices
) -> tuple[dict[int, Stated], list[Row]]:
    """What the headings, and then the titles and notes, say of each column. Titles that say nothing are returned."""
    meanings = {k: meaning for k in columns if (meaning := frame.columns[k].meaning)}
    units = {k: Stated(m.field, m.unit, quoted(frame.columns[k].heading), frame.key(k)) for k, m in meanings.items()}
    unused = []
    for row in titles:
        text, applied, statements = quoted(" ".join(row.texts)), [], [*_statements(", ".join(row.texts))]
        for (fields, unit, is_general), k in ((statement, k) for statement in statements for k in units):
            has_its_own = units[k].unit._replace(period="", per="", per_scale=1, unknown=()) != Unit()
            if units[k].field in fields and meanings[k].rank != STATED and not (is_general and has_its_own):
                units[k] = _merged(units[k], unit, text)
                applied.append(k)
        if applied:
            say(f"{text}, in {row.place}, gives the unit of {frame.called(*dict.fromkeys(applied))}.")
        elif statements:
            say.leave_out(f"{row.place} ({text}), since the columns have units of their own")
        else:
            unused.append(row)
    return units, unused


def _statements(title: str) -> Iterator[tuple[Sequence[str], Unit, bool]]:
    """Such as "fixed costs in thousands". A general one, such as "amounts in EUR k", yields to a column's own."""
    for clause in (title, *CLAUSES.split(title)):
        words, found = words_of(clause), None
        meaning, general = meaning_of(" ".join(words)), unit_in(clause)
        if not general.unknown and general._replace(scale=1, currency="") == Unit() != general:
            found = (COSTS, general, True) if general.currency or {"cost", "costs"} & {*words} else None
        elif meaning and meaning.field in WAYS and not meaning.unit.unknown and meaning.unit != Unit():
            is_general = bool({"volume", "volumes", "quantity"} & {*words})
            found = (GOODS if is_general else WAYS[meaning.field][:2], meaning.unit, is_general)
        yield from filter(None, [found])
        if found and clause is title:
            return


def groups_of(
    frame: Frame, k: int, rows: Iterable[int], column: Stated, definitions: Mapping[str, str]
) -> list[Stated]:
    """A column's cells, by their unit. One that the user has given holds against formats and columns of units."""
    is_given = (meaning := frame.columns[k].meaning) and meaning.rank == STATED
    members: dict[tuple[str, str, int], list[int]] = {}
    for i in rows:
        cell = frame.rows[i].at(k)
        key = frame.unit_beside(i, k), reading_of(cell).unit, cell.style.divisor if isinstance(cell, Styled) else 1
        members.setdefault(("", key[1] * isinstance(cell, str), 1) if is_given else key, []).append(i)
    groups, names = [], frame.names
    for (beside, own, divisor), found in members.items():
        group, whose = column, f"{listed((names[i] for i in found), 5)}, cell {frame.rows[found[0]].reference(k)}"
        for text, shown_as in ((beside, 1), (own, divisor)):
            unit = unit_in(text, of_money=column.field in MONEY)
            if unit.currency and text is beside:
                group = group._replace(unit=group.unit._replace(currency=""))  # the row's own holds
            group = _merged(group, unit, f"{shown(text)} for {whose}", shown_as)
        unit, factor = redefined(group.unit, definitions)
        groups.append(group._replace(unit=unit, rows=tuple(found), factor=factor))
    return groups


def _merged(first: Stated, other: Unit, quote: str, divisor: int = 1) -> Stated:
    """Two statements about the same cells. A format may show them divided, and then its scale is of what it shows."""
    one = first.unit
    for key, mine, theirs, nothing in zip(Unit._fields[:-1], one, other, Unit(), strict=False):
        is_same = mine == theirs or (key == "currency" and are_alike(str(mine), str(theirs)))
        is_silent = nothing in (mine, theirs) and not (key == "scale" and one.measure and other.measure and mine != 1)
        if not (is_same or is_silent or (key == "per" and "units" in (mine, theirs))):
            answers = (first.answer(f"all in {spelled(unit)}", unit) for unit in (one, other))
            raise Question(f"{first.quote} and {quote} give different units for the same cells.", *answers)
    values = (
        theirs if mine in (nothing, "units") and theirs != nothing else mine
        for mine, theirs, nothing in zip(one, other, Unit(), strict=True)
    )
    unit = Unit(*values)._replace(unknown=(*one.unknown, *other.unknown))  # type: ignore[arg-type]
    unit = unit._replace(scale=Fraction(unit.scale) / divisor if unit.scale != 1 else 1)
    return first._replace(unit=unit, quote=first.quote if other == Unit() else f"{first.quote} with {quote}")
