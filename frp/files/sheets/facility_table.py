"""The table with a row for each facility. This sees that none of its cells is passed over in silence."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from frp.files.raw.notices import Say
from frp.files.sheets.amounts import amounts_in, stated_units, written_numbers
from frp.files.sheets.cells import Cell, Row, Unsaved, as_text, folded, quoted
from frp.files.sheets.columns import IGNORED, Glossary, header_of
from frp.files.sheets.facility_rows import facilities_and_notes
from frp.files.sheets.headings import BUDGETS, REQUIRED, RULES
from frp.files.sheets.notation import Notation, is_number, reading_of
from frp.files.sheets.rate_table import cell_place, split_below, the_right_way_round
from frp.files.sheets.rates import ABOUT_RATES, grid_of, label_words, rate_columns, shares_of, understood
from frp.files.sheets.rule_columns import YES, holds_rules, musts
from frp.files.sheets.table import (
    Table,
    name_the_rest,
    place_of,
)
from frp.problem.errors import InputError, listed, located, shown, unknown
from frp.problem.instance import COLUMNS, MAX_FACILITIES, MAX_VALUE, Origin
from frp.problem.numbers import FloatArray
from frp.problem.rules import Rules

SPARE_ROWS = 500
A_FIGURE = re.compile(
    r"(?i)%|\b(usage|used|load|share|margin|yield|oee|uptime|scrap|rate|ratio|factor|score|risk|quality)s?\b"
    r"|reliabil|utili[sz]|efficien|availab"
)
"""The heading of a column that has numbers from 0 to 1, and is no facility's."""


