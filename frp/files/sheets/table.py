"""Where a table is, which way it runs, and what lies around it unused. Every kind of table is found this way."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile, islice

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.cells import MOST_CELLS, MOST_COLUMNS, Cell, Page, Row, as_text, folded, quoted
from frp.files.sheets.notation import is_number, rough
from frp.problem.errors import InputError, listed, located, shown, unknown
from frp.problem.reading import Answer, Question

Likeness = Callable[[Sequence[Cell]], float]
"""How many of a table's fields a row names. A fraction on top tells the better of two such rows."""
LEFT_COLUMNS = 4
"""The headings of a table that runs the other way are looked for in these."""


@dataclass(frozen=True)
class Table:
    page: Page
    header: Row
    likeness: float
    above: list[Row]
    """Titles, and perhaps the upper row of the header."""
    name: str | None = None
    """What messages call its sheet, where there are several."""

    def rows(self) -> Iterator[Row]:
        """Those below the header."""
        rows = self.page.rows()
        if self.header.is_turned:
            titles = {row.number for row in self.above if not row.is_turned}
            rows = _turned([row for row in islice(rows, MOST_COLUMNS) if row.number not in titles])
        return dropwhile(lambda row: row.number <= self.header.number, rows)


def table_on(page: Page, likeness: Likeness) -> Table | None:
    """Under the first row that names the most fields, or beside such a column. None if the page is empty."""
    if not page.top:
        return None
    titles = page.top[: next((k for k, row in enumerate(page.top) if len(row.texts) > 1), 0)]
    body, left = page.top[len(titles) :], list(_turned(page.top[len(titles) :], LEFT_COLUMNS))
    header, side = (max(rows, key=lambda row: likeness(row.cells)) for rows in (page.top, left or body))
    is_turned = int(likeness(side.cells)) > int(likeness(header.cells))
    if not (is_turned or likeness(header.cells)):
        header, side = (max(rows[:10], key=_count_of_words) for rows in (body, left or body))
        is_turned = _are_rows_alike(body[body.index(header) + 1 :]) and side.is_turned
    if not is_turned:
        return Table(page, header, likeness(header.cells), page.top[: page.top.index(header)])
    *upper, side = _turned(body if page.trouble else list(islice(page.rows(), len(titles), MOST_COLUMNS)), side.number)
    return Table(page, side, likeness(side.cells), titles + upper)


def _count_of_words(row: Row) -> int:
    return sum(not is_number(text) for text in row.texts[:100])


def _are_rows_alike(rows: Sequence[Row]) -> bool:
    """The numbers along a row are more alike than those down a column, so a row is a field."""
    sizes = [[np.log(x) for x in rough(row.cells[:100]) if x > 0] for row in rows]
    block = np.array([row for row in sizes if len(row) == max(map(len, sizes))])
    return block.ndim == 2 and min(block.shape) > 2 and bool(block.std(axis=1).mean() < block.std(axis=0).mean())


def _turned(rows: list[Row], width: int = MOST_COLUMNS) -> Iterator[Row]:
    for k in range(min(max((len(row.cells) for row in rows), default=0), width)):
        if (k + 1) * rows[-1].number > MOST_CELLS:
            raise InputError(f"the table has over {MOST_CELLS:,} cells.")
        cells: list[Cell] = [""] * rows[-1].number
        for row in rows:
            cells[row.number - 1] = row.at(k)
        if (turned := Row(k + 1, cells, rows[0].marks, is_turned=True)).texts:
            yield turned


def page_named(pages: Sequence[Page], title: str) -> Page:
    if not pages[0].title:
        raise InputError("it is a text file, which has no sheets. Leave out --sheet.")
    for form in (str, folded):
        if found := [page for page in pages if form(page.title) == form(title)]:
            return found[0]
    raise unknown("sheet", title, [page.title for page in pages])


