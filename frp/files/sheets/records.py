"""A delimited file with fixed headings, and a record in each row."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from frp.files.disk import read_text
from frp.files.sheets import delimited
from frp.files.sheets.cells import as_text, folded
from frp.problem.errors import InputError, shown
from frp.problem.numbers import number


def named_rows(path: Path, required: Sequence[str], optional: Sequence[str]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row's place, and its cells under the headings that the file has. Other columns are ignored."""
    names = {folded(name): name for name in (*required, *optional)}
    if not (sheet := delimited.sheet(read_text(path), lambda cells: len(names.keys() & set(map(folded, cells))))):
        raise InputError(f"there is no header row with the columns {', '.join(required)}.")
    header = [names.get(folded(cell)) for cell in sheet.header.cells]
    for name in names.values():
        if header.count(name) > 1 or (name in required and name not in header):
            columns = ", ".join(names.values())
            raise InputError(f"row {sheet.header.number}: expected one column {name}. The columns are {columns}.")
    for row in sheet.rows:
        if any(row.cells[len(header) :]):
            raise InputError(f"row {row.number}: there are {len(row.cells)} cells under {len(header)} columns.")
        yield f"row {row.number}", {name: as_text(row.at(k)) for k, name in enumerate(header) if name}


def plain_number(row: dict[str, str], column: str) -> float | None:
    try:
        value = float(row[column]) if row.get(column) else None
    except ValueError:
        raise InputError(f"column {column}: {shown(row[column])} is not a number, written like 1234.5.") from None
    return None if value is None else number(value, f"column {column}")


def assignment_of(row: dict[str, str]) -> list[int | str]:
    """What is no whole number stays text, for the evaluator to name."""
    return [
        int(word) if word.isascii() and word.isdigit() and len(word) < 10 else word
        for word in row["assignment"].split()
    ]
