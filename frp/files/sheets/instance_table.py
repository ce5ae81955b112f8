"""An instance as one table, layout 1: a row for each facility, with its four numbers and its transfer rates."""

import logging
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from frp.files.sheets.cells import UNWRITABLE, Row, Sheet, Unsaved, Values, as_text, folded
from frp.files.sheets.columns import BUDGETS, field_column, rate_columns
from frp.files.sheets.notation import Notation, is_number, reading
from frp.problem.errors import InputError, shown
from frp.problem.instance import COLUMNS, MAX_FACILITIES, MAX_VALUE, Instance
from frp.problem.numbers import FloatArray

TOTAL = re.compile(r"((grand|sub)?totals?|totale|sum|summe|gesamt|totaal|average|mean|合計|小計|総計|計|平均)[:.]?")
NO_RATE = ("", "-", "–", "—", "x", "X", "n/a", "N/A")
"""What the diagonal may hold."""
SPARE_ROWS = 50


def rows_of(instance: Instance, *, with_budget: bool = True) -> Values:
    for name in instance.names:
        if name != name.strip() or UNWRITABLE.search(name):
            raise InputError(f"the name {name!a} has spaces around it or a control code, which a table would lose.")
    budget = {key: value for key, value in instance._arguments().items() if key in BUDGETS and with_budget}
    numbers = np.column_stack([*(getattr(instance, column) for column in COLUMNS), instance.transfer]).tolist()
    return [
        ["name", *COLUMNS, *instance.names, *budget],
        *([name, *numbers[i], *(None if i else x for x in budget.values())] for i, name in enumerate(instance.names)),
    ]


