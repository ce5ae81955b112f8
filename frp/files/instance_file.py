"""Instances in files: JSON, CSV, TSV or xlsx."""

from os import PathLike
from pathlib import Path
from typing import Any

from frp.files import instance_json
from frp.files.disk import parse_json, write_text
from frp.files.sheets import columns, file, instance_table
from frp.problem.errors import InputError, located
from frp.problem.instance import COLUMNS, Instance

ENDINGS = (".json", *file.ENDINGS)


def read(
    path: str | PathLike[str],
    *,
    budget: float | None = None,
    budget_ratio: float | None = None,
    transfer: float | None = None,
) -> Instance:
    """Load an instance from JSON, CSV, TSV or xlsx. One without a name is named after the file.

    `budget` or `budget_ratio` replaces the file's own. `transfer` is one rate for every move, for a file with none.
    """
    path = Path(path)
    found = contents(path, budget=budget, budget_ratio=budget_ratio, transfer=transfer)
    with located(path):
        if not has_budget(found):
            raise InputError("it has no budget or budget_ratio. Give --budget or --budget-ratio.")
        return Instance(**found)


def contents(path: Path, *, transfer: float | None = None, **budget: float | None) -> dict[str, Any]:
    """The arguments for `Instance`, though perhaps with no budget."""
    with located(path):
        source = file.table_or_json(path, columns.likeness, ", ".join(["name", *COLUMNS]))
        if isinstance(source, str):
            found = instance_json.arguments(parse_json(source))
        else:
            found = instance_table.InstanceTable(source, path).arguments()
        if found.keys() >= set(columns.BUDGETS):
            raise InputError("give budget or budget_ratio, not both.")
        if transfer is not None and "transfer" in found:
            raise InputError("it has transfer rates of its own, so leave out --transfer.")
        if transfer is None and "transfer" not in found and len(found["names"]) > 1:
            raise InputError(
                '"transfer" is missing: add a rate for each move, or give one for all with --transfer RATE.'
            )
    return (
        {"name": path.stem, "transfer": 1 if transfer is None else transfer}
        | found
        | (dict.fromkeys(columns.BUDGETS) | budget if has_budget(budget) else {})
    )


def has_budget(arguments: dict[str, Any]) -> bool:
    return any(arguments.get(key) is not None for key in columns.BUDGETS)


def write(instance: Instance, path: str | PathLike[str]) -> None:
    """Save an instance as the name's ending says, or else as JSON. `read` gives back every number exactly."""
    path = Path(path)
    if path.suffix.lower() in file.ENDINGS:
        write_table(instance, path)
    else:
        write_text(path, instance_json.to_json(instance))


def write_table(instance: Instance, path: Path, *, with_budget: bool = True) -> None:
    with located(path):
        rows = instance_table.rows_of(instance, with_budget=with_budget)
    file.write_sheets(path, {"Facilities": rows})
