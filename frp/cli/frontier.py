import json
import math
from itertools import count
from pathlib import Path
from typing import Annotated

from typer import Option

from frp.cli import options
from frp.cli.answers import Caller
from frp.cli.progress import progress_bar
from frp.contract.result import Result
from frp.files.disk import write_bytes, write_text
from frp.files.instance_file import ENDINGS, contents
from frp.files.sheets.file import write_sheets
from frp.planning import frontier as sweep
from frp.planning.cheapest import cheapest_plan
from frp.problem.errors import InputError
from frp.problem.instance import Instance
from frp.problem.numbers import at_most, number
from frp.report.frontier import SHEETS, describe_frontier, records, sheets_of

SECONDS, MOST_BUDGETS = 10.0, 1000


@options.reads_instances
def frontier(
    reading: options.Reading,
    file: options.File,
    least: Annotated[float | None, Option("--from", metavar="R", help="The lowest budget ratio.")] = None,
    most: Annotated[float, Option("--to", metavar="R", help="The highest budget ratio.")] = 1.0,
    step: Annotated[float, Option(metavar="R", help="Between budget ratios.")] = 0.05,
    budget: Annotated[list[float] | None, Option(metavar="C", help="In place of the range. Repeatable.")] = None,
    budget_ratio: Annotated[list[float] | None, Option(metavar="R", help="In place of the range. Repeatable.")] = None,
    solver: Annotated[str, Option(metavar="S", help=options.SOLVER_HELP)] = "auto",
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For each budget. [default: 10]")] = None,
    max_evals: options.MaxEvals = None,
    seed: options.Seed = 0,
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Save: .xlsx, .csv or .json.")] = None,
    plot: options.Plot = None,
    as_json: options.Json = False,
    force: options.Force = False,
) -> None:
    """It marks the cheapest budget that keeps everything, and the smallest that has any plan."""
    options.budgets(budget or None, budget_ratio or None)
    time_limit, max_evals = options.limits(time_limit, max_evals)
    ratios = budget_ratio or ([] if budget else _ratios(least or 0.0, most, step))
    options.check_output(output, ENDINGS, file, None if force else SHEETS)
    options.check_output(plot, options.PICTURES, file)
    instance = contents(file, budget_ratio=max(ratios, default=1.0), **reading).instance  # for any doubt about a ratio
    options.check_rules(instance)
    budgets = [*map(instance.with_budget, budget or []), *map(instance.with_budget_ratio, ratios)]
    cheapest = cheapest_plan(instance, time_limit or SECONDS)
    if least is None and not (budget or budget_ratio):
        budgets = [case for case in budgets if not at_most(case.budget, cheapest.plan.cost)]
    caller = Caller(solver, seed, time_limit, max_evals)
    with progress_bar(len(budgets) + 2, transient=True) as show:
        steps = count()

        def solve(case: Instance) -> Result:
            show(next(steps), None)
            return caller.solve(case, caller.seconds(SECONDS))

        found = sweep.frontier(instance, budgets, cheapest, solve)
    record = json.dumps({"format": 1, "points": records(found)} | instance._origin.to_dict())
    print(record if as_json else describe_frontier(found))
    if output and output.suffix.lower() == ".json":
        write_text(output, record + "\n")
    elif output:
        write_sheets(output, sheets_of(found))
    if plot:
        from frp.report.frontier_picture import frontier_picture

        write_bytes(plot, frontier_picture(found, plot.suffix.lower()[1:]))


def _ratios(least: float, most: float, step: float) -> list[float]:
    span = (number(most, "--to") - number(least, "--from", most=most)) / number(step, "--step", zero=False)
    if span > MOST_BUDGETS:
        raise InputError(f"--step: {step:g} gives more than {MOST_BUDGETS:,} budgets.")
    return [max(round(most - k * step, 12), 0.0) for k in range(math.floor(span + 1e-9) + 1)]
