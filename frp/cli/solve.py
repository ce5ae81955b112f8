import json
import sys
from contextlib import redirect_stdout, suppress
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from frp.cli import options
from frp.contract.result import Interrupted, Result
from frp.files.disk import write_bytes, write_text
from frp.files.instance_file import ENDINGS, read
from frp.files.sheets import plan_table
from frp.files.sheets.file import write_sheets
from frp.planning.cheapest import cheapest_plan
from frp.report.plan import describe_result, summary_rows
from frp.report.text import safe_lines
from frp.running.observation import Trial
from frp.running.scoring import accepted, result_of
from frp.running.solve import attempt_by_name

CHEAPEST_SECONDS = 10.0


def solve(
    file: options.File,
    solver: Annotated[str, Option(metavar="S", help=options.SOLVER_HELP)] = "auto",
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    transfer: options.Transfer = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="With no limit given: 60 for an exact solver, 2 for a heuristic.")
    ] = None,
    max_evals: options.MaxEvals = None,
    seed: options.Seed = 0,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save the plan: .xlsx, .csv or .json.")
    ] = None,
    plot: options.Plot = None,
    as_json: options.Json = False,
) -> None:
    """Ctrl-C gives the best so far."""
    options.check_output(output, ENDINGS, file)
    options.check_output(plot, options.PICTURES, file)
    trial = Trial(read(file, **options.reading(budget, budget_ratio, transfer)), seed, time_limit, max_evals)
    try:
        with redirect_stdout(sys.stderr):  # what a user's solver prints is not the result
            seen = attempt_by_name(solver, trial, hold_to_the_limit=time_limit is not None)
        if seen.mishap and seen.mishap.kind == "hung" and seen.best is not None:
            print(safe_lines(f"{seen.mishap}\nThis is the best plan that it had offered."), file=sys.stderr)
            result = result_of(trial, seen)
        else:
            result = accepted(trial, seen)
        status = 0 if result.plan and not seen.mishap else 1
    except Interrupted as stop:
        print("Interrupted. This is the best so far.", file=sys.stderr)
        result, status = stop.result, options.INTERRUPTED
    print(json.dumps(result.to_dict()) if as_json else _described(result, time_limit), flush=True)
    if as_json and result.status == "infeasible":
        print(_described(result, time_limit), file=sys.stderr)
    _save(result, output, plot)
    raise Exit(status)


def _described(result: Result, time_limit: float | None) -> str:
    if result.status == "infeasible":
        with suppress(KeyboardInterrupt):
            seconds = min(CHEAPEST_SECONDS, time_limit - result.seconds) if time_limit else CHEAPEST_SECONDS
            return describe_result(result, cheapest_plan(result.instance, seconds))
    return describe_result(result)


def _save(result: Result, output: Path | None, plot: Path | None) -> None:
    if result.plan is None:
        for path in filter(None, (output, plot)):
            print(f"There is no plan, so {path} is not written.", file=sys.stderr)
        return
    if output and output.suffix.lower() == ".json":
        write_text(output, json.dumps(result.to_dict()) + "\n")
    elif output:
        write_sheets(output, {"Plan": plan_table.rows_of(result.plan), "Summary": summary_rows(result, result.plan)})
    if plot:
        from frp.report.plots import plan_picture

        write_bytes(
            plot, plan_picture(result.plan, is_optimal=result.status == "optimal", kind=plot.suffix.lower()[1:])
        )
