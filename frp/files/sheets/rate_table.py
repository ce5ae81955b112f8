"""Rates, freight or distances in a table of their own, on another sheet or below: a matrix, or a From / To list."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.answers import Answers
from frp.files.sheets.cells import Cell, Page, Row, as_code, as_text, folded
from frp.files.sheets.columns import OF_MOVES, Frame, plain_frame, target_of
from frp.files.sheets.notation import Notation
from frp.files.sheets.rates import (
    ENDS,
    MEANINGS,
    NONE,
    Grid,
    label_words,
    names_something_else,
    rate_columns,
    shares_of,
)
from frp.files.sheets.squares import KINDS, kind_of
from frp.files.sheets.table import Table, cell_place, name_the_rest, name_the_rows, place_of, span
from frp.problem.errors import InputError, listed, located, shown, unknown
from frp.problem.numbers import BoolArray, FloatArray
from frp.problem.reading import Answer, Question


def grid_of(header: Row, side: int, rows: Sequence[Row], columns: Sequence[int]) -> Grid:
    width, cells = max(columns) + 1, span(sorted(rows, key=lambda row: row.number), min(columns), max(columns))
    padded = (row.cells + [""] * (width - len(row.cells)) for row in rows)
    written = [[row[k] for k in columns] for row in padded]
    return Grid(written, cells, lambda i, j: cell_place(header, side, rows[i], columns[j]), header.is_turned)


class RateTables:
    """Finds and reads such a table for the facilities of these names. It may also have those that are `gone`."""

    def __init__(self, names: Sequence[str], gone: Sequence[str], answers: Answers) -> None:
        self.names, self.answers, self._gone = names, answers, {*map(as_code, gone)} - {*map(as_code, names)}
        self._numbers = {form(name): i for form in (as_code, folded, str) for i, name in enumerate(names)}

    def on(self, page: Page) -> Table | None:
        """A list has the names in two columns, and a matrix has them along both sides."""
        for k, header in enumerate(page.top):
            table = Table(page, header, 1, page.top[:k])
            if self._ends(table) or (self._heads_a_matrix(header) and self._named_columns(table)):
                return table
        return None

    def _named_columns(self, table: Table) -> list[int]:
        """Those that hold the names of facilities, right from the header on."""
        rows = [row for row in table.page.top[len(table.above) + 1 :] if len(row.texts) > 1]
        counts = {k: sum(self._is_known(row.at(k)) for row in rows) for k in (*range(12), len(table.header.cells))}
        least = max(min(len(rows), len(self.names)) / 2, 1)
        return [k for k in counts if counts[k] >= least and not self._is_known(table.header.at(k))]

    def _ends(self, table: Table) -> list[int]:
        found = [k for k in self._named_columns(table) if table.header.own(k) != ""] if table.header.texts[2:] else []
        first = table.page.top[len(table.above) + 1] if found[1:] else None
        return (
            found
            if first and any(self._is_known(first.at(k)) for k in found) and not self._heads_a_matrix(table.header)
            else []
        )

    def _heads_a_matrix(self, row: Row) -> bool:
        with suppress(InputError):
            return len(self._matrix_columns(row)[0]) >= max(len(self.names) / 2, 2)
        return True

    def _list_columns(self, header: Row) -> dict[str, int]:
        """Those that their headings, or the user, name."""
        found: dict[str, int] = {}
        for k, cell in enumerate(header.cells[:100]):
            words = label_words(re.sub("(?<=[a-z])(?=[A-Z])", " ", as_text(cell))) or ()
            ends = [ENDS[word] for word in words if word in ENDS]
            found.setdefault(kind_of([as_text(cell)]) or ("rate" if MEANINGS & {*words} else "".join(ends[:1])), k)
        for key, target in self.answers.columns.items():
            for k in plain_frame(header, []).find(key):
                found = {name: j for name, j in found.items() if j != k} | {target_of(target)[0]: k}
        found = {name: k for name, k in found.items() if name in OF_MOVES}
        return found | ({"rate": found["loss"]} if "loss" in found else {})

    def kinds(self, table: Table) -> list[str]:
        """Which of rate, freight and distance it has. None, if it is about something else, such as hours."""
        texts = [table.page.title, *(text for row in table.above for text in row.texts), as_text(table.header.at(0))]
        columns = self._list_columns(table.header) if self._ends(table) else {}
        if found := [kind for kind in ("rate", *KINDS) if kind in columns]:
            return [kind_of(texts)] if found == ["rate"] and kind_of(texts) == "freight" else found
        if kind := kind_of(texts):
            return [kind]
        if stated := [kind.removesuffix("s") for kind in self.answers.rates if kind in ("freight", "distances")]:
            return stated[-1:]
        return [] if any(map(names_something_else, texts + table.header.texts * bool(self._ends(table)))) else ["rate"]

    def grid(self, table: Table, kind: str, say: Notices) -> tuple[Grid, BoolArray]:
        """With the moves that it lists."""
        grid, is_listed = (
            self._list(table, kind, say) if self._ends(table) else (self._matrix(table, say), np.array(True))
        )
        titles = [" ".join(row.texts) for row in table.above]
        return grid._replace(above=[*titles, *grid.above], sheet=table.page.title), is_listed

    def leaves_moves_out(self, table: Table) -> bool:
        n, ends = len(self.names), self._ends(table)[:2]
        moves = {tuple(self._number(row.at(k)) for k in ends) for row in table.rows()} if ends else None
        return moves is not None and sum(len({*move} - {None}) == 2 for move in moves) < n * (n - 1)

    def shares(self, table: Table, notation: Notation, say: Notices) -> FloatArray:
        with located(table.name):
            grid, is_listed = self.grid(table, "rate", say)
            shares, rate = shares_of(grid, notation, self.answers.rates, say), self.answers.transfer
        absent = np.argwhere(~np.broadcast_to(is_listed, shares.shape)).tolist()
        named = listed((f"{self.names[i]} to {self.names[j]}" for i, j in absent), 5)
        moves = f"the moves that the list leaves out ({named})"
        if absent and rate is None:
            say.ask(
                "forbidden moves", f"{moves} are taken as forbidden.", Answer("To allow them", {"transfer": "NUMBER"})
            )
        elif absent:
            say(f"{moves} have the rate {rate:g}.")
        return shares if rate is None else np.where(is_listed, shares, rate)

    def _number(self, cell: Cell) -> int | None:
        keys = (form(cell) for form in (as_text, folded, as_code))
        return next((self._numbers[key] for key in keys if key in self._numbers), None)

    def _is_known(self, cell: Cell) -> bool:
        return cell != "" and (self._number(cell) is not None or as_code(cell) in self._gone)

    def _matrix_columns(self, header: Row) -> tuple[dict[str, int], list[str]]:
        parts = [[as_text(cell)] * (cell != "") for cell in map(header.own, range(len(header.cells)))]
        return rate_columns(header, parts, self.names, ())

    def _matrix(self, table: Table, say: Notices) -> Grid:
        header, rows, side = table.header, list(table.rows()), self._named_columns(table)[0]
        columns, above = self._matrix_columns(header)
        own: dict[int, Row] = {}
        for row in rows:
            if (i := self._number(row.at(side))) is not None and own.setdefault(i, row) is not row:
                raise Question(f"{place_of(row, side)}: this is also the name in {own[i].place}.", NONE)
        if lacking := [name for i, name in enumerate(self.names) if i not in own or name not in columns]:
            what = f"{'row' if lacking[0] in columns else 'column'} for {listed(map(shown, lacking))}"
            leaving = Answer("If that is no facility", {"leave_out": lacking})
            raise Question(f"the rates under {header.place} have no {what}. Is it spelt alike?", leaving, NONE)
        margin = range(side if side < min(columns.values()) else 0)
        known = (k for k, cell in enumerate(header.cells) if self._is_known(cell))
        name_the_rows([row for row in rows if not self._is_known(row.at(side))], say)
        name_the_rest(header, list(own.values()), {side, *margin, *columns.values(), *known}, say)
        labels = [*map(header.at, (*margin, side)), *(row.at(k) for k in margin for row in own.values())]
        grid = grid_of(header, side, [own[i] for i in range(len(own))], [columns[name] for name in self.names])
        return grid._replace(beside=[*filter(None, dict.fromkeys(map(as_text, labels)))], above=above)

    def _list(self, table: Table, kind: str, say: Notices) -> tuple[Grid, BoolArray]:
        frame, columns = plain_frame(table.header, list(table.rows())), self._list_columns(table.header)
        end_columns = self._ends(table)
        numeric = [k for k in range(len(frame.columns)) if k not in end_columns and frame.is_numeric(k)]
        if kind in KINDS and len(numeric) == 1:  # the sheet's name says what it is
            columns.setdefault(kind, numeric[0])
        _check_list_columns(frame, columns, end_columns, kind, numeric)
        moves, notes, rate = dict[tuple[int, ...], Row](), [], columns[kind]
        for row in frame.rows:
            ends = [row.at(columns[end]) for end in ("from", "to")]
            if len(row.texts) == 1 and not any(map(self._is_known, ends)):
                notes.append(row)
            elif not self._gone & {*map(as_code, ends)}:
                first = moves.setdefault(tuple(self._facility(row, columns[end]) for end in ("from", "to")), row)
                if first.at(rate) != row.at(rate):
                    raise InputError(f"{row.place}: {first.place} has this move too, at another {kind}.")
        if kind == self.kinds(table)[0]:
            name_the_rows(notes, say)
            name_the_rest(frame.header, frame.rows, {*columns.values()}, say)
        written: list[list[Cell]] = [["" if kind in KINDS else "x"] * len(self.names) for _ in self.names]
        is_listed = np.eye(len(self.names), dtype=bool)
        for (i, j), row in moves.items():
            written[i][j], is_listed[i, j] = row.at(rate), True
        heading = frame.columns[rate].heading
        if kind in KINDS:
            given = (target_of(to) for key, to in self.answers.columns.items() if frame.find(key) == [rate])
            heading = next((f"{kind} {unit}" for _, unit in given if unit), heading)
        elif "loss" in columns or not label_words(heading):
            heading = ("loss" if "loss" in columns else "rate") + " %" * ("%" in heading)

        def place(i: int, j: int) -> str:
            return cell_place(frame.header, None, moves.get((i, j), frame.header), rate)

        return Grid(written, span(frame.rows, rate, rate), place, None, above=[heading]), is_listed

    def _facility(self, row: Row, column: int) -> int:
        if (i := self._number(row.at(column))) is None:
            with located(f"{row.place}, cell {row.reference(column)}"):
                raise unknown("facility", as_text(row.at(column)), self.names)
        return i


def _check_list_columns(frame: Frame, columns: dict[str, int], ends: list[int], kind: str, numeric: list[int]) -> None:
    if not {"from", "to"} <= columns.keys():
        ways = ({frame.key(source): "from", frame.key(target): "to"} for source, target in (ends[:2], ends[1::-1]))
        answers = [Answer(f"If work moves from {shown(next(iter(way)))}", {"columns": way}) for way in ways]
        raise Question(f"{frame.header.place}: which way do the moves in this list run?", *answers, NONE)
    if kind not in columns:
        what = "share that survives" if kind == "rate" else kind
        answers = [frame.answer(f"If {frame.called(k)} is the {what}", kind, k) for k in numeric]
        raise Question(f"{frame.header.place}: the list of moves has no column of {kind}s.", *answers, NONE)


def split_below(table: Table, frame: Frame, answers: Answers) -> tuple[list[Row], Page | None]:
    """The facilities' rows, and any table of rates that follows them after an empty row."""
    rows = frame.rows
    for k in [k for k in range(2, len(rows)) if rows[k].number > rows[k - 1].number + 1][-20:]:
        page = replace(table.page, source=partial(_from, table, rows[k].number))
        found = RateTables(frame.names[:k], (), answers).on(page)
        if found and all(len(row.texts) == 1 for row in found.above):
            return rows[:k], page
    return rows, None


def _from(table: Table, number: int) -> Iterator[Row]:
    return (row for row in table.rows() if row.number >= number)
