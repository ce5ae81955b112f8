"""A suite's `optima.csv`: its cases, and their known optima."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

from frp.bench.optimum import Optimum
from frp.files.disk import read_text
from frp.problem.errors import InputError, located, shown, unknown
from frp.problem.instance import Instance
from frp.problem.numbers import number, same
from frp.problem.plan import evaluate
from frp.problem.rules import violations

COLUMNS = ("file", "budget_ratio", "status", "ofv", "cost", "assignment")
STATUSES = ("optimal", "infeasible", "feasible")


def read_optima(path: Path, read_file: Callable[..., Instance]) -> list[tuple[Instance, Optimum | None]]:
    """Each row's instance, and its optimum if the row says that it is proven."""
    read_once = cache(read_file)
    cases = []
    with located(path):
        for line, row in _rows(read_text(path)):
            with located(f"line {line}"):
                if not row["file"] or "\0" in row["file"]:
                    raise InputError("column file: it must name an instance file.")
                ratio = _number(row, "budget_ratio")
                instance = read_once(path.parent / row["file"], **{} if ratio is None else {"budget_ratio": ratio})
                cases.append((instance, _optimum(instance, row)))
        if not cases:
            raise InputError("it lists no case.")
    return cases


def _rows(text: str) -> Iterator[tuple[int, dict[str, str]]]:
    first_line = text.lstrip().splitlines()[0]
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=first_line.count), strict=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: not valid CSV ({error}).") from None
    line, header = rows[0] if rows else (1, [])
    header = [re.sub(r"[\s-]+", "_", name.lower()) for name in header]
    for name in COLUMNS:
        # A missing budget_ratio would silently pair the optima with other budgets.
        if header.count(name) > 1 or (name not in header and name not in ("cost", "assignment")):
            raise InputError(f"line {line}: expected one column {name}. The columns are {', '.join(COLUMNS)}.")
    for line, cells in rows[1:]:
        if any(cells[len(header) :]):
            raise InputError(f"line {line}: there are {len(cells)} cells under {len(header)} columns.")
        yield line, dict.fromkeys(COLUMNS, "") | dict(zip(header, cells, strict=False))


def _number(row: dict[str, str], column: str) -> float | None:
    try:
        value = float(row[column]) if row[column] else None
    except ValueError:
        raise InputError(f"column {column}: {shown(row[column])} is not a number, written like 1234.5.") from None
    return None if value is None else number(value, f"column {column}")


def _optimum(instance: Instance, row: dict[str, str]) -> Optimum | None:
    status, ofv, cost = row["status"].lower(), _number(row, "ofv"), _number(row, "cost")
    if status not in (*STATUSES, ""):
        with located("column status"):
            raise unknown("status", row["status"], STATUSES)
    if status == "infeasible":
        if ofv is not None or cost is not None or row["assignment"]:
            raise InputError("an infeasible case has no ofv, cost or assignment.")
        return Optimum("infeasible", None, None, "optima.csv")
    if status != "optimal":
        return None
    if ofv is None:
        raise InputError("column ofv: it is empty, though the status is optimal.")
    if row["assignment"]:
        _check_plan(instance, row["assignment"], ofv, cost)
    return Optimum("optimal", ofv, cost, "optima.csv")


def _check_plan(instance: Instance, text: str, ofv: float, cost: float | None) -> None:
    """This catches an instance that was edited after its optimum was written down."""
    plan = evaluate(instance, [int(word) if re.fullmatch("[0-9]{1,9}", word) else word for word in text.split()])
    if not plan.feasible:
        raise InputError(f"column assignment: the plan breaks a rule. {violations(plan)[0]}")
    if not same(plan.ofv, ofv) or (cost is not None and not same(plan.cost, cost)):
        raise InputError(
            f"column assignment: the plan has OFV {plan.ofv:.12g} and cost {plan.cost:.12g}, unlike its row."
        )
