"""xlsx files. Importing this imports openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import dropwhile
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from frp.files.disk import MAX_BYTES
from frp.files.sheets.cells import UNWRITABLE, Cell, Likeness, Row, Sheet, Unsaved, Values, filled, header_among
from frp.problem.errors import InputError, shown


def sheet(data: bytes, likeness: Likeness) -> Sheet | None:
    """The one visible sheet that has the best header."""
    with _as_input_error():
        archive = _within_the_limit(data)
        parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        has_formulas = any(re.search(rb"[<:]f[ >/]", part) for part in parts)
        modes = [True, False] if has_formulas else [True]
        books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=mode) for mode in modes]
    titles = [page.title for page in books[0].worksheets if page.sheet_state == "visible"]
    headers = {title: header_among(_rows(books, title), likeness) for title in titles}
    most = max((count for count, _ in headers.values()), default=0)
    found = [(title, row) for title, (count, row) in headers.items() if row and count == most > 0]
    if len(found) > 1:
        names = " and ".join(shown(title) for title, _ in found[:2])
        raise InputError(f"the sheets {names} each hold such a table. Hide or delete all but one.")
    if not found:
        return None
    title, header = found[0]
    return Sheet(header, dropwhile(lambda row: row.number <= header.number, _rows(books, title)))


def _within_the_limit(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
        raise InputError(f"unpacked, the workbook is larger than {MAX_BYTES // 10**6} MB. Use CSV or JSON.")
    return archive


@contextmanager
def _as_input_error() -> Iterator[None]:
    """A damaged workbook makes openpyxl raise almost anything."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"this is no xlsx workbook, or it is damaged or cut off ({shown(error)}).") from None


def _rows(books: list[Any], title: str) -> Iterator[Row]:
    """The first book has the stored values, and any second one the formulas."""

    def cells() -> Iterator[list[Cell]]:
        for book in books:
            book[title].reset_dimensions()  # the stated size can be wrong
        rows = zip(*(book[title].iter_rows() for book in books), strict=True)
        while True:
            with _as_input_error():
                row = next(rows, None)
            if row is None:
                return
            yield list(map(_cell, row[0], row[-1]))

    return filled(cells())


def _cell(stored: Any, typed: Any) -> Cell:
    if stored.value is None:
        return Unsaved() if typed.data_type == "f" and stored.data_type != "str" else ""
    is_number = type(stored.value) is float or (type(stored.value) is int and abs(stored.value) < 1e308)
    return float(stored.value) if is_number else str(stored.value).strip()


def to_bytes(sheets: Mapping[str, Values]) -> bytes:
    """Each sheet has a header row."""
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        page.freeze_panes = "B2"
        for k, column in enumerate(zip(*rows, strict=True), 1):
            longest = max(len(x.encode(errors="replace")) for x in ("", *column) if isinstance(x, str))
            page.column_dimensions[get_column_letter(k)].width = min(max(longest + 2, 11), 100)
        for k, row in enumerate(rows):
            page.append([_written(page, value, is_header=k == 0) for value in row])
    book.save(stream := io.BytesIO())
    _within_the_limit(stream.getvalue())
    return stream.getvalue()


def _written(page: Any, value: str | float | None, *, is_header: bool) -> Any:
    """Left to itself, openpyxl would make a formula of "=A1", and drop a number's seventeenth digit."""
    if value is None:
        return None
    if isinstance(value, str):
        cell = WriteOnlyCell(page, UNWRITABLE.sub(lambda found: ascii(found[0])[1:-1], value))
        cell.data_type, cell.number_format, cell.font = "s", "@", Font(name="Calibri", size=11, bold=is_header)
    else:
        cell = WriteOnlyCell(page, repr(float(value)).removesuffix(".0"))
        cell.data_type = "n"
    return cell
