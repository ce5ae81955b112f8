"""Rates in a table of their own, on another sheet or below the facilities: a matrix, or a From / To / Rate list."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from frp.files.raw.notices import Say
from frp.files.sheets.cells import Cell, Page, Row, as_text, folded
from frp.files.sheets.columns import CHOSEN, Glossary
from frp.files.sheets.notation import Notation
from frp.files.sheets.rates import Grid, grid_of, label_words, rate_columns, shares_of, turned, understood
from frp.files.sheets.table import Table, name_the_rest, name_the_rows, place_of
from frp.files.sheets.units import words_of
from frp.problem.errors import InputError, listed, located, shown, unknown
from frp.problem.numbers import BoolArray, FloatArray

_OF = "(plant|site|facility|name)?"
ENDS = {"from": f"(move)?(from|source|origin|von){_OF}", "to": f"(move)?(to|target|destination|nach){_OF}"}
NOT_RATES = re.compile(r"(?i)distanc|\b(km|miles?|costs?|prices?|times?|hours?|days?|freight)\b")


class RateTables:
    """Finds and reads such a table for the facilities of these names."""

    def __init__(self, names: Sequence[str], glossary: Glossary) -> None:
        self.names, self.glossary = names, glossary
        self._numbers = {folded(name): i for i, name in enumerate(names)} | {name: i for i, name in enumerate(names)}

    def on(self, page: Page) -> Table | None:
        header = next((row for row in page.top if self.is_header(row)), None)
        return header and Table(page, header, 1, page.top[: page.top.index(header)])

    def is_header(self, row: Row) -> bool:
        if self.list_columns(row):
            return True
        with suppress(InputError):
            return len(self._matrix_columns(row)[0]) >= max(len(self.names) / 2, 2)
        return True

    def list_columns(self, header: Row) -> dict[str, int]:
        found: dict[str, int] = {}
        for k, heading in ((k, cell) for k, cell in enumerate(header.cells[:100]) if cell and isinstance(cell, str)):
            if (meaning := self.glossary.meaning(heading)) and meaning.rank == CHOSEN:
                found["rate" if meaning.field == "loss" else meaning.field] = k
            elif end := next((end for end, pattern in ENDS.items() if re.fullmatch(pattern, folded(heading))), None):
                found.setdefault(end, k)
            elif set(label_words(heading) or ()) - {
                "plant",
                "site",
                "facility",
                "name",
                "move",
                "output",
                "production",
            }:
                found.setdefault("rate", k)
        return found if found.keys() >= ENDS.keys() else {}

    def is_about_something_else(self, table: Table) -> bool:
        """Such as distances."""
        texts = [table.page.title, *(text for row in table.above for text in row.texts), as_text(table.header.at(0))]
        columns = self.list_columns(table.header)
        return "rate" not in columns and bool(NOT_RATES.search(" ".join(texts + table.header.texts * bool(columns))))

    def leaves_moves_out(self, table: Table) -> bool:
        n = len(self.names)
        columns = self.list_columns(table.header)
        moves = {(row.at(columns["from"]), row.at(columns["to"])) for row in table.rows()} if columns else None
        return moves is not None and sum(source != target for source, target in moves) < n * (n - 1)

    def shares(self, table: Table, notation: Notation, missing: float | None, say: Say) -> FloatArray:
        """`missing` is the rate of a move that a list leaves out. With none, that move is forbidden."""
        say = table.saying(say)
        with table.located():
            titles = [" ".join(row.texts) for row in table.above]
            labels = understood(titles, say) + (label_words(table.page.title) or [])
            if not (columns := self.list_columns(table.header)):
                return shares_of(self._matrix(table, labels, say), notation, say)
            grid, is_listed = self._list(table, columns, labels, say)
            shares = shares_of(grid, notation, say)
        if len(absent := np.argwhere(~is_listed)):
            moves = listed((f"{self.names[i]} to {self.names[j]}" for i, j in absent.tolist()), 5)
            taken = "forbidden. --transfer RATE would allow them" if missing is None else f"having the rate {missing:g}"
            say(f"the moves that the list leaves out ({moves}) are taken as {taken}.")
        return shares if missing is None else np.where(is_listed, shares, missing)

    def _number(self, cell: Cell) -> int | None:
        return self._numbers[name] if (name := as_text(cell)) in self._numbers else self._numbers.get(folded(name))

    def _matrix_columns(self, header: Row) -> tuple[dict[str, int], list[str]]:
        return rate_columns(header, [[as_text(cell)] * (cell != "") for cell in header.cells], self.names, ())

    def _matrix(self, table: Table, labels: list[str], say: Say) -> Grid:
        header, rows = table.header, list(table.rows())
        columns, beside = self._matrix_columns(header)
        spare = range(min(columns.values())) or [len(header.cells)]
        side = max(spare, key=lambda k: sum(self._number(row.at(k)) is not None for row in rows))
        own: dict[int, Row] = {}
        for row in rows:
            if (i := self._number(row.at(side))) is not None and own.setdefault(i, row) is not row:
                raise InputError(f"{place_of(row, side)}: this is also the name in {own[i].place}.")
        for i, name in enumerate(self.names):
            if i not in own or name not in columns:
                raise InputError(
                    f"the rates under {header.place} have no {'column' if i in own else 'row'} for {shown(name)}."
                )
        name_the_rows([row for row in rows if self._number(row.at(side)) is None], say)
        name_the_rest(table, list(own.values()), {side, *columns.values()}, say, side)
        corner, above = understood([as_text(header.at(side))], say), labels + understood(beside, say)
        ordered = [own[i] for i in range(len(self.names))]
        grid = grid_of(
            ordered, [columns[name] for name in self.names], partial(cell_place, header, side), corner + above
        )
        return the_right_way_round(grid, corner, above, say)

    def _list(self, table: Table, columns: dict[str, int], labels: list[str], say: Say) -> tuple[Grid, BoolArray]:
        header, n = table.header, len(self.names)
        if "rate" not in columns:
            raise InputError(
                f"{header.place}: the list of moves has no column of rates. The headings found are "
                f'{listed(map(shown, header.texts))}. Say which it is, as in --column "{header.texts[-1]}=rate".'
            )
        moves: dict[tuple[int, int], Row] = {}
        notes = []
        for row in table.rows():
            if len(row.texts) == 1 and all(self._number(row.at(columns[end])) is None for end in ENDS):
                notes.append(row)
            elif (first := moves.setdefault(self._move(row, columns), row)).at(columns["rate"]) != row.at(
                columns["rate"]
            ):
                raise InputError(f"{row.place}: {first.place} has this move too, at another rate.")
        if not moves:
            raise InputError(f"there is no move below the header in {header.place}.")
        name_the_rows(notes, say)
        name_the_rest(table, list(moves.values()), {columns[key] for key in (*ENDS, "rate")}, say)
        cells: list[list[Cell]] = [["x"] * n for _ in range(n)]
        is_listed = np.eye(n, dtype=bool)
        for (i, j), row in moves.items():
            cells[i][j], is_listed[i, j] = row.at(columns["rate"]), True
        heading = as_text(header.at(columns["rate"]))
        meaning = self.glossary.meaning(heading)
        words = [meaning.field, *meaning.words] if meaning and meaning.rank == CHOSEN else words_of(heading) + labels

        def place(i: int, j: int) -> str:
            return cell_place(header, None, moves.get((i, j), header), columns["rate"])

        return Grid(cells, place, words), is_listed

    def _move(self, row: Row, columns: dict[str, int]) -> tuple[int, int]:
        def number(column: int) -> int:
            if (i := self._number(row.at(column))) is None:
                with located(f"{row.place}, cell {row.reference(column)}"):
                    raise unknown("facility", as_text(row.at(column)), self.names)
            return i

        return number(columns["from"]), number(columns["to"])


def cell_place(header: Row, name_column: int | None, row: Row, column: int) -> str:
    heading = " ".join(as_text(header.at(column))[:60].split())
    return f"{place_of(row, name_column)}, {header.across} {heading}, cell {row.reference(column)}"


def the_right_way_round(grid: Grid, beside: list[str], above: list[str], say: Say) -> Grid:
    """The rows are the sources, unless the words over the names, or over the rates, say that they are the targets."""
    beside, above = ([word for word in words if word in ENDS] for words in (beside, above))
    if beside[:2] == ["to", "from"] or (set(above) == {"from"} and "from" not in beside):
        say("the rates are read as from each column to each row, as their headings say.")
        return turned(grid)
    if beside == ["to"] or above[:2] == ["to", "from"]:
        say("the rates are read as from each row to each column, though a heading may mean the reverse.")
    return grid


def split_below(table: Table, rows: list[Row], name_column: int, glossary: Glossary) -> tuple[list[Row], Page | None]:
    """The facilities' rows, and any table of rates that follows them after an empty row."""
    for k in range(2, len(rows)):
        if rows[k].number > rows[k - 1].number + 1:
            finder = RateTables([as_text(row.at(name_column)) for row in rows[:k]], glossary)
            header = next((row for row in rows[k : k + 3] if len(row.texts) > 1), None)
            is_new = header and (
                finder.list_columns(header) or label_words(as_text(header.at(name_column))) is not None
            )
            if header and is_new and finder.is_header(header):
                return rows[:k], replace(table.page, source=partial(_from, table, rows[k].number), remarks=())
    return rows, None


def _from(table: Table, number: int) -> Iterator[Row]:
    return (row for row in table.rows() if row.number >= number)
