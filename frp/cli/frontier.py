import json
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from frp.api.arguments import seconds_or
from frp.api.frontier import SECONDS, STEP, ratios_between, swept
from frp.api.solving import Solving
from frp.cli import options
from frp.files.instance_file import ENDINGS, contents
from frp.files.raw.disk import write_bytes, write_text
from frp.files.sheets.file import write_sheets
from frp.report.planning.frontier import SHEETS, sheets_of


@options.reads_instances
def frontier(
    reading: options.Reading,
    file: options.File,
    least: Annotated[float | None, Option("--from", metavar="R", help="The lowest budget ratio.")] = None,
    most: Annotated[float, Option("--to", metavar="R", help="The highest budget ratio.")] = 1.0,
    step: Annotated[float, Option(metavar="R", help="Between budget ratios.")] = STEP,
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
    ratios = budget_ratio or ([] if budget else ratios_between(least or 0.0, most, step))
    options.check_output(output, ENDINGS, file, None if force else SHEETS)
    options.check_output(plot, options.PICTURES, file)
    instance = contents(file, budget_ratio=max(ratios, default=1.0), **reading).instance  # for any doubt about a ratio
    options.check_rules(instance)
    budgets = [*map(instance.with_budget, budget or []), *map(instance.with_budget_ratio, ratios)]
    is_default = least is None and not (budget or budget_ratio)
    solve = partial(
        Solving(solver, seed, time_limit, max_evals).solve, seconds=seconds_or(SECONDS, time_limit, max_evals)
    )
    with options.solvers_print_to_stderr():
        found = swept(instance, budgets, solve, time_limit, only_with_plans=is_default)
    record = json.dumps(found.to_dict())
    print(record if as_json else found)
    if output and output.suffix.lower() == ".json":
        write_text(output, record + "\n")
    elif output:
        write_sheets(output, sheets_of(found._found, for_people=output.suffix.lower() == ".xlsx"))
    if plot:
        from frp.report.drawing import saved

        write_bytes(plot, saved(found.figure(), plot.suffix.lower()[1:]))
