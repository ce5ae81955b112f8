"""Reading xlsx, plain or strict. Importing this imports openpyxl."""

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cache
from itertools import repeat
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from frp.files.sheets.cells import MOST_COLUMNS, Cell, Page, Unsaved, comment_at, filled
from frp.files.sheets.number_format import cell_maker

STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")
ALL_ZERO = "every formula has the value 0, so perhaps none was calculated. Recalculate the sheet, and save it."


def pages(data: bytes, archive: zipfile.ZipFile) -> list[Page]:
    head = b"".join(archive.read(name) for name in archive.namelist() if re.search(r"workbook[^/]*\.xml$", name))
    if STRICT.search(head):
        archive = zipfile.ZipFile(io.BytesIO(data := _plain(archive)))
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
    # A program that writes a formula without calculating it stores 0, and asks Excel to calculate on opening.
    is_uncalculated = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", head))
    return [_page(sheet, archive, is_uncalculated) for sheet in book.worksheets]


def _plain(archive: zipfile.ZipFile) -> bytes:
    """Strict xlsx differs in its namespaces, and openpyxl finds no sheet in it."""
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as plain:
        for name in archive.namelist():
            plain.writestr(name, STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name)))
    return stream.getvalue()


def _page(sheet: Any, archive: zipfile.ZipFile, is_uncalculated: bool) -> Page:
    """What is hidden, and the comments, come straight from the XML, so that they are known before a row is read."""
    xml = archive.read(sheet._worksheet_path)
    has_formulas = any(start + end in xml for start in (b"<f", b":f") for end in (b" ", b">", b"/"))
    results = set(re.findall(rb"</(?:\w+:)?f>\s*<(?:\w+:)?v>([^<]*)", xml)) if has_formulas else set()
    spans = (range(int(tag["min"]), min(int(tag["max"]), MOST_COLUMNS) + 1) for tag in _hidden(xml, b"col"))
    return Page(
        lambda: filled(_Parser(sheet, xml, has_formulas=has_formulas, is_uncalculated=is_uncalculated).rows()),
        sheet.title,
        is_hidden=sheet.sheet_state != "visible",
        hidden_rows={int(tag.get("r", 0)) for tag in _hidden(xml, b"row")},
        hidden_columns={column for span in spans for column in span},
        remarks=[ALL_ZERO] * (results == {b"0"} and not is_uncalculated)
        + list(_comments(archive, sheet._worksheet_path)),
    )


def _hidden(xml: bytes, kind: bytes) -> Iterator[dict[str, str]]:
    """The attributes of each row or column that is hidden, or has no height or width."""
    hiding = rb"""\b(?:hidden=["'](?:1|true)|(?:ht|width)=["']0["'])"""
    for tag in re.findall(rb"<(?:\w+:)?%s [^>]*%s[^>]*>" % (kind, hiding), xml) if _may_hide(xml) else ():
        yield dict(re.findall(r"""(\w+)=["']([^"']*)""", tag.decode()))


def _may_hide(xml: bytes) -> bool:
    return any(mark in xml for mark in (b"hidden=", b'ht="0"', b'width="0"'))


def _comments(archive: zipfile.ZipFile, sheet_path: str) -> Iterator[str]:
    folder, name = posixpath.split(sheet_path)
    links = archive.read(path).decode() if (path := f"{folder}/_rels/{name}.rels") in archive.namelist() else ""
    for target in re.findall(r'Target="([^"]*comments[^"]*\.xml)"', links):
        xml = archive.read(posixpath.normpath(posixpath.join("/", folder, target))[1:]).decode()
        for reference, text in re.findall(r'comment [^>]*?ref="(\w+)"[^>]*>(.*?)</(?:\w+:)?comment>', xml, re.S):
            yield comment_at(reference, html.unescape(re.sub("<[^>]*>", "", text)))


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """openpyxl's own, one step below its public cells. Those take longer, and have a value or a formula, never both."""

    def __init__(self, sheet: Any, xml: bytes, *, has_formulas: bool, is_uncalculated: bool) -> None:
        book = sheet.parent
        super().__init__(io.BytesIO(xml), sheet._shared_strings, True, book.epoch, book._date_formats)
        self._has_formulas, self._is_uncalculated = has_formulas, is_uncalculated
        self._maker = cache(lambda style: cell_maker(ReadOnlyCell(sheet, 1, 1, None, style_id=style).number_format))

    def rows(self) -> Iterator[list[Cell]]:
        done = 0
        for number, cells in self.parse():
            if number <= done:
                raise ValueError(f"row {number} is out of order")
            yield from repeat([], number - done - 1)
            row: list[Cell] = [""] * max((column for column, _ in cells), default=0)
            for column, cell in cells:
                row[column - 1] = cell
            yield row
            done = number

    def parse_cell(self, element: Any) -> tuple[int, Cell]:
        found = super().parse_cell(element)
        value, column = found["value"], found["column"]
        if self._has_formulas and element.find(FORMULA_TAG) is not None:
            has_no_value = found["data_type"] != "str" if value is None else self._is_uncalculated and value == 0
            if has_no_value:
                return column, Unsaved()
        if type(value) is float or (type(value) is int and abs(value) < 1e308):
            return column, self._maker(found["style_id"] or 0)(value)
        return column, "" if value is None else re.sub("_x000D_\n?", "\n", str(value)).strip()  # a carriage return