def best_table(pages: Sequence[Page], likeness: Likeness, say: Notices, sheet: str | None = None) -> Table:
    """Of two sheets that both hold such a table, neither is taken unless the first has the plainer headings."""
    among = [page for page in pages if not page.is_hidden] if sheet is None else [page_named(pages, sheet)]
    tables = [table for page in among if (table := table_on(page, likeness))]
    most = max((int(table.likeness) for table in tables), default=0)
    for page in (page for page in among if page.trouble and not most):
        with located(f"sheet {shown(page.title)}" if len(pages) > 1 else None):
            raise InputError(str(page.trouble))
    if not tables:
        raise InputError("no visible sheet has anything on it." if sheet is None else f"sheet {shown(sheet)} is empty.")
    first, *rivals = (table for table in tables if int(table.likeness) == most)
    if not most:
        first, rivals = max(tables, key=lambda table: _count_of_words(table.header)), []
    if rivals:
        titles = [table.page.title for table in (first, *rivals)]
        text = f"the sheets {listed(map(shown, titles))} each hold such a table"
        answers = [Answer(f"To read {shown(title)}", {"sheet": [title]}) for title in titles[:10]]
        if any(rival.likeness >= first.likeness for rival in rivals):
            raise Question(f"{text}. Choose one, or hide the others.", *answers * (not say.file))
        say.ask("", f"{text}, and the first is read.", *answers)
    return named_among(pages, first)


def named_among(pages: Sequence[Page], table: Table) -> Table:
    return replace(table, name=f"sheet {shown(table.page.title)}") if len(pages) > 1 else table


def name_the_sheets(pages: Sequence[Page], used: Collection[str], say: Notices) -> None:
    for page in (page for page in pages if page.title not in used and (page.top or page.trouble)):
        state = " (hidden)" if page.is_hidden else " (it can't be read)" * bool(page.trouble)
        say.leave_out(f"sheet {shown(page.title)}{state}")


def name_the_rows(rows: Sequence[Row], say: Notices) -> None:
    for row in rows:
        say.leave_out(f"{row.place} ({quoted(' '.join(row.texts))})")


def name_the_rest(header: Row, rows: Sequence[Row], used: Collection[int], say: Notices) -> None:
    """Every column that is not `used`, and each stray cell. A stray number may be a misplaced one."""
    headed = {k for k, cell in enumerate(header.cells) if cell != ""}
    usual_length, first, strays = max(len(header.cells), min(len(row.cells) for row in rows)), min(used), []
    spare = sorted(set(range(max(len(row.cells) for row in rows))) - set(used))
    for row, k in ((row, k) for row in rows for k in spare if row.own(k) != ""):
        if k > first and is_number(row.cells[k]) and (k not in headed or len(row.cells) > usual_length):
            raise Question(
                f"{row.place}, cell {row.reference(k)}: {shown(row.cells[k])} is under no heading, "
                "or the row has too many cells.",
                *[Answer("If it is only a note", {"columns": {header.letter(k): "ignore"}})] * (not say.file),
            )
        strays += [f"{row.reference(k)} ({shown(as_text(row.cells[k]))})"] * (k not in headed)
    for k in sorted(headed - set(used)):
        say.leave_out(f"{header.across} {header.letter(k)} ({quoted(as_text(header.cells[k]))})")
    if strays:
        say.leave_out(f"{listed(strays, 5)}, under no heading")


def place_of(row: Row, name_column: int | None) -> str:
    name = "" if name_column is None else " ".join(as_text(row.at(name_column))[:60].split())
    return f"{row.place} ({name})" if name else row.place


def cell_place(header: Row, name_column: int | None, row: Row, column: int) -> str:
    heading = " ".join(as_text(header.at(column))[:60].split())
    return f"{place_of(row, name_column)}, {header.across} {heading}, cell {row.reference(column)}"


def span(rows: Sequence[Row], first: int, last: int) -> str:
    return ":".join(dict.fromkeys([rows[0].reference(first), rows[-1].reference(last)]))


def headings_of(header: Row) -> str:
    return listed((shown(as_text(cell)) for cell in header.cells if cell != ""), 20)