class Facilities:
    def __init__(self, table: Table, glossary: Glossary, say: Say) -> None:
        self.glossary, self.say, self.notation = glossary, say, Notation(table.page.delimiter)
        rows = list(islice(remaining := table.rows(), MAX_FACILITIES + SPARE_ROWS))
        upper, lower = table.above[-1] if table.above else None, rows[0] if rows else None
        self.header, has_upper, has_lower = header_of(table.header, upper, lower, glossary)
        self.table, rows = replace(table, header=self.header.row), rows[has_lower:]
        self.fields = self._fields(rows)
        rows, self.below = split_below(table, rows, self.fields["name"], glossary)
        if not self.below and next(remaining, None):
            raise InputError(f"there are more than {MAX_FACILITIES:,} facilities, which is the limit.")
        parts = [column.parts for column in self.header.columns]
        self._ignored = {
            k for k, column in enumerate(self.header.columns) if column.meaning and column.meaning.field == IGNORED
        }
        names = dict.fromkeys(filter(None, map(self._name, rows)))
        self.rates, self._rate_labels = rate_columns(
            self.header.row, parts, names, {*self.fields.values(), *self._ignored}
        )
        if self.rates and self.below:
            raise InputError(f"{self.below.top[0].place}: a second table of rates begins here. Keep one.")
        self.rows, notes = facilities_and_notes(
            rows, self.fields, self.rates, lower if lower and has_lower else table.header, say
        )
        self.titles = [*table.above[: len(table.above) - has_upper], *notes]
        self.names = self._names()
        self.fields |= self._optional_fields()

    def _fields(self, rows: list[Row]) -> dict[str, int]:
        name = self.header.column_of("name")
        if name is None and rows:  # the corner of a table is often blank
            first = min(k for k, column in enumerate(self.header.columns) if column.parts)
            corner = next((k for k in range(first + 1) if rows[0].at(k) != ""), first)
            name = corner if label_words(as_text(self.header.row.at(corner))) is not None else None
        names = {as_text(row.at(name)) for row in rows} if name is not None else set()
        found = {field: self.header.column_of(field, names) for field in REQUIRED}
        found["name"] = name
        if missing := [field for field, column in found.items() if column is None]:
            raise self.header.lacking(missing)
        return {field: column for field, column in found.items() if column is not None}

    def _optional_fields(self) -> dict[str, int]:
        """A budget is one value, in one row or in all. A column of several is about something else."""
        free = replace(
            self.header,
            columns=[
                column._replace(meaning=None) if k in self.rates.values() else column
                for k, column in enumerate(self.header.columns)
            ],
        )
        found = {field: k for field in (*RULES, *BUDGETS) if (k := free.column_of(field)) is not None}
        return {
            field: k
            for field, k in found.items()
            if field in RULES or len({row.at(k) for row in self.rows} - {""}) == 1
        }

    def _names(self) -> list[str]:
        rows: dict[str, Row] = {}
        for row in self.rows:
            name, place = self._name(row), self._place(row, self.fields["name"])
            if isinstance(row.at(self.fields["name"]), Unsaved):
                self.notation.amount(Unsaved(), place)
            if not name:
                raise InputError(f"{place}: the name is missing. If this is a totals row, delete it.")
            if rows.setdefault(name, row) is not row:
                raise InputError(f"{place}: {shown(name)} is also the name in {rows[name].place}.")
        if not rows:
            raise InputError(f"there is no facility below the header in {self.header.row.place}.")
        for name in (name for name in rows if self.rates and name not in self.rates):
            spare = listed((shown(self.header.columns[k].heading) for k in self._spare()), 5) or "none"
            across = self.header.row.across
            raise InputError(
                f"{place_of(rows[name], self.fields['name'])}: this facility has no {across} of rates. "
                f"Unused {across}s: {spare}."
            )
        return list(rows)

    def check_glossary(self, rates: Table | None) -> None:
        """A mistyped --column would leave a rule out."""
        headings = [text for column in self.header.columns for text in (column.heading, *column.parts) if text]
        headings += rates.header.texts if rates else []
        for key in self.glossary.given.keys() - set(map(self.glossary.key, headings)):
            with located("--column"):
                raise unknown("heading", self.glossary.given[key], dict.fromkeys(headings))

    def arguments(self, shares: FloatArray | None) -> tuple[dict[str, Any], Origin]:
        shares = self._own_shares() if self.rates else shares
        self._check_spare_columns(shares)
        used = {*self.fields.values(), *self.rates.values(), *self._ignored}
        name_the_rest(self.table, self.rows, used, self.say, self.fields["name"], self._advice)
        cells = self._cells([*COLUMNS, "budget"])
        units = stated_units(self.header, self.fields, self.titles, self.say)
        written = written_numbers(cells, self.notation, self._field_place, MAX_VALUE, self.say)
        amounts, conversion = amounts_in(cells, written, units, self._field_place, self.say)
        found: dict[str, Any] = (
            {"names": self.names} | amounts | {key: amounts[key][0] for key in amounts.keys() - COLUMNS}
        )
        for (cell,) in self._cells(["budget_ratio"]).values():
            found["budget_ratio"] = self.notation.ratio(cell, self._field_place("budget_ratio", 0))
        n = len(self.names)
        if n > 1 and np.less(amounts["capacity"], amounts["output"]).all():
            self.say(
                "every facility's capacity is below what it makes today. Are the two swapped, or in different units?"
            )
        forbidden = np.zeros((n, n), bool) if shares is None else np.isnan(shares)
        found["allowed"] = Rules(*musts(self._cells(RULES), n, self._field_place), forbidden)
        found |= {} if shares is None else {"transfer": np.nan_to_num(shares)}
        return found, Origin(conversion.cost_unit, conversion.output_unit)

    def _own_shares(self) -> FloatArray:
        about_rates = [row for row in self.titles if ABOUT_RATES & {*(label_words(" ".join(row.texts)) or ())}]
        self.titles = [row for row in self.titles if row not in about_rates]
        titles = [word for row in about_rates for word in understood([" ".join(row.texts)], self.say)]
        labels = understood(self._rate_labels, self.say)
        grid = grid_of(self.rows, [self.rates[name] for name in self.names], self._place, labels + titles)
        shares = shares_of(the_right_way_round(grid, [], labels or titles, self.say), self.notation, self.say)
        if (
            self.header.row.is_turned
            and not {"from", "to"} & {*labels}
            and not np.array_equal(shares, shares.T, equal_nan=True)
        ):
            self.say(
                'the rates are read as from each column to each row. If it is the reverse, head the rows "from NAME".'
            )
        return shares

    def _check_spare_columns(self, shares: FloatArray | None) -> None:
        """A column is not left out if it is surely a rule, or the rates of a facility whose row is missing."""
        for field in ("name", *RULES, "budget_ratio"):
            column = self.header.columns[self.fields[field]] if field in self.fields else None
            if column and column.meaning and column.meaning.unit.unknown:
                self.say(
                    f"{quoted(column.heading)} is read as {field}, and the rest of that heading is not understood."
                )
        for k in self._spare():
            heading, cells = self.header.columns[k].heading, [row.at(k) for row in self.rows]
            place = f"cell {self.header.row.reference(k)}: {shown(heading)}"
            way_out = f'To leave it out, give --column "{heading}={IGNORED}".'
            if re.search(r"(?i)\b(must|cannot)\b", heading) and re.search(r"(?i)open|clos|shut|keep|stay", heading):
                raise InputError(
                    f'{place} may be a rule. Say which, as in --column "{heading}=must_stay_open". {way_out}'
                )
            if holds_rules(cells):
                raise InputError(f'{place} seems to hold rules. To use them, give --column "{heading}=must". {way_out}')
            is_next_to_rates = bool({k - 1, k + 1} & {*self.rates.values()})
            if is_next_to_rates and shares is not None and not A_FIGURE.search(heading) and _is_like(cells, shares):
                raise InputError(
                    f"{place} heads a {self.header.row.across} of rates, but no facility has that name. "
                    f"Is the file cut off? {way_out}"
                )

    def _advice(self, column: int) -> str:
        if not YES & {folded(cell) for row in self.rows if (cell := row.at(column)) != 1 and cell != "1"}:
            return ""
        return f' If it is a rule, give --column "{self.header.columns[column].heading}=must_stay_open", or must_close.'

    def _spare(self) -> list[int]:
        used = {*self.fields.values(), *self.rates.values(), *self._ignored}
        return [k for k, column in enumerate(self.header.columns) if column.parts and k not in used]

    def _rows_of(self, field: str) -> list[Row]:
        return [row for row in self.rows if row.at(self.fields[field]) != ""][:1] if field in BUDGETS else self.rows

    def _cells(self, fields: Sequence[str]) -> Mapping[str, list[Cell]]:
        return {
            field: [row.at(self.fields[field]) for row in self._rows_of(field)]
            for field in fields
            if field in self.fields
        }

    def _field_place(self, field: str, k: int) -> str:
        return self._place(self._rows_of(field)[k], self.fields[field])

    def _name(self, row: Row) -> str:
        return as_text(row.at(self.fields["name"]))

    def _place(self, row: Row, column: int) -> str:
        return cell_place(self.header.row, self.fields["name"], row, column)


def _is_like(cells: Sequence[Cell], shares: FloatArray) -> bool:
    values = [min(reading_of(cell).values.values()) for cell in cells if is_number(cell)]
    if len(values) < max(len(cells) - 1, 1) or not 0 <= min(values) <= max(values) <= 1:
        return False
    is_a_flag = set(values) == {0, 1} and not (shares == 0).any()
    return not is_a_flag and bool(np.median(values) >= np.nanmin(shares) - 0.15)
