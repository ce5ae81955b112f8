"""Instances in files: JSON, or a spreadsheet."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from frp.files import instance_json
from frp.files.raw.disk import write_text
from frp.files.raw.notices import Notices
from frp.files.raw.structured import parse_json
from frp.files.sheets import file, instance_reader, instance_table
from frp.files.sheets.columns import Glossary
from frp.files.sheets.headings import BUDGETS
from frp.problem.errors import InputError, located, text
from frp.problem.instance import Instance, Origin, with_origin

ENDINGS = (".json", *file.ENDINGS)
SHEETS = {"Facilities": "name"}
"""Of an instance's workbook, with its first cell."""
LIKELY_RATIO = 3


def read(
    path: str | PathLike[str],
    *,
    budget: float | None = None,
    budget_ratio: float | None = None,
    transfer: float | None = None,
    keep: Sequence[str] = (),
    close: Sequence[str] = (),
    sheet: str | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Instance:
    """Load an instance from JSON, CSV, TSV, xlsx, xls or ods. One without a name is named after the file.

    `budget` or `budget_ratio` replaces the file's own. `transfer` is one rate for every move that the file has none
    for. The facilities in `keep` must stay open, and those in `close` must close. `sheet` names the facilities' sheet,
    or that and the rates'. `columns` maps headings to fields. Notices are logged as warnings.
    """
    layout: dict[str, Any] = {"transfer": transfer, "sheet": sheet, "columns": columns, "encoding": encoding}
    found = contents(Path(path), budget=budget, budget_ratio=budget_ratio, keep=keep, close=close, **layout)
    with located(path):
        if not found.has_budget:
            raise InputError("it has no budget or budget_ratio. Give --budget or --budget-ratio.")
    return found.instance


class Contents(NamedTuple):
    instance: Instance
    has_budget: bool
    """Without one, the instance's is 0."""


def contents(
    path: Path,
    *,
    transfer: float | None = None,
    keep: Sequence[str] = (),
    close: Sequence[str] = (),
    sheet: str | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    **budget: float | None,
) -> Contents:
    say, sheets = Notices(path), [sheet] if isinstance(sheet, str) else list(sheet or ())
    glossary = Glossary({text(key, "--column"): text(field, "--column") for key, field in (columns or {}).items()})
    if len(sheets) > 2:
        raise InputError("--sheet: give it at most twice, for the facilities and then for the rates.")
    with located(path):
        source = file.pages_or_json(path, glossary.likeness, say, encoding)
        if isinstance(source, str):
            found, origin = instance_json.arguments(parse_json(source)), Origin()
            if transfer is not None and "transfer" in found:
                raise InputError(instance_reader.HAS_RATES)
        else:
            found, origin = instance_reader.arguments(source, glossary, sheets, transfer, say)
        if found.keys() >= set(BUDGETS):
            raise InputError("give budget or budget_ratio, not both.")
        if transfer is None and "transfer" not in found and len(found["names"]) > 1:
            raise InputError(
                '"transfer" is missing: add a rate for each move, or give one for all with --transfer RATE.'
            )
        defaults: dict[str, Any] = {"name": path.stem, "transfer": 1 if transfer is None else transfer}
        found = defaults | found | (dict.fromkeys(BUDGETS) | budget if _has_budget(budget) else {})
        instance = Instance(**found if _has_budget(found) else found | {"budget": 0})
        instance = instance.with_decisions(keep, close) if keep or close else instance
    if doubt := doubt_of_ratio(found.get("budget_ratio") or 0):
        say(doubt)
    return Contents(with_origin(instance, origin._replace(notices=tuple(say.said))), _has_budget(found))


def doubt_of_ratio(ratio: float) -> str | None:
    if ratio <= LIKELY_RATIO:
        return None
    return (
        f"a budget ratio of {ratio:g} is {100 * ratio:,.10g}% of today's cost. For {ratio:g}%, write {ratio / 100:g}."
    )


def _has_budget(arguments: Mapping[str, Any]) -> bool:
    return any(arguments.get(key) is not None for key in BUDGETS)


def write(instance: Instance, path: str | PathLike[str]) -> None:
    """Save an instance as the name's ending says, or else as JSON. `read` gives back every number and rule exactly."""
    path = Path(path)
    if path.suffix.lower() in file.ENDINGS:
        write_table(instance, path)
    else:
        write_text(path, instance_json.to_json(instance))


def write_table(instance: Instance, path: Path, *, with_budget: bool = True) -> None:
    with located(path):
        rows = instance_table.rows_of(instance, with_budget=with_budget)
    file.write_sheets(path, {"Facilities": rows})
