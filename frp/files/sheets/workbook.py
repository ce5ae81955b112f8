"""The workbooks that we write. Importing this imports openpyxl."""

import io
import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from frp.files.sheets.cells import UNWRITABLE, Values


def is_ours(data: bytes, sheets: Mapping[str, str]) -> bool:
    """Every release has written a sheet's first cell in bold, and formatted as text. A | parts its texts."""
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
        firsts = {title: book[title]["A1"] for title in book.sheetnames}
        return all(
            c.value in sheets[title].split("|") and (c.number_format, c.font.b) == ("@", True)
            for title, c in firsts.items()
        )
    return False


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
