"""The header of an instance's table, which may have up to three rows."""

import re
from collections.abc import Sequence

from frp.files.sheets.cells import Row, as_text, folded
from frp.files.sheets.columns import Column, Frame
from frp.files.sheets.headings import LOOSE, MONEY, NUMBER_FROM, REQUIRED, Meaning, meaning_of, topic_of
from frp.files.sheets.notation import is_number
from frp.files.sheets.units import unit_of, words_of


def frame_of(main: Row, above: Sequence[Row], rows: list[Row]) -> tuple[Frame, list[Row]]:
    """The table under this header, which may take in the rows above and below it. What stays above are titles."""
    header, columns = [main], _columns([main])
    name = next((k for k, column in enumerate(columns) if column.field == "name"), None)
    corner = next(k for k, cell in enumerate(main.cells) if cell != "") if name is None else name
    if rows and _may_be_a_heading(lower := rows[0], columns):
        longer = _columns([main, lower])
        has_no_name = folded(lower.own(corner)) in ("", "unit", "units", "in", "-") and len(lower.texts) > 0
        if _count(longer) > _count(columns) or (has_no_name and any(lower.at(k) != "" for k in _amounts(columns))):
            header, columns, rows = [main, lower], longer, rows[1:]
    upper = above[-1] if above else main
    if (upper.is_turned, upper.number) == (main.is_turned, main.number - 1) and _may_be_a_heading(upper, columns):
        taller = _columns([upper, *header])
        headings = [column.heading for column in columns if column.parts]
        is_needed = _count(columns) < len(REQUIRED) or len({*headings}) < len(headings)
        is_plain = _count(taller) == _count(columns) and _unknown(taller) == _unknown(columns)
        stands_over = all(upper.own(k) == "" or main.at(k) != "" for k in range(len(upper.cells)))
        is_no_title = upper.at(corner) == "" or main.own(corner) == "" or (len(upper.texts) > 2 and is_needed)
        if _count(taller) > _count(columns) or (is_no_title and stands_over and (is_plain or is_needed)):
            header, columns, above = [upper, *header], taller, above[:-1]
    columns += [Column((), None)] * (max((len(row.cells) for row in rows), default=0) - len(columns))
    for k in range(len(columns)) if main.marks.covered else ():
        if all(row.own(k) == "" for row in (*header, *rows)):  # it only widens the one before
            columns[k] = Column((), None)
    width = max((k + 1 for k, column in enumerate(columns) if column.parts), default=0)
    joined = main._replace(
        cells=[column.heading for column in columns[: max(width, *(len(row.cells) for row in header))]]
    )
    return Frame(joined, columns, rows), [*above]


def _amounts(columns: list[Column]) -> list[int]:
    """If no heading is known, any but the first may be one."""
    known = [k for k, column in enumerate(columns) if column.meaning and column.meaning.field in NUMBER_FROM]
    return known or [k for k, column in enumerate(columns) if column.parts][1:]


def _may_be_a_heading(row: Row, columns: list[Column]) -> bool:
    texts = (as_text(row.at(k)) for k in _amounts(columns) if is_number(row.at(k)))
    return all(re.fullmatch(r"\D+1?\W?000\D*|20[1-4]\d", text) for text in texts)


def _count(columns: list[Column]) -> int:
    return len({NUMBER_FROM.get(column.field, column.field) for column in columns} & {*REQUIRED})


def _unknown(columns: list[Column]) -> set[str]:
    return {word for c in columns if c.meaning and c.field in NUMBER_FROM for word in c.meaning.unit.unknown}


def _columns(rows: list[Row]) -> list[Column]:
    """A heading of the top row, such as Cost, stands over the blanks to its right too, while they are of one kind."""
    columns, group, kind = [], "", None
    for k in range(max(len(row.cells) for row in rows)):
        top, *rest = (as_text(row.at(k)) for row in rows)
        below = tuple(dict.fromkeys(text for text in rest if text and text != top))
        own = _meaning(below) if below else None
        own_kind = (own.field in MONEY, own.field in NUMBER_FROM) if own and own.rank < LOOSE else None
        if top:
            is_a_group = k and (
                rest == [] or unit_of(tuple(words_of(top)), of_money=True).unknown or "cost" in top.lower()
            )
            is_merged = rows[0].position(k) in rows[0].marks.covered
            group, kind = (
                top if (is_a_group or re.search("(?i)volume|quantit", top)) and not is_merged else "",
                own_kind,
            )
        elif not below or (kind and own_kind and kind != own_kind):
            group = ""
        parts = tuple(filter(None, (top or group, *below)))
        columns.append(Column(parts, _meaning(parts, is_inherited=not top and bool(group)) if parts else None))
    return columns


def _meaning(parts: tuple[str, ...], *, is_inherited: bool = False) -> Meaning | None:
    readings = [" ".join(parts), " ".join([*parts[1::-1], *parts[2:]])]
    for k in reversed(range(is_inherited, len(parts))) if len(parts) > 1 else ():
        readings.append(f"{parts[k]} ({' '.join(parts[:k] + parts[k + 1 :])})")
    return topic_of(next(filter(meaning_of, readings), readings[0]))
