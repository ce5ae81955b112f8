"""Instances as JSON, format 1."""

import json
from typing import Any

from frp.files.fields import check_fields, check_format
from frp.problem.errors import InputError, located, shown
from frp.problem.instance import COLUMNS, Instance

FORMAT = 1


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


def arguments(data: Any) -> dict[str, Any]:
    """For `Instance`, without what the file doesn't have."""
    check_format(data, FORMAT)
    check_fields(data, ("format", "facilities"), ("transfer", "name", "budget", "budget_ratio"))
    facilities = data["facilities"]
    if not isinstance(facilities, list):
        raise InputError(f"facilities: expected a list, found {shown(facilities)}.")
    for row, facility in enumerate(facilities, start=1):
        name = facility.get("name") if isinstance(facility, dict) else None
        with located(f"facility {row} ({name})" if name and isinstance(name, str) else f"facility {row}"):
            check_fields(facility, COLUMNS, ("name",))
    columns: dict[str, Any] = {column: [facility[column] for facility in facilities] for column in COLUMNS}
    names = [facility.get("name", f"F{row}") for row, facility in enumerate(facilities, start=1)]
    budget = {key: data[key] for key in ("budget", "budget_ratio") if data.get(key) is not None}
    return {"names": names} | columns | budget | {key: data[key] for key in ("name", "transfer") if key in data}
