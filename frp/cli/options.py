"""What several commands share."""

import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from frp.files.disk import check_writable
from frp.problem.errors import InputError
from frp.problem.numbers import number, whole_number

INTERRUPTED = 130
PICTURES = (".png", ".svg", ".pdf")

File = Annotated[Path, Argument(metavar="FILE", help="An instance: JSON, CSV, TSV or xlsx.", show_default=False)]
Budget = Annotated[float | None, Option(metavar="C", help="Use this budget in place of the file's.")]
BudgetRatio = Annotated[float | None, Option(metavar="R", help="Use this share of today's cost as the budget.")]
Transfer = Annotated[float | None, Option(metavar="RATE", help="One rate for every move, for a file with none.")]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Draw it: .png, .svg or .pdf.")]
MaxEvals = Annotated[int | None, Option(metavar="N", help="Stop after scoring this many plans. The MILP counts none.")]
Seed = Annotated[int, Option(metavar="K", help="Seed for the random choices.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]

REFERENCE_HELP = "The exact solver for optima that are not listed."
SOLVER_HELP = "A name from `frp solvers`, FILE.py:FUNCTION or cmd:PROGRAM, then any parameters: ga-ts,tabu_length=10."


def limits(time_limit: float | None, max_evals: int | None) -> tuple[float | None, int | None]:
    return (
        None if time_limit is None else number(time_limit, "--time-limit", zero=False),
        None if max_evals is None else whole_number(max_evals, "--max-evals", least=1),
    )


def reading(budget: Any, budget_ratio: Any, transfer: float | None) -> dict[str, Any]:
    """The keywords for reading an instance file."""
    if budget is not None and budget_ratio is not None:
        raise InputError("give --budget or --budget-ratio, not both.")
    given = {"budget": budget, "budget_ratio": budget_ratio, "transfer": transfer}
    for key, values in given.items():
        for value in values if isinstance(values, list) else filter(None, [values]):
            number(value, f"--{key.replace('_', '-')}", most=1 if key == "transfer" else math.inf)
    return {key: value for key, value in given.items() if value is not None}


def check_output(path: Path | None, endings: Sequence[str] | None, source: Path | None = None) -> None:
    if path is None:
        return
    check_writable(path)
    if endings and path.suffix.lower() not in endings and not path.is_char_device():
        raise InputError(f"{path}: end the name with {', '.join(endings[:-1])} or {endings[-1]}.")
    with suppress(OSError):
        if source and path.samefile(source):
            raise InputError(f"{path}: this is the input file, so it is left alone. Choose another name.")
