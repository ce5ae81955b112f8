"""Instance files, format 1."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from frp.problem.errors import InputError, located, shown, unknown
from frp.problem.files import read_json, write_text
from frp.problem.instance import COLUMNS, Instance

FORMAT = 1


def read(path: str | PathLike[str]) -> Instance:
    """Load an instance file. One without a `name` is named after the file."""
    path = Path(path)
    with located(path):
        return _instance(read_json(path), path.stem)


def write(instance: Instance, path: str | PathLike[str]) -> None:
    """Save an instance, so that `read` gives back every number exactly."""
    write_text(Path(path), to_json(instance))


def to_json(instance: Instance) -> str:
    """Format 1, a line for each facility and for each row of rates."""
    data = instance._arguments()
    budget = "budget" if "budget" in data else "budget_ratio"
    facilities = [
        {"name": name} | {column: _plain(data[column][i]) for column in COLUMNS}
        for i, name in enumerate(instance.names)
    ]
    rates = [[_plain(rate) for rate in row] for row in instance.transfer.tolist()]
    fields = [
        f'"format": {FORMAT}',
        f'"name": {json.dumps(instance.name, ensure_ascii=False)}',
        f'"{budget}": {_plain(data[budget])}',
        f'"facilities": {_lines(facilities)}',
        f'"transfer": {_lines(rates)}',
    ]
    return "{\n  " + ",\n  ".join(fields) + "\n}\n"


def _plain(value: float) -> float:
    return int(value) if value.is_integer() and value < 1e15 else float(value)


def _lines(items: list[Any]) -> str:
    return "[\n    " + ",\n    ".join(json.dumps(item, ensure_ascii=False) for item in items) + "\n  ]"


def _instance(data: Any, default_name: str) -> Instance:
    if isinstance(data, dict) and "format" in data:
        _check_format(data["format"])  # first, since a newer format has fields that we don't know
    _check_fields(data, ("format", "facilities", "transfer"), ("name", "budget", "budget_ratio"))
    facilities = data["facilities"]
    if not isinstance(facilities, list):
        raise InputError(f"facilities: expected a list, found {shown(facilities)}.")
    for row, facility in enumerate(facilities, start=1):
        name = facility.get("name") if isinstance(facility, dict) else None
        with located(f"facility {row} ({name})" if name and isinstance(name, str) else f"facility {row}"):
            _check_fields(facility, COLUMNS, ("name",))
    columns: dict[str, Any] = {column: [facility[column] for facility in facilities] for column in COLUMNS}
    return Instance(
        name=data.get("name", default_name),
        names=[facility.get("name", f"F{row}") for row, facility in enumerate(facilities, start=1)],
        transfer=data["transfer"],
        budget=data.get("budget"),
        budget_ratio=data.get("budget_ratio"),
        **columns,
    )


def _check_format(version: object) -> None:
    if type(version) is int and version > FORMAT:
        raise InputError(f"format: {shown(version)} is newer than this release reads ({FORMAT}). Upgrade frp-verify.")
    if isinstance(version, bool) or version != FORMAT:
        raise InputError(f"format: expected {FORMAT}, found {shown(version)}.")


def _check_fields(record: Any, required: tuple[str, ...], optional: tuple[str, ...]) -> None:
    if not isinstance(record, dict):
        raise InputError(f"expected an object with {', '.join(required)}, found {shown(record)}.")
    strange = [unknown("field", key, required + optional) for key in record if key not in required + optional]
    for key in required:
        if key not in record:
            raise InputError(f'"{key}" is missing' + (f", and {strange[0]}" if strange else "."))
    if strange:
        raise strange[0]
