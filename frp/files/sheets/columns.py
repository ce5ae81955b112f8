"""Which column of an instance's table is which, under a header of one, two or three rows."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from frp.files.sheets.cells import Cell, Row, as_text, folded
from frp.files.sheets.headings import BUDGETS, MONEY, REQUIRED, RULES, Meaning, meaning_of, split_off_unit
from frp.files.sheets.notation import is_number
from frp.files.sheets.table import headings_of
from frp.files.sheets.units import words_of
from frp.problem.errors import InputError, listed, located, unknown
from frp.problem.instance import COLUMNS

IGNORED = "ignore"
TARGETS = (*REQUIRED, *BUDGETS, *RULES, "from", "to", "rate", "loss", IGNORED)
CHOSEN = -1
"""The rank of a heading that the user has explained."""


class Glossary:
    """Our headings, and the user's from `--column`. A unit after the field replaces that in the heading."""

    def __init__(self, columns: Mapping[str, str]) -> None:
        self.given = {folded(heading): heading for heading in columns}
        self._targets = {folded(heading): split_off_unit(target) for heading, target in columns.items()}
        self._fields = {folded(field): field for field in TARGETS}
        for field, _ in self._targets.values():
            if folded(field) not in self._fields:
                with located("--column"):
                    raise unknown("field", field, TARGETS)

    def key(self, heading: str) -> str | None:
        """It may be given without its unit."""
        return next((key for key in map(folded, (heading, split_off_unit(heading)[0])) if key in self._targets), None)

    def meaning(self, heading: str) -> Meaning | None:
        if not self._targets or (key := self.key(heading)) is None:
            return meaning_of(heading)
        field, unit = self._targets[key]
        if unit:
            words = words_of(unit)
        else:
            main, aside = split_off_unit(heading)
            tails = (meaning_of(" ".join(["cf", *words_of(main)[k:]])) for k in range(1, len(words_of(main))))
            words = [*next((tail.words for tail in tails if tail), ()), *words_of(aside)]
            words = list(known.words) if (known := meaning_of(heading)) else words
        return Meaning(self._fields[folded(field)], CHOSEN, tuple(words))

    def likeness(self, cells: Sequence[Cell]) -> float:
        meanings = [self.meaning(cell) for cell in cells if isinstance(cell, str) and re.search(r"[^\W\d]", cell)]
        ranks = {meaning.field: meaning.rank for meaning in meanings[::-1] if meaning and meaning.field in REQUIRED}
        return len(ranks) + sum(rank <= 0 for rank in ranks.values()) / 10 if len(ranks) > 1 else 0


class Column(NamedTuple):
    parts: tuple[str, ...]
    """Its heading, from the top row of the header down."""
    meaning: Meaning | None

    @property
    def heading(self) -> str:
        return " ".join(self.parts)


@dataclass(frozen=True)
class Header:
    row: Row
    """With the parts of each heading joined."""
    columns: list[Column]

    def column_of(self, field: str, facilities: Collection[str] = ()) -> int | None:
        """A heading such as Q may be a facility's as well. It then heads the field only if no other does."""
        found = {
            k: column.meaning.rank
            for k, column in enumerate(self.columns)
            if column.meaning and column.meaning.field == field
        }
        own = [k for k in found if found[k] == CHOSEN or self.columns[k].parts[-1] not in facilities]
        if not own:
            return next(iter(found), None) if field in REQUIRED else None
        first, *rivals = (k for k in own if found[k] == min(map(found.__getitem__, own)))
        if rivals and (field != "name" or (facilities and found[first] <= 0)):
            cells = " and ".join(f"{self.row.reference(k)} ({self.columns[k].heading})" for k in (first, rivals[0]))
            raise InputError(
                f"{self.row.place}: cells {cells} both head the {self.row.across} {field}. "
                f'Keep one, or choose with --column "{self.columns[first].heading}={field}".'
            )
        return first

    def lacking(self, fields: Sequence[str]) -> InputError:
        spare = (column.heading for column in self.columns if column.parts and not column.meaning)
        what = f"the header has no {self.row.across} {listed(fields)}"
        if len(fields) > len(REQUIRED) - 2:
            what = f"there is no header row with the columns {listed(REQUIRED)}"
        return InputError(
            f"{self.row.place}: {what}. The headings found are {headings_of(self.row)}. "
            f'Say which is which, as in --column "{next(spare, "Their heading")[:60]}={fields[0]}".'
        )


