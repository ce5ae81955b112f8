"""The list of solvers and their parameters."""

import inspect

from frp.contract.parameters import about, parameters
from frp.report.text import one_line, table
from frp.running.catalogue import Function


def describe_solver(name: str, function: Function, *, is_exact: bool) -> str:
    summary = (inspect.getdoc(function) or "").partition("\n")[0]
    head = one_line(f"{name} ({'exact' if is_exact else 'heuristic'}): {summary}")
    rows = [
        [key, "-" if p.default is p.empty else str(p.default), meaning.meaning if (meaning := about(p)) else ""]
        for key, p in parameters(function).items()
    ]
    lines = table(["parameter", "default", "meaning"], rows, left=3).splitlines() if rows else []
    return "\n    ".join([head, *lines])
