"""A table in a file of any kind that a spreadsheet saves."""

import io
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from frp.files.raw.disk import MAX_BYTES, read_bytes, text_of, write_bytes
from frp.files.raw.notices import Say
from frp.files.sheets import delimited
from frp.files.sheets.cells import Page, Row, Values
from frp.files.sheets.table import Likeness
from frp.problem.errors import InputError, located, shown

DELIMITERS = {".csv": ",", ".tsv": "\t", ".txt": "\t"}
ENDINGS = (*DELIMITERS, ".xlsx")
"""Of what is written."""
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def pages_or_json(path: Path, likeness: Likeness, say: Say, encoding: str | None = None) -> list[Page] | str:
    """The file's pages, or else its text if that is meant as JSON. The content counts for more than the name."""
    data = read_bytes(path)
    if data.startswith((ZIP, OLD_EXCEL)):
        with _as_input_error():
            pages = _workbook(data)
        if not pages:
            raise InputError("the workbook has no sheet.")
        return [replace(page, source=partial(_guarded, page)) for page in pages]
    text = text_of(data, say, encoding)
    if path.suffix.lower() == ".json" or (path.suffix.lower() not in ENDINGS and text.lstrip()[0] in "{["):
        return text
    return [delimited.page(text, likeness)]


def _workbook(data: bytes) -> list[Page]:
    if data.startswith(OLD_EXCEL):
        from frp.files.sheets import xls

        return xls.pages(data)
    archive = _within_the_limit(data)
    if "xl/workbook.bin" in archive.namelist():
        raise InputError("this is a binary .xlsb workbook. Save it as xlsx.")
    if "content.xml" in archive.namelist():
        from frp.files.sheets import ods

        return ods.pages(archive)
    from frp.files.sheets import xlsx

    return xlsx.pages(data, archive)


def _within_the_limit(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
        raise InputError(f"unpacked, the workbook is larger than {MAX_BYTES // 10**6} MB. Use CSV or JSON.")
    return archive


def _guarded(page: Page) -> Iterator[Row]:
    rows = page.source()
    while True:
        with _as_input_error():
            row = next(rows, None)
        if row is None:
            return
        yield row


@contextmanager
def _as_input_error() -> Iterator[None]:
    """A damaged workbook makes a library raise almost anything."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"this workbook is password-protected, damaged or cut off ({shown(error)}).") from None


def write_sheets(path: Path, sheets: Mapping[str, Values]) -> None:
    """As the name's ending says. A text file takes the first sheet alone."""
    if delimiter := DELIMITERS.get(path.suffix.lower()):
        data = delimited.to_bytes(next(iter(sheets.values())), delimiter)
    else:
        from frp.files.sheets import workbook

        with located(path):
            _within_the_limit(data := workbook.to_bytes(sheets))
    write_bytes(path, data)


def check_replaceable(path: Path, sheets: Mapping[str, str]) -> None:
    """Refuse to write over a workbook, unless it has only these sheets of ours, each with this first cell."""
    with located(path):
        if not path.is_file() or not (data := read_bytes(path)).startswith((ZIP, OLD_EXCEL)):
            return
        from frp.files.sheets import workbook

        if not workbook.is_ours(data, sheets):
            raise InputError(
                "this workbook has sheets that this command did not write, and they would be lost. "
                "Choose another name, or give --force."
            )