def header_of(main: Row, upper: Row | None, lower: Row | None, glossary: Glossary) -> tuple[Header, bool, bool]:
    """And whether the row above and the row below are part of it."""
    rows, header = [main], _header([main], glossary)
    if lower and _may_be_a_heading(lower, header):
        longer = _header([main, lower], glossary)
        name = header.column_of("name")
        has_no_name = name is None or folded(lower.at(name)) in ("", "unit", "units", "in", "-")
        if _count(longer) > _count(header) or (has_no_name and any(lower.at(k) != "" for k in _amounts(header))):
            rows, header = [main, lower], longer
    has_upper = False
    if (
        upper
        and (upper.is_turned, upper.number) == (main.is_turned, main.number - 1)
        and _may_be_a_heading(upper, header)
    ):
        taller = _header([upper, *rows], glossary, has_groups=True)
        stands_over_headings = all(cell == "" or header.row.at(k) != "" for k, cell in enumerate(upper.cells))
        is_plain = _count(taller) == _count(header) and _unknown(taller) == _unknown(header) and stands_over_headings
        name = header.column_of("name")
        if _count(taller) > _count(header) or (is_plain and name is not None and upper.at(name) == ""):
            header, has_upper = taller, True
    return header, has_upper, len(rows) > 1


def _amounts(header: Header) -> list[int]:
    return [k for k, column in enumerate(header.columns) if column.meaning and column.meaning.field in COLUMNS]


def _may_be_a_heading(row: Row, header: Header) -> bool:
    return all(
        isinstance(cell, str) and (not is_number(cell) or re.fullmatch(r"\D+1?\W?000\D*", cell))
        for cell in map(row.at, _amounts(header))
    )


def _count(header: Header) -> int:
    return len({column.meaning.field for column in header.columns if column.meaning} & {*REQUIRED})


def _unknown(header: Header) -> set[str]:
    return {word for k in _amounts(header) if (meaning := header.columns[k].meaning) for word in meaning.unit.unknown}


def _header(rows: list[Row], glossary: Glossary, *, has_groups: bool = False) -> Header:
    """A heading of the top row, such as Cost, stands over the columns to its right too, while they are of one kind."""
    columns, group, kind = [], "", None
    for k in range(max(len(row.cells) for row in rows)):
        top, *rest = (as_text(row.at(k)) for row in rows)
        below = tuple(filter(None, rest))
        own = _meaning(below, glossary) if below else None
        own_kind = own and (own.field in MONEY, own.field in COLUMNS)
        if top:
            is_a_unit = not re.search(
                r"cost|volume|quantit|output|production|capacity|rate|loss|transfer|move|\bto\b", top, re.I
            )
            group, kind = "" if is_a_unit or not has_groups else top, own_kind
        elif not below or (kind and own_kind and kind != own_kind):
            group = ""
        parts = tuple(filter(None, (top or group, *below)))
        meaning = _meaning(parts, glossary, is_inherited=not top and bool(group)) if parts else None
        columns.append(Column(parts, meaning))
    main = rows[has_groups]
    return Header(main._replace(cells=[column.heading for column in columns]), columns)


def _meaning(parts: tuple[str, ...], glossary: Glossary, *, is_inherited: bool = False) -> Meaning | None:
    def readings() -> Iterator[str]:
        yield " ".join(parts)
        yield " ".join([*parts[1::-1], *parts[2:]])
        for k in reversed(range(is_inherited, len(parts))):
            yield f"{parts[k]} ({' '.join(parts[:k] + parts[k + 1 :])})"

    if len(parts) == 1:
        return glossary.meaning(parts[0])
    found = [meaning for meaning in map(glossary.meaning, readings()) if meaning]
    return next((meaning for meaning in found if meaning.rank == CHOSEN), found[0] if found else None)
