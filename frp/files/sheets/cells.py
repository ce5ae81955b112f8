"""What text files and workbooks have in common: pages, which are rows of cells."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

from frp.problem.errors import InputError

MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 1_048_576, 16_384, 20_000_000
TOP_ROWS = 50
"""A header is looked for in these."""
UNWRITABLE = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Unsaved:
    """A formula that was never calculated."""


class Style(NamedTuple):
    """What a cell's format adds to its number."""

    unit: str
    divisor: int
    is_share: bool
    show: Callable[[float], str]

    def cell(self, value: float) -> "Styled":
        cell = Styled(value)
        cell.style = self
        return cell


class Styled(float):
    __slots__ = ("style",)
    style: Style


Cell = str | float | Unsaved
"""An empty one is "". Text has no space around it. A date or an error is text."""
Values = Sequence[Sequence[str | float | None]]
"""What is written."""
Place = tuple[int, int]
"""A row, counted from 1, and a column, counted from 0."""


@dataclass
class Marks:
    """What a sheet shows beside its values. They are known for the rows that have been read."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[Place] = field(default_factory=set)
    merges: list[tuple[range, range]] = field(default_factory=list)
    covered: set[Place] = field(default_factory=set)
    """Of each merged cell, all but its first."""
    comments: dict[str, str] = field(default_factory=dict)
    has_only_zero_results: bool = False


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    marks: Marks
    is_turned: bool = False
    """It is a column of the sheet, in a table that runs the other way."""
    places: Sequence[Place] = ()
    """Of its cells, if they were gathered from a list."""

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def position(self, column: int) -> Place:
        if column < len(self.places):
            return self.places[column]
        return (column + 1, self.number - 1) if self.is_turned else (self.number, column)

    def own(self, column: int) -> Cell:
        """Nothing, where a merged cell reaches over from another."""
        return "" if self.position(column) in self.marks.covered else self.at(column)

    def is_hidden(self, column: int) -> bool:
        row, k = self.position(column)
        return row in self.marks.hidden_rows or k in self.marks.hidden_columns

    def reference(self, column: int) -> str:
        """As a spreadsheet names the cell, such as C7."""
        row, k = self.position(column)
        return f"{letters(k)}{row}"

    def letter(self, column: int) -> str:
        """As the sheet names a column of the table."""
        return str(self.position(column)[0]) if self.is_turned or self.places else letters(column)

    @property
    def place(self) -> str:
        return f"column {letters(self.number - 1)}" if self.is_turned else f"row {self.number}"

    @property
    def across(self) -> str:
        """What the sheet calls the table's columns."""
        return "row" if self.is_turned or self.places else "column"

    @property
    def texts(self) -> list[str]:
        cells = map(self.own, range(len(self.cells))) if self.marks.covered else self.cells
        return [as_text(cell) or "=…" for cell in cells if cell != ""]


@dataclass
class Page:
    """A sheet of a workbook, or all of a text file."""

    source: Callable[[], Iterator[Row]]
    """The rows that are not empty."""
    title: str = ""
    delimiter: str | None = None
    is_hidden: bool = False
    trouble: InputError | None = field(default=None, init=False)
    _read: list[Row] = field(default_factory=list, init=False)

    @cached_property
    def _stream(self) -> Iterator[Row]:
        return self.source()

    def rows(self) -> Iterator[Row]:
        """Each is read once, when it is first wanted."""
        for k in count():
            if k == len(self._read) and not self.trouble:
                try:
                    self._read.extend(islice(self._stream, 1))
                except InputError as error:
                    self.trouble = error
            if k < len(self._read):
                yield self._read[k]
            elif self.trouble:
                raise InputError(str(self.trouble))
            else:
                return

    @cached_property
    def top(self) -> list[Row]:
        """As far as they can be read, since this may be a sheet that nobody needs."""
        try:
            return list(islice(self.rows(), TOP_ROWS))
        except InputError:
            return self._read[:]


def letters(column: int) -> str:
    return "" if column < 0 else letters(column // 26 - 1) + chr(ord("A") + column % 26)


def filled(rows: Iterable[tuple[int, list[Cell]]], marks: Marks) -> Iterator[Row]:
    """The numbered rows that have something of their own. A merged cell holds for all that it covers."""
    size, waiting = 0, sorted(marks.merges, key=lambda merge: -merge[0].start)
    merges: list[tuple[range, range, Cell]] = []
    for number, cells in rows:
        merges, row = [merge for merge in merges if number in merge[0]], Row(number, cells, marks)
        while waiting and waiting[-1][0].start <= number:
            down, along = waiting.pop()
            merges += [(down, along, row.at(along.start))] * (down.start == number)
        for down, along, cell in merges:
            cells += [""] * (along.stop - len(cells))
            cells[along.start : along.stop] = [cell] * len(along)
            marks.covered.update((number, k) for k in along[number == down.start :])
        if number > MOST_ROWS or (size := size + len(cells)) > MOST_CELLS:
            raise InputError(f"row {number:,}: the table has over {MOST_ROWS:,} rows or {MOST_CELLS:,} cells.")
        if row.texts if merges else cells.count("") < len(cells):
            yield row


def as_text(cell: Cell) -> str:
    """A name or a heading, as its cell shows it."""
    if isinstance(cell, Styled):
        return cell.style.show(cell)
    if isinstance(cell, str):
        return cell
    return "" if isinstance(cell, Unsaved) else repr(cell).removesuffix(".0")


def quoted(text: str) -> str:
    """A title or a note, which is worth more room than a value."""
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= 200 else f'"{text[:197]}..."'


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def folded(cell: Cell) -> str:
    """Without what people don't count as a difference: case, width and spacing."""
    return re.sub(r"[\s_\-\u200b\ufeff]+", "", unicodedata.normalize("NFKC", as_text(cell)).casefold())


def as_code(cell: Cell) -> str:
    """Folded, and without the zeros before a number, which one sheet may show and another not."""
    return re.sub(r"^0+(?=\d+$)", "", folded(cell))
