"""What text files and workbooks have in common: rows of cells under a header."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from frp.problem.errors import InputError

MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 1_048_576, 16_384, 20_000_000
ROWS_ABOVE_HEADER = 50
UNWRITABLE = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Unsaved:
    """A formula whose value the file doesn't hold."""


Cell = str | float | Unsaved
"""An empty one is "". Text has no space around it."""
Values = Sequence[Sequence[str | float | None]]
"""What is written."""
Likeness = Callable[[Sequence[Cell]], int]
"""How many of a table's fields a row names."""


class Row(NamedTuple):
    number: int
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def reference(self, column: int) -> str:
        """As a spreadsheet names the cell, such as C7."""
        letters = ""
        while column >= 0:
            letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
        return f"{letters}{self.number}"


class Sheet(NamedTuple):
    header: Row
    rows: Iterator[Row]
    """The rows below it that are not empty."""
    delimiter: str | None = None


def filled(rows: Iterable[list[Cell]], first: int = 1) -> Iterator[Row]:
    count = 0
    for number, cells in enumerate(rows, first):
        count += len(cells)
        if number > MOST_ROWS or count > MOST_CELLS:
            raise InputError(f"row {number:,}: the table has over {MOST_ROWS:,} rows or {MOST_CELLS:,} cells.")
        if cells.count("") < len(cells):
            yield Row(number, cells)


def header_among(rows: Iterator[Row], likeness: Likeness) -> tuple[int, Row | None]:
    """The first of the top rows that names the most fields, and how many."""
    return max(((likeness(r.cells), r) for r in islice(rows, ROWS_ABOVE_HEADER)), key=lambda p: p[0], default=(0, None))


def as_text(cell: Cell) -> str:
    """A cell that holds a name."""
    if isinstance(cell, str):
        return cell
    return "" if isinstance(cell, Unsaved) else repr(cell).removesuffix(".0")


def folded(cell: Cell) -> str:
    """Without what people don't count as a difference: case, width and spacing."""
    return re.sub(r"[\s_\-\u200b\ufeff]+", "", unicodedata.normalize("NFKC", as_text(cell)).casefold())
