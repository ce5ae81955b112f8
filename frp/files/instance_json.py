"""Instances as JSON: format 1, and format 2, which adds the rules."""

import json
from typing import Any

import numpy as np

from frp.files.raw.structured import check_fields, check_format
from frp.problem.errors import InputError, NotAnInstance, located, shown
from frp.problem.instance import COLUMNS, Instance, stated_budget
from frp.problem.rules import Rules

NEWEST = 2


def to_json(instance: Instance) -> str:
    """A line for each facility and for each row of rates. Without rules it is format 1, which every release reads."""
    rules = instance.rules
    facilities = [
        {"name": name} | {column: _plain(getattr(instance, column)[i]) for column in COLUMNS}
        for i, name in enumerate(instance.names)
    ]
    rates: list[list[float | None]] = [[_plain(rate) for rate in row] for row in instance.transfer.tolist()]
    for i in np.flatnonzero(rules.must_stay_open | rules.must_close):
        facilities[i] |= {"must": "open" if rules.must_stay_open[i] else "close"}
    for i, j in np.argwhere(rules.forbidden):
        rates[i][j] = None
    fields = [
        f'"format": {2 if instance.has_rules else 1}',
        f'"name": {json.dumps(instance.name, ensure_ascii=False)}',
        *(f'"{key}": {_plain(value)}' for key, value in stated_budget(instance).items()),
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
    if isinstance(data, dict) and "facilities" not in data and data.keys() & {"assignment", "y", "points", "decisions"}:
        raise NotAnInstance('this is a plan or another result, not an instance: "facilities" is missing.')
    check_format(data, NEWEST)
    check_fields(data, ("format", "facilities"), ("transfer", "name", "budget", "budget_ratio"))
    facilities = data["facilities"]
    if not isinstance(facilities, list):
        raise InputError(f"facilities: expected a list, found {shown(facilities)}.")
    for row, facility in enumerate(facilities, start=1):
        name = facility.get("name") if isinstance(facility, dict) else None
        with located(f"facility {row} ({name})" if name and isinstance(name, str) else f"facility {row}"):
            check_fields(facility, COLUMNS, ("name", "must"))
            if (must := facility.get("must")) not in (None, "open", "close"):
                raise InputError(f'must: expected "open" or "close", found {shown(must)}.')
            if must and data["format"] == 1:
                raise InputError('"must" is a rule, which needs "format": 2.')
    columns: dict[str, Any] = {column: [facility[column] for facility in facilities] for column in COLUMNS}
    names = [facility.get("name", f"F{row}") for row, facility in enumerate(facilities, start=1)]
    budget = {key: data[key] for key in ("budget", "budget_ratio") if data.get(key) is not None}
    found = {"names": names} | columns | budget | {key: data[key] for key in ("name", "transfer") if key in data}
    return found | (_rules(facilities, data.get("transfer")) if data["format"] == 2 else {})


def _rules(facilities: list[dict[str, Any]], transfer: Any) -> dict[str, Any]:
    """And the rates, without their nulls. Those of a wrong shape are left for `Instance` to refuse."""
    n, musts = len(facilities), np.array([facility.get("must") for facility in facilities])
    forbidden, found = np.zeros((n, n), bool), dict[str, Any]()
    if isinstance(transfer, list) and [isinstance(row, list) and len(row) for row in transfer] == [n] * n != []:
        forbidden = np.array([[rate is None for rate in row] for row in transfer]) & ~np.eye(n, dtype=bool)
        found["transfer"] = [[0 if rate is None else rate for rate in row] for row in transfer]
    return found | {"allowed": Rules(musts == "open", musts == "close", forbidden)}
