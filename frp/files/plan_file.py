"""Plans from anywhere: an assignment, the paper's x and y, or a table."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.raw.structured import parse_json
from frp.files.sheets import plan_table
from frp.files.sheets.file import pages_or_json
from frp.problem.errors import InputError, located, shown
from frp.problem.instance import Instance
from frp.problem.numbers import FloatArray, number
from frp.problem.plan import Plan, evaluate, violations
from frp.problem.violations import Violation, structure_violations


def check_plan_file(
    instance: Instance,
    path: Path,
    encoding: str | None = None,
    say: Notices | None = None,
    *,
    may_be_null: bool = False,
) -> tuple[Plan | None, list[Violation]]:
    """The file's plan, scored afresh, and the rules it breaks. No plan if it is null, or x and y describe none."""
    with located(path):
        source = pages_or_json(path, plan_table.LAYOUT.likeness, say := say or Notices(path), encoding)
        data = parse_json(source) if isinstance(source, str) else plan_table.plan_in(source, instance, say)
        if not isinstance(data, dict) or not ("assignment" in data or data.keys() >= {"x", "y"}):
            raise InputError('expected an object with "assignment", or with "x" and "y".')
        if data.get("format", 1) not in (1, 2):
            raise InputError(f"format: this release reads plans of format 1 or 2, not {shown(data['format'])}.")
        if "assignment" in data and data["assignment"] is None:
            if may_be_null:
                return None, []
            raise InputError("assignment: it is null, so the file holds no plan.")
        if (sent := data.get("sent")) is None and instance.make_less:
            say("it has no amounts, so all is taken to be sent that there is room for.")
        plan = evaluate(instance, data["assignment"], sent) if "assignment" in data else None
        if data.keys() >= {"x", "y"}:
            x = _numbers(data["x"], "x", (instance.n,))
            y = _numbers(data["y"], "y", (instance.n, instance.n))
            described = evaluate(instance, np.argmax(y + np.diag(x), axis=1), sent)
            if not (np.array_equal(described.x, x) and np.array_equal(described.y, y)):
                return None, structure_violations(instance, x, y)
            if plan and not np.array_equal(plan.assignment, described.assignment):
                raise InputError('"assignment" describes one plan, and "x" and "y" another.')
            plan = described
        assert plan is not None
        return plan, violations(plan)


def _numbers(values: Any, place: str, shape: tuple[int, ...]) -> FloatArray:
    if not isinstance(values, list) or len(values) != shape[0]:
        found = len(values) if isinstance(values, list) else shown(values)
        raise InputError(f"{place}: expected a list of {shape[0]} entries, one for each facility, found {found}.")
    if len(shape) > 1:
        return np.array([_numbers(row, f"{place}[{i}]", shape[1:]) for i, row in enumerate(values)])
    return np.array([number(value, f"{place}[{i}]", least=-math.inf) for i, value in enumerate(values)])
