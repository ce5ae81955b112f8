"""A suite's `optima.csv`: its cases, and their known optima."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Literal

from frp.files.disk import read_text
from frp.files.sheets import delimited
from frp.files.sheets.cells import Cell, as_text, folded
from frp.problem.errors import InputError, located, shown, unknown
from frp.problem.instance import Instance
from frp.problem.numbers import number, same
from frp.problem.plan import evaluate
from frp.problem.rules import violations

COLUMNS = ("file", "budget_ratio", "status", "ofv", "cost", "assignment")
STATUSES = ("optimal", "infeasible", "feasible")

Listed = tuple[Literal["optimal", "infeasible"], float | None, float | None]
"""The status, OFV and cost of an optimum that a row calls proven."""


def read_optima(path: Path, read_file: Callable[..., Instance]) -> list[tuple[Instance, Listed | None]]:
    """Each row's instance, and its optimum if the row says that it is proven."""
    read_once = cache(read_file)
    cases = []
    with located(path):
        for place, row in _rows(read_text(path)):
            with located(place):
                if not row["file"]:
                    raise InputError("column file: it must name an instance file.")
                ratio = _number(row, "budget_ratio")
                instance = read_once(path.parent / row["file"], **{} if ratio is None else {"budget_ratio": ratio})
                cases.append((instance, _optimum(instance, row)))
        if not cases:
            raise InputError("it lists no case.")
    return cases


def _likeness(cells: Sequence[Cell]) -> int:
    return len(set(map(folded, cells)) & set(map(folded, COLUMNS)))


def _rows(text: str) -> Iterator[tuple[str, dict[str, str]]]:
    if not (sheet := delimited.sheet(text, _likeness)):
        raise InputError(f"there is no header row with the columns {', '.join(COLUMNS)}.")
    header = list(map(folded, sheet.header.cells))
    for name in COLUMNS:
        # A missing budget_ratio would silently pair the optima with other budgets.
        if header.count(folded(name)) not in ((0, 1) if name in ("cost", "assignment") else (1,)):
            raise InputError(
                f"row {sheet.header.number}: expected one column {name}. The columns are {', '.join(COLUMNS)}."
            )
    for row in sheet.rows:
        if any(row.cells[len(header) :]):
            raise InputError(f"row {row.number}: there are {len(row.cells)} cells under {len(header)} columns.")
        cells = dict(zip(header, row.cells, strict=False))
        yield f"row {row.number}", {name: as_text(cells.get(folded(name), "")) for name in COLUMNS}


def _number(row: dict[str, str], column: str) -> float | None:
    try:
        value = float(row[column]) if row[column] else None
    except ValueError:
        raise InputError(f"column {column}: {shown(row[column])} is not a number, written like 1234.5.") from None
    return None if value is None else number(value, f"column {column}")


def _optimum(instance: Instance, row: dict[str, str]) -> Listed | None:
    status, ofv, cost = row["status"].lower(), _number(row, "ofv"), _number(row, "cost")
    if status not in (*STATUSES, ""):
        with located("column status"):
            raise unknown("status", row["status"], STATUSES)
    if status == "infeasible":
        if ofv is not None or cost is not None or row["assignment"]:
            raise InputError("an infeasible case has no ofv, cost or assignment.")
        return "infeasible", None, None
    if status != "optimal":
        return None
    if ofv is None:
        raise InputError("column ofv: it is empty, though the status is optimal.")
    if row["assignment"]:
        _check_plan(instance, row["assignment"], ofv, cost)
    return "optimal", ofv, cost


def _check_plan(instance: Instance, text: str, ofv: float, cost: float | None) -> None:
    """This catches an instance that was edited after its optimum was written down."""
    plan = evaluate(instance, [int(word) if re.fullmatch("[0-9]{1,9}", word) else word for word in text.split()])
    if not plan.feasible:
        raise InputError(f"column assignment: the plan breaks a rule. {violations(plan)[0]}")
    if not same(plan.ofv, ofv) or (cost is not None and not same(plan.cost, cost)):
        raise InputError(
            f"column assignment: the plan has OFV {plan.ofv:.12g} and cost {plan.cost:.12g}, unlike its row."
        )
