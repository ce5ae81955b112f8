import json
import sys
from contextlib import redirect_stdout, suppress
from typing import Annotated

from typer import Exit, Option

from frp.cli import options
from frp.report.plan import describe_result
from frp.solvers import door
from frp.solvers.exact import cheapest_plan
from frp.solvers.result import Interrupted, Result

CHEAPEST_SECONDS = 10.0


def solve(
    file: options.File,
    solver: Annotated[str, Option(metavar="S", help=options.SOLVER_HELP)] = "auto",
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="With no limit given: 60 for an exact solver, 2 for a heuristic.")
    ] = None,
    max_evals: options.MaxEvals = None,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> None:
    """Ctrl-C prints the best so far."""
    instance = options.instance_from(file, budget, budget_ratio)
    try:
        with redirect_stdout(sys.stderr):  # what a user's solver prints is not the result
            result = door.solve(instance, solver, time_limit=time_limit, max_evals=max_evals, seed=seed)
        status = 0 if result.plan else 1
    except Interrupted as stop:
        print("Interrupted. This is the best so far.", file=sys.stderr)
        result, status = stop.result, options.INTERRUPTED
    print(json.dumps(result.to_dict()) if as_json else _described(result, time_limit))
    raise Exit(status)


def _described(result: Result, time_limit: float | None) -> str:
    seconds = min(CHEAPEST_SECONDS, time_limit - result.seconds) if time_limit else CHEAPEST_SECONDS
    if result.status == "infeasible" and seconds > 0:
        with suppress(KeyboardInterrupt):
            return describe_result(result, cheapest_plan(result.instance, seconds))
    return describe_result(result)
