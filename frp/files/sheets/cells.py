"""What text files and workbooks have in common: pages, which are rows of cells."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

from frp.problem.errors import InputError, shown

MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 1_048_576, 16_384, 20_000_000
TOP_ROWS = 50
"""A header is looked for in these."""
UNWRITABLE = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Unsaved:
    """A formula that was never calculated."""


class Share(float):
    """A number that is shown as a percentage."""


class Styled(float):
    """A number that is shown with a currency or a unit, or divided by thousands."""

    unit: str
    divisor: int


def styled(value: float, unit: str, divisor: int = 1) -> float:
    if not unit and divisor == 1:
        return float(value)
    cell = Styled(value)
    cell.unit, cell.divisor = unit, divisor
    return cell


Cell = str | float | Unsaved
"""An empty one is "". Text has no space around it."""
Values = Sequence[Sequence[str | float | None]]
"""What is written."""


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    is_turned: bool = False
    """It is a column of the sheet, in a table that runs the other way."""

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def reference(self, column: int) -> str:
        """As a spreadsheet names the cell, such as C7."""
        return f"{letters(self.number - 1)}{column + 1}" if self.is_turned else f"{letters(column)}{self.number}"

    @property
    def place(self) -> str:
        return f"column {letters(self.number - 1)}" if self.is_turned else f"row {self.number}"

    @property
    def across(self) -> str:
        """What the sheet calls the table's columns."""
        return "row" if self.is_turned else "column"

    @property
    def texts(self) -> list[str]:
        return [as_text(cell) or "=…" for cell in self.cells if cell != ""]


@dataclass(frozen=True)
class Page:
    """A sheet of a workbook, or all of a text file."""

    source: Callable[[], Iterator[Row]]
    """The rows that are not empty."""
    title: str = ""
    delimiter: str | None = None
    is_hidden: bool = False
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    """Both are counted from 1."""
    remarks: Sequence[str] = ()
    """Notices, if the page is used."""

    @cached_property
    def _stream(self) -> Iterator[Row]:
        return self.source()

    @cached_property
    def _read(self) -> list[Row]:
        return []

    def rows(self) -> Iterator[Row]:
        """Each is read once, when it is first wanted."""
        for k in count():
            if k == len(self._read):
                self._read.extend(islice(self._stream, 1))
            if k == len(self._read):
                return
            yield self._read[k]

    @cached_property
    def top(self) -> list[Row]:
        return list(islice(self.rows(), TOP_ROWS))


def letters(column: int) -> str:
    return "" if column < 0 else letters(column // 26 - 1) + chr(ord("A") + column % 26)


def check_size(row: int, height: int, size: int) -> None:
    """`row` is the one that brings the table to this height and to so many cells."""
    if height > MOST_ROWS or size > MOST_CELLS:
        raise InputError(f"row {row:,}: the table has over {MOST_ROWS:,} rows or {MOST_CELLS:,} cells.")


def filled(rows: Iterable[list[Cell]]) -> Iterator[Row]:
    size = 0
    for number, cells in enumerate(rows, 1):
        size += len(cells)
        check_size(number, number, size)
        if cells.count("") < len(cells):
            yield Row(number, cells)


def as_text(cell: Cell) -> str:
    """A cell that holds a name."""
    if isinstance(cell, str):
        return cell
    return "" if isinstance(cell, Unsaved) else repr(cell).removesuffix(".0")


def quoted(text: str) -> str:
    """A title or a note, which is worth more room than a value."""
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= 200 else f'"{text[:197]}..."'


def comment_at(reference: str, text: str) -> str:
    return f"cell {reference} has a comment, which is not read: {shown(text.strip())}."


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def folded(cell: Cell) -> str:
    """Without what people don't count as a difference: case, width and spacing."""
    return re.sub(r"[\s_\-\u200b\ufeff]+", "", unicodedata.normalize("NFKC", as_text(cell)).casefold())
