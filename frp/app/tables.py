"""The files that the app has been given. A request knows them only by a token of ours, and never by a path."""

import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, NamedTuple

from frp.files.instance_reading import Outcome, outcome_of
from frp.files.raw.disk import MAX_BYTES, write_bytes
from frp.files.raw.notices import Notices
from frp.files.sheets.cells import as_text, letters
from frp.files.sheets.columns import likeness_with
from frp.files.sheets.file import pages_or_json
from frp.problem.errors import InputError

EXAMPLE = Path(__file__).with_name("twenty-plants.csv")
ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".json")
MOST_SHEETS, MOST_COLUMNS = 6, 40


class Sheet(NamedTuple):
    """Its top, as the planner's spreadsheet shows it."""

    title: str
    prefix: str
    """Before a cell's letter, to name it."""
    letters: list[str]
    rows: list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Table:
    token: str
    path: Path
    name: Path
    """As the planner knows it."""

    def read(self, keywords: Mapping[str, Any]) -> Outcome:
        return outcome_of(self.path, keywords, self.name)

    def sheets(self, encoding: str | None) -> list[Sheet]:
        """None for JSON, or for what can't be read."""
        found = []
        with suppress(InputError):
            pages = pages_or_json(self.path, likeness_with({}), Notices(), encoding)
            for page in [] if isinstance(pages, str) else [page for page in pages if page.top][:MOST_SHEETS]:
                columns = range(min(max(len(row.cells) for row in page.top), MOST_COLUMNS))
                rows = [(row.number, [as_text(row.at(k)) for k in columns]) for row in page.top]
                found.append(Sheet(page.title, f"{page.title}!" * (len(pages) > 1), [*map(letters, columns)], rows))
        return found


class Tables:
    def __init__(self, folder: Path, first: Path | None) -> None:
        self.folder, self.known = folder, dict[str, Table]()
        self.example = self._add(EXAMPLE, Path(EXAMPLE.name))
        self.first = self._add(first, first) if first else None

    def upload(self, stream: IO[bytes], given: str) -> Table:
        """Of one that is too large, just enough is kept for the reader to say so."""
        name = Path(given.replace("\\", "/").rpartition("/")[2].replace("\0", "") or "table")
        path = self.folder / (secrets.token_hex(12) + (name.suffix if name.suffix.lower() in ENDINGS else ""))
        write_bytes(path, stream.read(MAX_BYTES + 1))
        return self._add(path, name)

    def _add(self, path: Path, name: Path) -> Table:
        table = Table(secrets.token_hex(12), path, name)
        self.known[table.token] = table
        return table
