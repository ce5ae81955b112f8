"""Instances as JSON: format 1; format 2, which adds the rules; and format 3, which adds the fuller model."""

import json
from typing import Any

import numpy as np

from frp.files.raw.structured import check_fields, check_format
from frp.problem.errors import InputError, NotAnInstance, located, shown
from frp.problem.instance import COLUMNS, MORE_COLUMNS, PLACES, Instance, additions, stated_budget
from frp.problem.rules import Rules

NEWEST = 3
OF_A_FACILITY = (*MORE_COLUMNS, *PLACES[:2])
OF_THE_FIRM = ("make_less", "split", "spread_over", "open_counts", "freight", "distance")
"""Both are new in format 3."""


def to_json(instance: Instance) -> str:
    """A line for each facility and for each row of rates. It has the lowest format that holds it."""
    rules, more = instance.rules, additions(instance)
    facilities = [
        {"name": name} | {column: _plain(getattr(instance, column)[i]) for column in COLUMNS}
        for i, name in enumerate(instance.names)
    ]
    for key in (key for key in OF_A_FACILITY if key in more):
        for i in np.flatnonzero(more[key] if key in MORE_COLUMNS else np.isfinite(more[key])):
            facilities[i] |= {key: _plain(more[key][i])}
    rates: list[list[float | None]] = [[_plain(rate) for rate in row] for row in instance.transfer.tolist()]
    for i in np.flatnonzero(rules.must_stay_open | rules.must_close):
        facilities[i] |= {"must": "open" if rules.must_stay_open[i] else "close"}
    for i, j in np.argwhere(rules.forbidden):
        rates[i][j] = None
    fields = [
        f'"format": {3 if more else 2 if instance.has_rules else 1}',
        f'"name": {json.dumps(instance.name, ensure_ascii=False)}',
        *(f'"{key}": {_plain(value)}' for key, value in stated_budget(instance).items()),
        f'"facilities": {_lines(facilities)}',
        f'"transfer": {_lines(rates)}',
        *(f'"{key}": {_written(more[key], instance)}' for key in OF_THE_FIRM if key in more),
    ]
    return "{\n  " + ",\n  ".join(fields) + "\n}\n"


def _written(value: Any, instance: Instance) -> str:
    if isinstance(value, tuple):
        return _lines([count.record(instance.names) for count in value])
    if isinstance(value, np.ndarray):
        return _lines([[*map(_plain, row)] for row in value.tolist()])
    return json.dumps(value if isinstance(value, bool) else _plain(value))


def _plain(value: float) -> float:
    return int(value) if value.is_integer() and value < 1e15 else float(value)


def _lines(items: list[Any]) -> str:
    return "[\n    " + ",\n    ".join(json.dumps(item, ensure_ascii=False) for item in items) + "\n  ]"


def arguments(data: Any) -> dict[str, Any]:
    """For `Instance`, without what the file doesn't have."""
    if isinstance(data, dict) and "facilities" not in data and data.keys() & {"assignment", "y", "points", "decisions"}:
        raise NotAnInstance('this is a plan or another result, not an instance: "facilities" is missing.')
    check_format(data, NEWEST)
    check_fields(data, ("format", "facilities"), ("transfer", "name", "budget", "budget_ratio", *OF_THE_FIRM))
    _check_format_3(data, OF_THE_FIRM, data["format"])
    facilities = data["facilities"]
    if not isinstance(facilities, list):
        raise InputError(f"facilities: expected a list, found {shown(facilities)}.")
    for row, facility in enumerate(facilities, start=1):
        name = facility.get("name") if isinstance(facility, dict) else None
        with located(f"facility {row} ({name})" if name and isinstance(name, str) else f"facility {row}"):
            check_fields(facility, COLUMNS, ("name", "must", *OF_A_FACILITY))
            _check_format_3(facility, OF_A_FACILITY, data["format"])
            if (must := facility.get("must")) not in (None, "open", "close"):
                raise InputError(f'must: expected "open" or "close", found {shown(must)}.')
            if must and data["format"] == 1:
                raise InputError('"must" is a rule, which needs "format": 2.')
    columns: dict[str, Any] = {column: [facility[column] for facility in facilities] for column in COLUMNS}
    names = [facility.get("name", f"F{row}") for row, facility in enumerate(facilities, start=1)]
    budget = {key: data[key] for key in ("budget", "budget_ratio") if data.get(key) is not None}
    found = {"names": names} | columns | budget | {key: data[key] for key in ("name", "transfer") if key in data}
    found |= {key: data[key] for key in OF_THE_FIRM if data.get(key) is not None}
    for key in (key for key in OF_A_FACILITY if any(key in facility for facility in facilities)):
        absent = 0 if key in MORE_COLUMNS else None
        found[key] = [absent if facility.get(key) is None else facility[key] for facility in facilities]
    return found | (_rules(facilities, data.get("transfer")) if data["format"] > 1 else {})


def _check_format_3(record: dict[str, Any], fields: tuple[str, ...], version: int) -> None:
    for key in (key for key in fields if key in record and version < 3):
        raise InputError(f'"{key}" is of the fuller model, which needs "format": 3.')


def _rules(facilities: list[dict[str, Any]], transfer: Any) -> dict[str, Any]:
    """And the rates, without their nulls. Those of a wrong shape are left for `Instance` to refuse."""
    n, musts = len(facilities), np.array([facility.get("must") for facility in facilities])
    forbidden, found = np.zeros((n, n), bool), dict[str, Any]()
    if isinstance(transfer, list) and [isinstance(row, list) and len(row) for row in transfer] == [n] * n != []:
        forbidden = np.array([[rate is None for rate in row] for row in transfer]) & ~np.eye(n, dtype=bool)
        found["transfer"] = [[0 if rate is None else rate for rate in row] for row in transfer]
    return found | {"allowed": Rules(musts == "open", musts == "close", forbidden)}
