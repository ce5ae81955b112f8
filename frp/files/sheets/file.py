"""A table in a file of any kind that a spreadsheet saves."""

from collections.abc import Mapping
from pathlib import Path

from frp.files.disk import read_bytes, text_of, write_bytes
from frp.files.sheets import delimited
from frp.files.sheets.cells import Likeness, Sheet, Values
from frp.problem.errors import InputError, located

DELIMITERS = {".csv": ",", ".tsv": "\t", ".txt": "\t"}
ENDINGS = (*DELIMITERS, ".xlsx")
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def table_or_json(path: Path, likeness: Likeness, columns: str) -> Sheet | str:
    """The file's table, or else its text if that is meant as JSON. The content counts for more than the name."""
    data = read_bytes(path)
    if data.startswith(OLD_EXCEL):
        raise InputError("this is an old or password-protected Excel file. Save it as plain xlsx, or as CSV.")
    if data.startswith(ZIP):
        from frp.files.sheets import workbook

        sheet = workbook.sheet(data, likeness)
    else:
        text = text_of(data, path)
        if path.suffix.lower() == ".json" or (path.suffix.lower() not in ENDINGS and text.lstrip()[0] in "{["):
            return text
        sheet = delimited.sheet(text, likeness)
    if sheet is None:
        raise InputError(f"there is no header row with the columns {columns}.")
    return sheet


def write_sheets(path: Path, sheets: Mapping[str, Values]) -> None:
    """As the name's ending says. A text file takes the first sheet alone."""
    if delimiter := DELIMITERS.get(path.suffix.lower()):
        data = delimited.to_bytes(next(iter(sheets.values())), delimiter)
    else:
        from frp.files.sheets import workbook

        with located(path):
            data = workbook.to_bytes(sheets)
    write_bytes(path, data)