class InstanceTable:
    """Whatever is left out of the instance is reported, and whatever is in doubt is refused."""

    def __init__(self, sheet: Sheet, file: object) -> None:
        self.header, self.file, self.notation = sheet.header, file, Notation(sheet.delimiter)
        self.fields = {"name": field_column(self.header, "name", None)}
        self.rows = list(islice(sheet.rows, MAX_FACILITIES + SPARE_ROWS))
        if next(sheet.rows, None):
            raise InputError(f"there are more than {MAX_FACILITIES:,} facilities, which is the limit.")
        names = dict.fromkeys(filter(None, map(self._name, self.rows)))
        self.fields = {field: field_column(self.header, field, names) for field in ("name", *COLUMNS)}
        self.rates = rate_columns(self.header, list(names), self.fields.values())
        used = {*self.fields.values(), *self.rates.values()}
        self.others = {k: as_text(cell) for k, cell in enumerate(self.header.cells) if k not in used and cell != ""}
        self.rows = list(self._facilities())

    def arguments(self) -> dict[str, Any]:
        """For `Instance`, without what the table doesn't have."""
        found: dict[str, Any] = {"names": self._names()}
        self._check_other_cells()
        if self.rates:
            found["transfer"] = self._transfer()
        for row in self.rows:
            for column in self.fields.values():
                self.notation.learn(row.at(column) if column != self.fields["name"] else "")
        amounts = [[self._amount(row, self.fields[field]) for field in COLUMNS] for row in self.rows]
        found |= dict(zip(COLUMNS, np.array(amounts).T, strict=True))
        sums = np.array([found[field] for field in ("fixed_cost", "output", "capacity")])
        if not self.rates and len(self.rows) > 2 and sums.all() and np.allclose(2 * sums[:, -1], sums.sum(axis=1)):
            self._say(f"{self._place(self.rows[-1])} is the sum of the others, and is read as a facility.")
        return found | dict(self._budgets())

    def _facilities(self) -> Iterator[Row]:
        """Not the totals, or a note under the table."""
        last = self.header.number
        for row in self.rows:
            name, amounts = self._name(row), [row.at(self.fields[field]) for field in COLUMNS]
            if name in self.rates:
                last = row.number
                yield row
                continue
            is_bare = amounts.count("") == len(amounts) and all(row.at(k) == "" for k in self.rates.values())
            is_total = TOTAL.fullmatch(folded(name))
            if is_total and not self.rates and row.at(self.fields["variable_cost"]) != "":
                raise InputError(
                    f"{self._place(row, self.fields['name'])}: this could be a totals row or a facility. "
                    "Delete it, or rename it."
                )
            if is_total or (is_bare and name and (self.rates or row.number > last + 1 or name[0] in "#*※")):
                self._say(f"{self._place(row)} is left out, as {'a totals row' if is_total else 'a note'}.")
            elif not is_bare or row.at(self.fields["name"]) != "":
                last = row.number
                yield row

    def _names(self) -> list[str]:
        rows: dict[str, Row] = {}
        for row in self.rows:
            name, place = self._name(row), self._place(row, self.fields["name"])
            if isinstance(row.at(self.fields["name"]), Unsaved):
                self.notation.amount(Unsaved(), place, 0)
            if not name:
                raise InputError(f"{place}: the name is missing. If this is a totals row, delete it.")
            if rows.setdefault(name, row) is not row:
                raise InputError(f"{place}: {shown(name)} is also the name in row {rows[name].number}.")
        if not rows:
            raise InputError(f"there is no facility below the header in row {self.header.number}.")
        for name in rows if self.rates else ():
            if name not in self.rates:
                spare = ", ".join(map(shown, list(self.others.values())[:5])) or "none"
                raise InputError(
                    f"{self._place(rows[name])}: this facility has no column of rates. Unused columns: {spare}."
                )
        return list(rows)

    def _check_other_cells(self) -> None:
        """A number that no column takes may be a misplaced one."""
        used = {*self.fields.values(), *self.rates.values()}
        usual_length = max(len(self.header.cells), min(len(row.cells) for row in self.rows))
        for row in self.rows:
            is_shifted = len(row.cells) > usual_length
            for k in sorted(set(range(min(used), len(row.cells))) - used):
                if is_number(row.cells[k]) and (k not in self.others or is_shifted):
                    raise InputError(
                        f"{self._place(row)}, cell {row.reference(k)}: {shown(row.cells[k])} is under no heading, "
                        "or the row has too many cells."
                    )
        for k, heading in self.others.items():
            cells = [cell for row in self.rows if (cell := row.at(k)) != ""]
            if cells and all(map(is_number, cells)) and folded(heading) not in map(folded, BUDGETS):
                values = [min(reading(c).values.values()) if isinstance(c, str) else c for c in cells]
                if self.rates and len(cells) >= len(self.rows) - 1 and all(0 <= x <= 1 for x in values):  # type: ignore[operator]
                    raise InputError(
                        f"cell {self.header.reference(k)}: {shown(heading)} heads a column of rates, "
                        "but no row has that name. Is the file cut off?"
                    )
                self._say(f"column {shown(heading)} is not used.")

    def _transfer(self) -> FloatArray:
        columns = [self.rates[self._name(row)] for row in self.rows]

        def rates(i: int, row: Row) -> FloatArray:
            padded = row.cells + [""] * (len(self.header.cells) - len(row.cells))
            cells = [padded[k] for k in columns]
            if cells[i] in NO_RATE:
                cells[i] = 1.0 if isinstance(cells[i - 1], float) else "1"
            return self.notation.rates(cells, lambda j: self._place(row, columns[j]))

        return np.array([rates(i, row) for i, row in enumerate(self.rows)])

    def _budgets(self) -> Iterator[tuple[str, float]]:
        """One value, in a column of its own. A column of several is about something else."""
        for k, heading in self.others.items():
            for key in (key for key in BUDGETS if folded(key) == folded(heading)):
                rows = [row for row in self.rows if row.at(k) != ""]
                if len(rows) == 1:
                    cell, place = rows[0].at(k), self._place(rows[0], k)
                    if key == "budget_ratio" and isinstance(cell, str) and is_number(cell):
                        yield key, min(reading(cell).values.values())  # no ratio has thousands
                    else:
                        yield key, self.notation.amount(cell, place, np.inf)

    def _amount(self, row: Row, column: int) -> float:
        return self.notation.amount(row.at(column), self._place(row, column), MAX_VALUE)

    def _name(self, row: Row) -> str:
        return as_text(row.at(self.fields["name"]))

    def _place(self, row: Row, column: int | None = None) -> str:
        name = " ".join(self._name(row)[:60].split())
        place = f"row {row.number} ({name})" if name else f"row {row.number}"
        if column is None:
            return place
        return f"{place}, column {as_text(self.header.at(column))[:60]}, cell {row.reference(column)}"

    def _say(self, what: str) -> None:
        logging.getLogger("frp").warning("%s: %s", self.file, what)
