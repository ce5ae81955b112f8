"""Reading the .xls of Excel 97–2003. Importing this imports xlrd."""

import io
from functools import partial
from typing import Any

import xlrd

from frp.files.sheets.cells import Cell, Page, comment_at, filled
from frp.files.sheets.number_format import cell_maker


def pages(data: bytes) -> list[Page]:
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    return [
        Page(
            partial(filled, [[_cell(book, cell) for cell in row] for row in sheet.get_rows()]),
            sheet.name,
            is_hidden=bool(sheet.visibility),
            hidden_rows={k + 1 for k, row in sheet.rowinfo_map.items() if row.hidden},
            hidden_columns={k + 1 for k, column in sheet.colinfo_map.items() if column.hidden},
            remarks=[comment_at(xlrd.cellname(*place), note.text) for place, note in sheet.cell_note_map.items()],
        )
        for sheet in book.sheets()
    ]


def _cell(book: Any, cell: Any) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return cell_maker(getattr(number_format, "format_str", None) or "")(cell.value)
        case xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
    return str(cell.value).strip()
