"""A table with fixed headings and a record in each row: a plan, a list of optima, or runs."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from pathlib import Path

from frp.files.raw.notices import Notices
from frp.files.sheets.cells import Cell, Page, Row, as_text, folded
from frp.files.sheets.file import pages_or_json
from frp.files.sheets.notation import Notation
from frp.files.sheets.table import Table, best_table, headings_of, name_the_rest, name_the_rows, name_the_sheets
from frp.problem.errors import InputError, listed


class Layout:
    def __init__(
        self,
        required: Sequence[str],
        optional: Sequence[str] = (),
        *,
        unread: Collection[str] | None = (),
        other_names: Callable[[str], str | None] = lambda _: None,
    ) -> None:
        """`unread` are the columns that we write and don't read back; None for any."""
        self.required, self.read, self.unread = required, (*required, *optional), unread
        self._names, self._other_names = {folded(name): name for name in (*self.read, *(unread or ()))}, other_names

    def fields(self, cells: Sequence[Cell]) -> list[str | None]:
        own = [self._names.get(folded(cell)) for cell in cells]
        others = (
            None if name or not isinstance(cell, str) else self._other_names(cell)
            for name, cell in zip(own, cells, strict=True)
        )
        return [name or (other if other not in own else None) for name, other in zip(own, others, strict=True)]

    def likeness(self, cells: Sequence[Cell]) -> float:
        return len({*self.fields(cells[:100])} & {*self.read})


class NamedRow:
    def __init__(self, row: Row, columns: Mapping[str, int], notation: Notation) -> None:
        self.row, self.columns, self._notation = row, columns, notation

    def text(self, column: str) -> str:
        return as_text(self.row.at(self.columns[column])) if column in self.columns else ""

    def number(self, column: str) -> float | None:
        if column not in self.columns or (cell := self.row.at(self.columns[column])) == "":
            return None
        return (self._notation.ratio if column.endswith("ratio") else self._notation.amount)(cell, f"column {column}")

    def assignment(self) -> list[int | str]:
        """What is no whole number stays text, for the evaluator to name."""
        words = self.text("assignment").split()
        return [int(word) if word.isascii() and word.isdigit() and len(word) < 10 else word for word in words]


def read_records(path: Path, layout: Layout, encoding: str | None = None) -> list[NamedRow]:
    pages = pages_or_json(path, layout.likeness, say := Notices(path), encoding)
    if isinstance(pages, str):
        raise InputError("expected a table, found JSON.")
    return records_in(pages, layout, say)


def records_in(
    pages: Sequence[Page],
    layout: Layout,
    say: Notices,
    ours: Collection[str] = (),
    is_a_note: Callable[[NamedRow], bool] | None = None,
) -> list[NamedRow]:
    """`ours` are the sheets that we write beside the table."""
    table = best_table(pages, layout.likeness, say)
    name_the_sheets(pages, {table.page.title, *ours}, say)
    header, fields = table.header, layout.fields(table.header.cells)
    for name in layout.read:
        if fields.count(name) > 1 or (name in layout.required and name not in fields):
            what = f"expected one column {name}" if table.likeness else "there is no header row"
            raise InputError(
                f"{header.place}: {what}. The columns are {', '.join(layout.read)}, "
                f"and the headings found are {headings_of(header)}."
            )
    columns, notation = {name: k for k, name in enumerate(fields) if name}, Notation(table.page.delimiter)
    records, notes = list[NamedRow](), list(table.above)
    for record in _records(table, columns, notation):
        is_apart = record.row.number > (records[-1].row if records else header).number + 1
        is_note = len(record.row.texts) == 1 and (is_apart or record.row.texts[0][0] in "#*※")
        if is_note or (is_a_note and is_a_note(record)):
            notes.append(record.row)
        else:
            records.append(record)
    name_the_rows(notes, say)
    if records:
        used = range(len(fields)) if layout.unread is None else columns.values()
        name_the_rest(header, [record.row for record in records], {*used}, say)
    if hidden := [record.row.place for record in records if record.row.is_hidden(min(columns.values()))]:
        say(f"hidden, but read like the rest: {listed(hidden, 50)}.")
    return records


def _records(table: Table, columns: Mapping[str, int], notation: Notation) -> Iterator[NamedRow]:
    numbers = [k for name, k in columns.items() if name in ("budget", "budget_ratio", "ofv", "cost", "seconds", "sent")]
    for row in table.rows():
        notation.learn(map(row.at, numbers))
        yield NamedRow(row, columns, notation)
