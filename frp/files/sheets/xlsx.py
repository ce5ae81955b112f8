"""Reading xlsx, plain or strict. Importing this imports openpyxl."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any
from xml.etree.ElementTree import fromstring

from openpyxl.packaging.relationship import get_dependents
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from frp.files.sheets.cells import MOST_COLUMNS, MOST_ROWS, Cell, Marks, Page, Row, Unsaved, filled
from frp.files.sheets.number_format import cell_maker

STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")
FIRST_CUSTOM = 164


def pages(data: bytes, archive: zipfile.ZipFile) -> list[Page]:
    """These are the steps of `load_workbook` that touch no sheet, so that one bad sheet spoils no other."""
    head = b"".join(archive.read(name) for name in archive.namelist() if re.search(r"workbook[^/]*\.xml$", name))
    book: Any = ExcelReader(io.BytesIO(_plain(archive) if STRICT.search(head) else data), keep_links=False)
    book.read_manifest()
    book.read_strings()
    book.read_workbook()
    apply_stylesheet(book.archive, book.wb)
    # A program that writes a formula without calculating it stores 0, and asks Excel to calculate on opening.
    is_uncalculated = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", head))
    return [
        Page(partial(_rows, book, link.target, is_uncalculated), sheet.name, is_hidden=sheet.state != "visible")
        for sheet, link in book.parser.find_sheets()
        if link.Type.endswith("worksheet")
    ]


def _plain(archive: zipfile.ZipFile) -> bytes:
    """Strict xlsx differs in its namespaces, and openpyxl finds no sheet in it."""
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as plain:
        for name in archive.namelist():
            plain.writestr(name, STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name)))
    return stream.getvalue()


def _rows(book: Any, path: str, is_uncalculated: bool) -> Iterator[Row]:
    """Merges follow the last row in the XML, but are needed before the first."""
    xml, marks = book.archive.read(path), Marks()
    for span in re.findall(rb"""mergeCell [^>]*?ref=["']([^"']*)""", xml):
        left, top, right, bottom = range_boundaries(span.decode())
        marks.merges.append((range(top or 1, (bottom or MOST_ROWS) + 1), range((left or 1) - 1, right or MOST_COLUMNS)))
    listing = "{0}/_rels/{2}.rels".format(*path.rpartition("/"))
    links = get_dependents(book.archive, listing) if listing in book.valid_files else ()
    for link in (link for link in links if link.Type.endswith("/comments") and link.target in book.valid_files):
        for comment in fromstring(book.archive.read(link.target)).iterfind(".//{*}comment"):
            marks.comments[comment.get("ref", "")] = "".join(comment.itertext())
    has_formulas = any(start + end in xml for start in (b"<f", b":f") for end in (b" ", b">", b"/"))
    results = set(re.findall(rb"</(?:\w+:)?f>\s*<(?:\w+:)?v>([^<]*)", xml)) if has_formulas else set()
    marks.has_only_zero_results = results == {b"0"} and not is_uncalculated
    yield from filled(_Parser(book, xml, marks, has_formulas, is_uncalculated).rows(), marks)


def _is_hidden(attributes: Any) -> bool:
    return attributes.get("hidden") in ("1", "true") or float(attributes.get("ht", attributes.get("width", 1))) == 0


def _style(book: Any, number: int) -> tuple[Callable[[float], Cell], bool]:
    """What it makes of a number, and whether it strikes out."""
    style = book._cell_styles[number]
    code = style.numFmtId
    text = book._number_formats[code - FIRST_CUSTOM] if code >= FIRST_CUSTOM else BUILTIN_FORMATS.get(code, "")
    is_struck = any(font.strike for font in book._fonts[style.fontId : style.fontId + 1])
    return cell_maker(code, text, from_1904=book.epoch.year == 1904), is_struck


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """openpyxl's own, one step below its public cells. Those take longer, and have a value or a formula, never both."""

    def __init__(self, book: Any, xml: bytes, marks: Marks, has_formulas: bool, is_uncalculated: bool) -> None:
        super().__init__(io.BytesIO(xml), book.shared_strings, data_only=True)
        self._marks, self._has_formulas, self._is_uncalculated = marks, has_formulas, is_uncalculated
        self._style = cache(partial(_style, book.wb))

    def rows(self) -> Iterator[tuple[int, list[Cell]]]:
        done = 0
        for number, cells in self.parse():
            if number <= done:
                raise ValueError(f"row {number} is out of order")
            if _is_hidden(self.row_dimensions.pop(str(done := number), {})):
                self._marks.hidden_rows.add(number)
            row: list[Cell] = [""] * max((column for column, cell in cells if cell != ""), default=0)
            for column, cell in cells:
                if cell != "":
                    row[column - 1] = cell
            yield number, row

    def parse_column_dimensions(self, tag: Any) -> None:
        if _is_hidden(tag):
            self._marks.hidden_columns.update(range(int(tag.get("min")) - 1, min(int(tag.get("max")), MOST_COLUMNS)))

    def parse_cell(self, element: Any) -> tuple[int, Cell]:
        found = super().parse_cell(element)
        value, column = found["value"], found["column"]
        if self._has_formulas and element.find(FORMULA_TAG) is not None:
            has_no_value = found["data_type"] != "str" if value is None else self._is_uncalculated and value == 0
            if has_no_value:
                return column, Unsaved()
        if value is None:
            return column, ""
        make, is_struck = self._style(found["style_id"] or 0)
        if is_struck:
            self._marks.struck.add((self.row_counter, column - 1))
        if type(value) is float or (type(value) is int and abs(value) < 1e308):
            return column, make(value)
        return column, re.sub("_x000D_\n?|_x000A_", "\n", str(value)).strip()  # escaped line breaks
