"""Cells that the user has given another value, with `--cell`. The file stays as it is."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from frp.files.raw.notices import Say
from frp.files.sheets.cells import MOST_COLUMNS, Cell, Page, Place, Row, Styled, as_text
from frp.files.sheets.table import page_named
from frp.problem.errors import InputError, located, shown


def corrected(pages: Sequence[Page], cells: Mapping[str, str], say: Say) -> list[Page]:
    changes: dict[str, dict[Place, str]] = {}
    for key, value in cells.items():
        with located(f"--cell {shown(key)}"):
            title, _, reference = key.rpartition("!")
            if not title and len(pages) > 1:
                raise InputError(f'name the sheet too, as in "{pages[0].title}!{reference}".')
            page, (number, k) = page_named(pages, title) if title else pages[0], _place(reference)
            if not (row := next((row for row in page.rows() if row.number >= number), None)) or row.number != number:
                raise InputError(f"row {number} is empty.")
        changes.setdefault(page.title, {})[number, k] = value.strip()
        say(f"cell {key} is taken to be {shown(value)}, though the file has {shown(as_text(row.at(k)))}.")
    return [replace(p, source=partial(_rows, p, changes[p.title])) if p.title in changes else p for p in pages]


def _place(reference: str) -> Place:
    found, k = re.fullmatch(r"([A-Z]{1,3})([0-9]{1,7})", reference.strip().upper()), 0
    for letter in found[1] if found else "":
        k = 26 * k + ord(letter) - ord("A") + 1
    if not found or k > MOST_COLUMNS:
        raise InputError("expected a cell, such as C3.")
    return int(found[2]), k - 1


def _rows(page: Page, changes: Mapping[Place, str]) -> Iterator[Row]:
    for row in page.rows():
        cells = [*row.cells]
        for (number, k), text in changes.items():
            if number == row.number:
                cells += [""] * (k + 1 - len(cells))
                cells[k] = _like(cells[k], text)
        yield row._replace(cells=cells)


def _like(old: Cell, text: str) -> Cell:
    """A plain number keeps the cell's format, and so any unit in it."""
    is_plain = re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text)
    return old.style.cell(float(text)) if is_plain and isinstance(old, Styled) else text
