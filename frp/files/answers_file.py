"""The answers about a table, saved beside it. Format 1 has the keywords of `frp.read`, and the table's headings."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from frp.files.raw.disk import write_text
from frp.files.raw.structured import check_format, read_toml
from frp.files.sheets.answers import LISTS, TABLES, checked, together
from frp.files.sheets.cells import Page, folded
from frp.files.sheets.headings import split_off_unit
from frp.problem.errors import InputError, located

FORMAT, ENDING = 1, ".answers.toml"


class Saved(NamedTuple):
    path: Path
    keywords: dict[str, Any]
    headings: Sequence[str]


def beside(table: Path) -> Path:
    return table.with_name(table.stem + ENDING)


def load(path: Path) -> Saved:
    with located(path):
        check_format(record := read_toml(path), FORMAT)
        headings = record.pop("headings", [])
        record.pop("format", None)
        return Saved(path, checked(record), list(map(str, headings)) if isinstance(headings, list) else [])


def saved_for(table: Path, pages: Callable[[str | None], Sequence[Page] | str]) -> Saved | None:
    """The table's own, or else the newest in its folder for a table with the same headings, but for their digits."""
    if table.is_file() and beside(table).is_file():
        return load(beside(table))
    others = [path for path in table.parent.glob(f"*{ENDING}") if path.is_file()]
    for path in sorted(others, key=lambda path: (path.stat().st_mtime, path.name), reverse=True):
        with suppress(InputError):  # they may be for quite another file
            found = pages((saved := load(path)).keywords.get("encoding"))
            rows = [] if isinstance(found, str) else [row for page in found for row in page.top]
            if saved.headings and _undated(saved.headings) <= _undated([text for row in rows for text in row.texts]):
                return saved
    return None


def _undated(texts: Sequence[str]) -> set[str]:
    return {re.sub(r"\d", "", folded(text)) for text in texts}


def under(given: Mapping[str, Any], saved: Mapping[str, Any]) -> tuple[dict[str, Any], frozenset[str]]:
    """The answers that hold, and the names in those that were saved. A given one replaces a saved one of its kind."""
    fields = {folded(split_off_unit(target)[0]) for target in given.get("columns", {}).values()} - {"ignore"}
    kept = {key: value for key, value in saved.items() if key not in {"sheet", "rates"} & {*given}}
    if "columns" in kept:
        kept["columns"] = {
            name: target for name, target in kept["columns"].items() if folded(split_off_unit(target)[0]) not in fields
        }
    names = [{name for key in (*LISTS, *TABLES) for name in part.get(key, ())} for part in (kept, given)]
    return together(kept, given), frozenset(names[0] - names[1])


def save(path: Path, keywords: Mapping[str, Any], in_full: Mapping[str, str], headings: Sequence[str]) -> None:
    lines = ["# How to read the table of this name, and any other in this folder with these headings."]
    record = {"format": FORMAT, "headings": [*headings], **keywords}
    record.pop("cells", None)  # they would be wrong for the next table
    if "leave_out" in record:
        record["leave_out"] = [*dict.fromkeys(in_full.get(name, name) for name in record["leave_out"])]
    lines += [f"{key} = {_toml(value)}" for key, value in record.items() if key not in TABLES]
    for key in (key for key in TABLES if record.get(key)):
        pairs = {in_full.get(name, name): value for name, value in record[key].items()}
        lines += ["", f"[{key}]", *(f"{_toml(name)} = {_toml(value)}" for name, value in pairs.items())]
    write_text(path, "\n".join(lines) + "\n")


def _toml(value: object) -> str:
    """TOML writes these values as JSON does, but wants DEL escaped too."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
