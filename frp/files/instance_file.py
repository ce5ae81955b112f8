"""Instances in files: JSON, or a spreadsheet."""

import logging
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from frp.files import instance_json
from frp.files.instance_reading import outcome_of
from frp.files.raw.disk import write_text
from frp.files.sheets import file, instance_table
from frp.problem.errors import InputError, located
from frp.problem.instance import Count, Instance
from frp.problem.reading import Reading

ENDINGS = (".json", *file.ENDINGS)
SHEETS = {"Facilities": "name"}
"""Of an instance's workbook, with its first cell."""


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
    leave_out: Sequence[str] = (),
    only: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    rates: Sequence[str] = (),
    cells: Mapping[str, str] | None = None,
    decimal: str | None = None,
    confirm: Sequence[str] = (),
    save_answers: bool = False,
    make_less: bool = False,
    split: bool = False,
    forbid: Sequence[Sequence[str]] = (),
    close_at_most: Count = None,
    keep_at_least: Count = None,
    keep_at_most: Count = None,
    loss_per_100km: float | None = None,
    freight_per_km: float | None = None,
    freight: float | None = None,
    longest_move: float | None = None,
    years: float | None = None,
) -> Instance:
    """Load an instance from JSON, CSV, TSV, xlsx, xls or ods. One without a name is named after the file.

    `budget` or `budget_ratio` replaces the file's own. `transfer` is one rate for every move that the file has none
    for. The facilities in `keep` must stay open, and those in `close` must close. The others are the commands' options
    of those names. `instance.reading` has the open questions, and each is logged as a warning.
    """
    keywords = dict(locals())
    found = contents(Path(keywords.pop("path")), **keywords)
    with located(path):
        if not found.has_budget:
            raise InputError("it has no budget or budget_ratio. Give --budget or --budget-ratio.")
    return found.instance


def reading(path: str | PathLike[str], **keywords: Any) -> Reading:
    """How `frp.read` understands a file, by its keywords. It needs no budget or rates, and raises no question."""
    return outcome_of(Path(path), keywords).reading


class Contents(NamedTuple):
    instance: Instance
    has_budget: bool
    """Without one, the instance's is 0."""


def contents(path: Path, **keywords: Any) -> Contents:
    """Raises the first question that stops the reading, and logs the rest."""
    found = outcome_of(path, keywords)
    instance = found.ready()
    for question in found.reading.questions:
        logging.getLogger("frp").warning("%s", question, extra={"question": question})
    for remark in found.reading.all_remarks:
        logging.getLogger("frp").warning("%s: %s", path, remark, extra={"remark": (str(path), remark)})
    return Contents(instance, found.reading.budget is not None)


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
