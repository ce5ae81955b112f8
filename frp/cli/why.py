import json
import sys
from typing import Annotated, Any

from typer import Argument, Exit, Option

from frp.api.why import SomeReasons
from frp.api.why import why as explain
from frp.cli import options
from frp.files.instance_file import read
from frp.problem.errors import located


@options.reads_instances
def why(
    reading: options.Reading,
    file: options.File,
    names: Annotated[list[str] | None, Argument(metavar="[NAME]...", help="Facilities. [default: all]")] = None,
    to: Annotated[options.Texts, Option(metavar="NAME", help="Why does its work not go there? Repeatable.")] = None,
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    keep_output: options.KeepOutput = None,
    solver: Annotated[str, Option(metavar="S", help=options.SOLVER_HELP)] = "auto",
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For each decision. [default: 10]")] = None,
    max_evals: options.MaxEvals = None,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> None:
    """Ctrl-C gives those that are done."""
    time_limit, max_evals = options.limits(time_limit, max_evals)
    share = options.share_to_keep(keep_output, budgets := options.budgets(budget, budget_ratio))
    instance, status = read(file, **reading | (budgets if share is None else {"budget": 0})), 0
    limits: dict[str, Any] = {"time_limit": time_limit, "max_evals": max_evals, "seed": seed}
    with located(file):
        asked = [instance.names[instance.index(name)] for name in names or ()]
    try:
        with options.solvers_print_to_stderr():
            found = explain(instance, *asked, to=to or None, keep_output=share, solver=solver, **limits)
    except SomeReasons as stop:
        print("Interrupted. These are the reasons so far.", file=sys.stderr)
        found, status = stop.reasons, options.INTERRUPTED
    print(json.dumps(found.to_dict()) if as_json else found)
    if as_json and found.result.plan is None:
        print(found, file=sys.stderr)
    raise Exit(status if found.result.plan else 1)
