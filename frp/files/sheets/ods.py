"""Reading OpenDocument spreadsheets. The libraries for it don't tell of hidden rows or of currencies."""

import re
import zipfile
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element, iterparse

from frp.files.sheets.cells import (
    MOST_COLUMNS,
    Cell,
    Page,
    Row,
    Share,
    Unsaved,
    check_size,
    comment_at,
    letters,
    styled,
)
from frp.files.sheets.notation import reading

OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)


class _Sheet:
    def __init__(self) -> None:
        self.rows: list[Row] = []
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.comments: list[str] = []
        self.height = self.width = self.size = 0

    def add_column(self, column: Element) -> None:
        first, self.width = self.width + 1, min(self.width + _repeats(column, "columns"), MOST_COLUMNS)
        if _is_hidden(column):
            self.hidden_columns.update(range(first, self.width + 1))

    def add_row(self, row: Element) -> None:
        """A run of equal cells or rows is stored once. Empty ones run to the sheet's very end."""
        cells: list[Cell] = []
        first, self.height, column = self.height + 1, self.height + _repeats(row, "rows"), 0
        for element in row:
            start, column = column, min(column + _repeats(element, "columns"), MOST_COLUMNS)
            if (cell := _cell(element)) != "":
                cells += [""] * (start - len(cells)) + [cell] * (column - start)
            for comment in element.iterfind(f"{OFFICE}annotation"):
                self.comments.append(comment_at(f"{letters(start)}{first}", _text(comment)))
        if cells:
            self.size += len(cells) * (self.height + 1 - first)
            check_size(first, self.height, self.size)
            self.rows += [Row(number, cells) for number in range(first, self.height + 1)]
            self.hidden_rows.update(range(first, self.height + 1) if _is_hidden(row) else ())


def pages(archive: zipfile.ZipFile) -> list[Page]:
    return list(_pages(element for _, element in iterparse(archive.open("content.xml"))))


def _pages(elements: Iterator[Element]) -> Iterator[Page]:
    sheet, hiding_styles = _Sheet(), set()
    for element in elements:
        if element.tag == f"{STYLE}style" and any(part.get(f"{TABLE}display") == "false" for part in element):
            hiding_styles.add(element.get(f"{STYLE}name"))
        elif element.tag == f"{TABLE}table-column":
            sheet.add_column(element)
        elif element.tag == f"{TABLE}table-row":
            sheet.add_row(element)
            element.clear()
        elif element.tag == f"{TABLE}table":
            yield Page(
                partial(iter, sheet.rows),
                element.get(f"{TABLE}name", "Sheet"),
                is_hidden=element.get(f"{TABLE}style-name") in hiding_styles,
                hidden_rows=sheet.hidden_rows,
                hidden_columns=sheet.hidden_columns,
                remarks=sheet.comments,
            )
            sheet = _Sheet()


def _repeats(element: Element, of: str) -> int:
    return max(int(element.get(f"{TABLE}number-{of}-repeated", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{TABLE}visibility", "visible") != "visible"


def _cell(element: Element) -> Cell:
    kind, text = element.get(f"{OFFICE}value-type"), _text(element).strip()
    if kind == "boolean":
        return element.get(f"{OFFICE}boolean-value", text)
    if (stored := element.get(f"{OFFICE}value")) is None or kind == "string":
        is_unsaved = element.get(f"{TABLE}formula") and kind is None and element.find(f"{TEXT}p") is None
        return Unsaved() if is_unsaved else text or element.get(f"{OFFICE}string-value", "").strip()
    value = float(stored)
    if kind == "percentage":
        return Share(value)
    # The text is the number as its format shows it.
    unit = re.sub(r"[\d.,'\s]*\d(E[-+]\d+)?", " ", text, count=1).strip(" \xa0()-+'.,#") or element.get(
        f"{OFFICE}currency", ""
    )
    seen = list(reading(text).values.values()) if value and text != stored else []
    divisors = [d for d in (1, 10**3, 10**6, 10**9) if any(x and 0.5 <= value / d / x <= 2 for x in seen)]
    return styled(value, unit.strip(), min(divisors, default=1))


def _text(cell: Element) -> str:
    return "\n".join(map(_words, cell.iterfind(f"{TEXT}p")))


def _words(element: Element) -> str:
    spaces = {
        f"{TEXT}s": " " * min(int(element.get(f"{TEXT}c", 1)), 100),
        f"{TEXT}tab": "\t",
        f"{TEXT}line-break": "\n",
    }
    own = spaces.get(element.tag) or element.text or ""
    return own + "".join(_words(part) + (part.tail or "") for part in element)
