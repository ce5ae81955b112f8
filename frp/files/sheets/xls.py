"""Reading the .xls of Excel 97–2003. Importing this imports xlrd."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd

from frp.files.sheets.cells import Cell, Marks, Page, Row, filled
from frp.files.sheets.number_format import cell_maker


def pages(data: bytes) -> list[Page]:
    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True}
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options)
    sheets = enumerate(zip(book.sheet_names(), book._sheet_visibility, strict=True))
    return [Page(partial(_rows, book, k), title, is_hidden=bool(hiding)) for k, (title, hiding) in sheets]


def _rows(book: Any, number: int) -> Iterator[Row]:
    sheet = book.sheet_by_index(number)
    cells = [((i, k), cell) for i, row in enumerate(sheet.get_rows(), 1) for k, cell in enumerate(row)]
    marks = Marks(
        hidden_rows={i + 1 for i, row in sheet.rowinfo_map.items() if row.hidden or not row.height},
        hidden_columns={k for k, column in sheet.colinfo_map.items() if column.hidden or not column.width},
        struck={
            at for at, c in cells if c.value != "" and book.font_list[book.xf_list[c.xf_index].font_index].struck_out
        },
        merges=[(range(top + 1, bottom + 1), range(left, right)) for top, bottom, left, right in sheet.merged_cells],
        comments={xlrd.cellname(*place): note.text for place, note in sheet.cell_note_map.items()},
    )
    yield from filled(enumerate(([_cell(book, cell) for cell in row] for row in sheet.get_rows()), 1), marks)


def _cell(book: Any, cell: Any) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
            code = book.xf_list[cell.xf_index].format_key
            text = getattr(book.format_map.get(code), "format_str", None) or ""
            return cell_maker(code, text, from_1904=bool(book.datemode))(cell.value)
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR!"))
    return str(cell.value).strip()
