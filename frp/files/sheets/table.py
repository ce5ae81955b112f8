"""Where a table is, which way it runs, and what lies around it unused. Every kind of table is found this way."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from itertools import dropwhile, islice

from frp.files.raw.notices import Say
from frp.files.sheets.cells import MOST_CELLS, MOST_COLUMNS, Cell, Page, Row, as_text, folded, letters, quoted
from frp.files.sheets.notation import is_number
from frp.problem.errors import InputError, listed, located, shown, unknown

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

    def located(self) -> AbstractContextManager[None]:
        return located(self.name)

    def saying(self, say: Say) -> Say:
        return (lambda text: say(f"{self.name}: {text}")) if self.name else say


def table_on(page: Page, likeness: Likeness) -> Table | None:
    """Under the first row that names the most fields, or beside such a column. None if the page is empty."""
    if not page.top:
        return None
    header = max(page.top, key=lambda row: likeness(row.cells))
    if not (score := likeness(header.cells)):
        header = max(page.top[:10], key=lambda row: len(row.texts))  # a refusal lists these headings
    titles = page.top[: next((k for k, row in enumerate(page.top) if len(row.texts) > 1), 0)]
    left = list(_turned(page.top[len(titles) :], LEFT_COLUMNS))
    side = max(left, key=lambda row: likeness(row.cells), default=header)
    if int(likeness(side.cells)) <= int(score):
        return Table(page, header, score, page.top[: page.top.index(header)])
    *upper, side = _turned(list(islice(page.rows(), len(titles), MOST_COLUMNS)), side.number)
    return Table(page, side, likeness(side.cells), titles + upper)


def _turned(rows: list[Row], width: int = MOST_COLUMNS) -> Iterator[Row]:
    count = 0
    for k in range(min(max((len(row.cells) for row in rows), default=0), width)):
        if (count := count + rows[-1].number) > MOST_CELLS:
            raise InputError(f"the table has over {MOST_CELLS:,} cells.")
        cells: list[Cell] = [""] * rows[-1].number
        for row in rows:
            cells[row.number - 1] = row.at(k)
        if cells.count("") < len(cells):
            yield Row(k + 1, cells, is_turned=True)


def page_named(pages: Sequence[Page], title: str) -> Page:
    if not pages[0].title:
        raise InputError("it is a text file, which has no sheets. Leave out --sheet.")
    for form in (str, folded):
        if found := [page for page in pages if form(page.title) == form(title)]:
            return found[0]
    raise unknown("sheet", title, [page.title for page in pages])


def best_table(pages: Sequence[Page], likeness: Likeness, sheet: str | None = None) -> Table:
    """Of two sheets that both hold such a table, neither is taken unless the first has the plainer headings."""
    among = [page for page in pages if not page.is_hidden] if sheet is None else [page_named(pages, sheet)]
    tables = [table for page in among if (table := table_on(page, likeness))]
    if not tables:
        raise InputError("no visible sheet has anything on it." if sheet is None else f"sheet {shown(sheet)} is empty.")
    most = max(int(table.likeness) for table in tables)
    first, *rivals = (table for table in tables if int(table.likeness) == most)
    if most and any(rival.likeness >= first.likeness for rival in rivals):
        titles = listed(shown(table.page.title) for table in (first, *rivals))
        raise InputError(f"the sheets {titles} each hold such a table. Choose one with --sheet, or hide the others.")
    return named_among(pages, first)


def named_among(pages: Sequence[Page], table: Table) -> Table:
    return replace(table, name=f"sheet {shown(table.page.title)}") if len(pages) > 1 else table


def name_the_sheets(pages: Sequence[Page], used: Mapping[str, Page], say: Say, ours: Collection[str] = ()) -> None:
    """`used` has what was read from which. The sheets that we write beside a table are no news."""
    taken = {page.title for page in used.values()}
    others = [page for page in pages if page.title not in {*taken, *ours} and page.top]
    if others or len(taken) > 1:
        read = " and ".join(f"{what} from sheet {shown(page.title)}" for what, page in used.items())
        rest = listed((shown(page.title) + " (hidden)" * page.is_hidden for page in others), 50)
        say(f"read {read}." + f" Left out: {rest}." * bool(others))


def name_the_rows(rows: Sequence[Row], say: Say) -> None:
    for row in rows:
        say(f"{row.place} is left out: {quoted(' '.join(row.texts))}.")


def name_the_rest(
    table: Table,
    rows: Sequence[Row],
    used: Collection[int],
    say: Say,
    name_column: int | None = None,
    advice: Callable[[int], str] = lambda _: "",
) -> None:
    """Every column that is not `used`, each stray cell, and what is hidden. A stray number may be a misplaced one."""
    header, page = table.header, table.page
    headed = {k for k, cell in enumerate(header.cells) if cell != ""}
    usual_length, first, strays = max(len(header.cells), min(len(row.cells) for row in rows)), min(used), []
    spare = sorted(set(range(max(len(row.cells) for row in rows))) - set(used))
    for row in rows:
        for k in (k for k in spare if row.at(k) != ""):
            if k > first and is_number(row.cells[k]) and (k not in headed or len(row.cells) > usual_length):
                raise InputError(
                    f"{row.place}, cell {row.reference(k)}: {shown(row.cells[k])} is under no heading, "
                    "or the row has too many cells."
                )
            if k not in headed:
                strays.append(f"{row.reference(k)} ({shown(as_text(row.cells[k]))})")
    if strays:
        say(f"what is under no heading is left out: {listed(strays, 20)}.")
    for k in sorted(headed - set(used)):
        say(f"{header.across} {quoted(as_text(header.cells[k]))} (cell {header.reference(k)}) is left out.{advice(k)}")
    along, across = (
        (page.hidden_columns, page.hidden_rows) if header.is_turned else (page.hidden_rows, page.hidden_columns)
    )
    hidden = [place_of(row, name_column) for row in rows if row.number in along]
    hidden += [
        f"{header.across} {k + 1 if header.is_turned else letters(k)} ({shown(as_text(header.at(k)))})"
        for k in sorted(used)
        if k + 1 in across
    ]
    if hidden:
        say(f"hidden, but read like the rest: {listed(hidden, 50)}. Delete what should not count.")
    for remark in page.remarks:
        say(remark)


def place_of(row: Row, name_column: int | None) -> str:
    name = "" if name_column is None else " ".join(as_text(row.at(name_column))[:60].split())
    return f"{row.place} ({name})" if name else row.place


def headings_of(header: Row) -> str:
    return listed(map(shown, header.texts), 20)
