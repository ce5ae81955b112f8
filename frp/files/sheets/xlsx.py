"""Reading xlsx, plain or strict. Importing this imports openpyxl."""

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import openpyxl

from frp.files.sheets.cells import MOST_COLUMNS, Cell, Page, Row, Unsaved, comment_at, filled
from frp.files.sheets.number_format import cell_maker

STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")
ALL_ZERO = "every formula has the value 0, so perhaps none was calculated. Recalculate the sheet, and save it."


def pages(data: bytes, archive: zipfile.ZipFile) -> list[Page]:
    head = b"".join(archive.read(name) for name in archive.namelist() if re.search(r"workbook[^/]*\.xml$", name))
    if STRICT.search(head):
        data = _plain(archive)

    @cache
    def book(*, of_values: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=of_values)

    # A program that writes a formula without calculating it stores 0, and asks Excel to calculate on opening.
    is_uncalculated = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", head))
    return [_page(sheet, archive, book, is_uncalculated) for sheet in book(of_values=True).worksheets]


def _plain(archive: zipfile.ZipFile) -> bytes:
    """Strict xlsx differs in its namespaces, and openpyxl finds no sheet in it."""
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as plain:
        for name in archive.namelist():
            plain.writestr(name, STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name)))
    return stream.getvalue()


def _page(sheet: Any, archive: zipfile.ZipFile, book: Callable[..., Any], is_uncalculated: bool) -> Page:
    """openpyxl's quick way of reading tells nothing of hidden rows or of comments, so they come from the XML."""
    xml = archive.read(sheet._worksheet_path)
    has_formulas = bool(re.search(rb"[<:]f[ >/]", xml))
    results = set(re.findall(rb"</(?:\w+:)?f>\s*<(?:\w+:)?v>([^<]*)", xml)) if has_formulas else set()
    spans = (range(int(tag["min"]), min(int(tag["max"]), MOST_COLUMNS) + 1) for tag in _hidden(xml, b"col"))
    return Page(
        partial(_rows, sheet, (lambda: book(of_values=False)[sheet.title]) if has_formulas else None, is_uncalculated),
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


def _rows(sheet: Any, formulas: Callable[[], Any] | None, is_uncalculated: bool) -> Iterator[Row]:
    def cells(sheet: Any) -> Any:
        sheet.reset_dimensions()  # the stated size can be wrong
        return sheet.iter_rows()

    def checked(stored: Any, typed: Any) -> Cell:
        has_no_value = stored.data_type != "str" if stored.value is None else is_uncalculated and stored.value == 0
        return Unsaved() if typed.data_type == "f" and has_no_value else _cell(stored)

    if formulas is None:
        yield from filled(list(map(_cell, row)) for row in cells(sheet))
    else:
        yield from filled(list(map(checked, *rows)) for rows in zip(cells(sheet), cells(formulas()), strict=True))


def _cell(cell: Any) -> Cell:
    value = cell.value
    if type(value) is float or (type(value) is int and abs(value) < 1e308):
        return cell_maker(cell.number_format)(float(value)) if cell.has_style else float(value)
    return "" if value is None else re.sub("_x000D_\n?", "\n", str(value)).strip()  # Excel's carriage return
