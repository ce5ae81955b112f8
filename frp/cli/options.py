"""What several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from frp.problem.errors import InputError
from frp.problem.instance import Instance
from frp.problem.instance_file import read
from frp.problem.numbers import number, whole_number

INTERRUPTED = 130

File = Annotated[Path, Argument(metavar="FILE", help="An instance file.", show_default=False)]
Budget = Annotated[float | None, Option(metavar="C", help="Use this budget in place of the file's.")]
BudgetRatio = Annotated[float | None, Option(metavar="R", help="Use this share of today's cost as the budget.")]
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


def instance_from(file: Path, budget: float | None, budget_ratio: float | None) -> Instance:
    if budget is not None and budget_ratio is not None:
        raise InputError("give --budget or --budget-ratio, not both.")
    instance = read(file)
    if budget is not None:
        return instance.with_budget(budget)
    return instance if budget_ratio is None else instance.with_budget_ratio(budget_ratio)
