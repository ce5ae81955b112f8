"""CSV, TSV and other delimited text."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from frp.files.sheets.cells import MOST_COLUMNS, Cell, Marks, Page, Row, Values, filled
from frp.files.sheets.table import Likeness, table_on
from frp.problem.errors import InputError

DELIMITERS = ",;\t| "
SAMPLE = 2_000_000
HINT = re.compile(r'"?sep=."?[,;\t]*[\r\n]', re.IGNORECASE)
"""A first line that tells Excel the delimiter."""
FORMULA = re.compile(r"'*\s*[-=+@]")


def as_plain_text(text: str) -> str:
    """A cell that no spreadsheet takes for a formula. Reading takes the mark off again."""
    return "'" + text if FORMULA.match(text) else text


def page(text: str, likeness: Likeness) -> Page:
    """With the delimiter that gives the best header, or else the widest. Spaces never split a row that has another."""
    best, delimiter, header = (0.0, 0), ",", 1
    for candidate in DELIMITERS:
        table = table_on(Page(partial(_loosely, text[:SAMPLE], candidate)), likeness)
        if table and not (candidate == " " and len(re.findall("[,;\t|]", "".join(table.header.texts))) > 1):
            score = (
                table.likeness,
                0 if table.likeness else 2 if candidate == " " else 2 * len(table.header.texts) - 1,
            )
            if score > best:
                best, delimiter, header = score, candidate, 1 if table.header.is_turned else table.header.number
    return Page(lambda: filled(enumerate(_checked(text, delimiter, header), 1), Marks()), delimiter=delimiter)


def _loosely(text: str, delimiter: str) -> Iterator[Row]:
    with suppress(csv.Error):
        yield from filled(enumerate(_rows(_lines(text), delimiter, strict=False), 1), Marks())


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\r?\n|\r|\n)|[^\r\n]+", text))


def _rows(lines: Iterator[str], delimiter: str, *, strict: bool) -> Iterator[list[Cell]]:
    cells, has_marks = 0, False

    def watched() -> Iterator[str]:
        nonlocal cells, has_marks
        for line in lines:
            cells, has_marks = cells + line.count(delimiter), has_marks or "'" in line
            if cells > 10 * MOST_COLUMNS:
                raise csv.Error("the row has too many cells")
            yield line

    for row in csv.reader(watched(), delimiter=delimiter, skipinitialspace=True, strict=strict):
        texts = map(str.strip, row)
        yield [t[1:] if t[:1] == "'" and FORMULA.match(t) else t for t in texts] if has_marks else list(texts)
        cells, has_marks = 0, False


def _checked(text: str, delimiter: str, header: int) -> Iterator[list[Cell]]:
    lines, number = _lines(text), 1
    titles = islice(_rows(lines, delimiter, strict=False), header - 1)  # a title may quote as it likes
    try:
        for row in chain(titles, _rows(lines, delimiter, strict=True)):
            yield [] if number == 1 and HINT.match(text) else row
            number += 1
    except csv.Error as error:
        raise InputError(
            f"row {number}: not valid CSV ({error}). Is a quotation mark open, or the file cut off?"
        ) from None


def to_bytes(rows: Values, delimiter: str) -> bytes:
    """UTF-8, with the mark that Excel needs if there is more than ASCII."""
    writer = csv.writer(stream := io.StringIO(), delimiter=delimiter)
    writer.writerows([as_plain_text(x) if isinstance(x, str) else _written(x) for x in row] for row in rows)
    text = stream.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="backslashreplace")


def _written(number: float | None) -> str:
    """In full. 1.125 gets a fourth decimal, so that it cannot be read as a thousand and more."""
    text = "" if number is None else repr(float(number)).removesuffix(".0")
    return text + "0" if text[-4:-3] == "." and text[0] != "0" and "e" not in text else text
