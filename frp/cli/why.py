import json
import sys
from typing import Annotated

from typer import Argument, Exit, Option

from frp.cli import options
from frp.cli.answers import Caller, causes
from frp.files.instance_file import read
from frp.planning.why import closed_first, reason
from frp.problem.errors import located
from frp.report.plan import describe_result
from frp.report.progress import progress_bar
from frp.report.why import describe_reasons, record

SECONDS = 10.0


@options.reads_instances
def why(
    reading: options.Reading,
    file: options.File,
    names: Annotated[list[str] | None, Argument(metavar="[NAME]...", help="Facilities. [default: all]")] = None,
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    solver: Annotated[str, Option(metavar="S", help=options.SOLVER_HELP)] = "auto",
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For each decision. [default: 10]")] = None,
    max_evals: options.MaxEvals = None,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> None:
    """Ctrl-C gives those that are done."""
    caller = Caller(solver, seed, *options.limits(time_limit, max_evals))
    instance = read(file, **reading | options.budgets(budget, budget_ratio))
    with located(file):
        asked = list(dict.fromkeys(map(instance._index, names or ())))
    result, reasons, status = caller.solve(instance, caller.time_limit), [], 0
    facilities = (asked or closed_first(result.plan)) if result.plan else []
    try:
        with progress_bar(len(facilities), transient=True) as show:
            for done, i in enumerate(facilities):
                show(done, instance.names[i])
                reasons.append(reason(result, i, lambda case: caller.solve(case, caller.seconds(SECONDS))))
    except KeyboardInterrupt:
        print("Interrupted. These are the reasons so far.", file=sys.stderr)
        status = options.INTERRUPTED
    if as_json:
        print(json.dumps(result.to_dict() | {"decisions": list(map(record, reasons))}))
    if result.plan is None:
        print(describe_result(result, causes=causes(result, time_limit)), file=sys.stderr if as_json else sys.stdout)
    elif not as_json:
        print(describe_reasons(result, reasons))
    raise Exit(status if result.plan else 1)
