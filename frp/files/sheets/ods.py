"""Reading OpenDocument spreadsheets (ODF 1.3 part 3, 9.1). Its libraries don't tell of hidden rows or formats."""

import re
import zipfile
from collections.abc import Iterator, Mapping
from functools import partial
from xml.etree.ElementTree import Element, fromstring

from frp.files.sheets.cells import MOST_COLUMNS, Cell, Marks, Page, Row, Style, Unsaved, as_text, filled, letters
from frp.files.sheets.notation import reading

OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
ERROR = re.compile(r"#[^\s#]+|Err:\d+")
Styles = Mapping[str | None, Mapping[str, str]]


def pages(archive: zipfile.ZipFile) -> list[Page]:
    *named, content = (fromstring(archive.read(n)) for n in ("styles.xml", "content.xml") if n in archive.namelist())
    styles: dict[str | None, dict[str, str]] = {}
    for style in (style for part in (*named, content) for style in part.iter(f"{STYLE}style")):
        own = {key: value for properties in style for key, value in properties.items()}
        styles[style.get(f"{STYLE}name")] = styles.get(style.get(f"{STYLE}parent-style-name"), {}) | own
    return [
        Page(
            partial(_rows, table, styles),
            table.get(f"{TABLE}name", "Sheet"),
            is_hidden=styles.get(table.get(f"{TABLE}style-name"), {}).get(f"{TABLE}display") == "false",
        )
        for table in content.iterfind(f".//{OFFICE}spreadsheet/{TABLE}table")
    ]


def _rows(table: Element, styles: Styles) -> Iterator[Row]:
    """A run of equal cells or rows is stored once. Empty ones run to the sheet's very end."""
    marks, usual, runs, number = Marks(), list[str | None](), [], 1
    striking = {
        name for name, style in styles.items() if style.get(f"{STYLE}text-line-through-style", "none") != "none"
    }
    for column in table.iter(f"{TABLE}table-column"):
        along = range(len(usual), min(len(usual) + _count(column, "columns-repeated"), MOST_COLUMNS))
        usual += [column.get(f"{TABLE}default-cell-style-name")] * len(along)
        marks.hidden_columns.update(along if _is_hidden(column) else ())
    usual += [None] * (MOST_COLUMNS + 1 - len(usual))
    for row in table.iter(f"{TABLE}table-row"):
        cells: list[Cell] = []
        struck, end = list[int](), 0
        for element in row:
            start, end = end, min(end + _count(element, "columns-repeated"), MOST_COLUMNS)
            if (cell := _cell(element)) != "":
                cells += [""] * (start - len(cells)) + [cell] * (end - start)
                style = element.get(f"{TABLE}style-name") or row.get(f"{TABLE}default-cell-style-name")
                struck += (k for k in range(start, end) if (style or usual[k]) in striking)
            if (span := (_count(element, "rows-spanned"), _count(element, "columns-spanned"))) != (1, 1):
                marks.merges.append((range(number, number + span[0]), range(start, min(start + span[1], MOST_COLUMNS))))
            for comment in element.iterfind(f"{OFFICE}annotation"):
                marks.comments[f"{letters(start)}{number}"] = _text(comment)
        down = range(number, number := number + _count(row, "rows-repeated"))
        runs += [(down, cells, struck, _is_hidden(row))] if cells else []

    def numbered() -> Iterator[tuple[int, list[Cell]]]:
        for down, cells, struck, is_hidden in runs:
            for number in down:
                marks.hidden_rows.update([number] * is_hidden)
                marks.struck.update((number, k) for k in struck)
                yield number, cells[:]

    yield from filled(numbered(), marks)


def _count(element: Element, of: str) -> int:
    return max(int(element.get(f"{TABLE}number-{of}", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{TABLE}visibility", "visible") != "visible"


def _cell(element: Element) -> Cell:
    """Its text is the value as the format shows it. A formula's error, or its empty result, may be stored as 0."""
    kind, text, stored = element.get(f"{OFFICE}value-type"), _text(element).strip(), element.get(f"{OFFICE}value")
    if kind in ("boolean", "date", "time"):
        return element.get(f"{OFFICE}{kind}-value", f"({kind})")
    is_formula, has_text = bool(element.get(f"{TABLE}formula")), element.find(f"{TEXT}p") is not None
    if stored is None or kind == "string" or ERROR.fullmatch(text):
        is_unsaved = is_formula and kind is None and not has_text
        return Unsaved() if is_unsaved else text or element.get(f"{OFFICE}string-value", "").strip()
    if (value := float(stored)) == 0 and is_formula and not text:
        return "" if has_text else Unsaved()
    if text == stored and kind == "float":
        return value
    words = re.sub(r"[\d.,'\s]*\d(E[-+]\d+)?", " ", text, count=1).strip(" \xa0()-+'.,#%")
    seen = reading(text).values.values() if value else ()
    divisor = min(
        (d for d in (1, 10**3, 10**6, 10**9) if any(x and 0.5 <= value / d / x <= 2 for x in seen)), default=1
    )
    is_code = re.fullmatch(r"\D*(\d[- ]?)+|\d+\.\d+", text) and float(re.sub(r"^\D*|[- ]", "", text)) == value
    unit = words or element.get(f"{OFFICE}currency", "")
    return Style(unit, divisor, kind == "percentage", lambda _: text if is_code else as_text(value)).cell(value)


def _text(cell: Element) -> str:
    return "\n".join(map(_words, cell.iterfind(f"{TEXT}p")))


def _words(element: Element) -> str:
    spaces = {"s": " " * min(int(element.get(f"{TEXT}c", 1)), 100), "tab": "\t", "line-break": "\n"}
    own = spaces.get(element.tag.removeprefix(TEXT)) or element.text or ""
    return own + "".join(_words(part) + (part.tail or "") for part in element)
