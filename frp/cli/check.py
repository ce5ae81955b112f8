import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from frp.api.check import check as check_plan
from frp.cli import options
from frp.files.instance_file import read
from frp.problem.errors import InputError

PLAN = 'A saved plan, or JSON with "x" and "y". With --proof, none means that no plan fits.'


@options.reads_instances
def check(
    reading: options.Reading,
    file: options.File,
    plan_file: Annotated[Path | None, Argument(metavar="PLAN", help=PLAN, show_default=False)] = None,
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    proof: Annotated[
        Path | None,
        Option(metavar="FILE", help="Check this proof, from `frp solve --proof`, that the plan is optimal."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    if not (plan_file or proof):
        raise InputError("PLAN is missing: name the plan's file after the instance's.")
    instance = read(file, **reading | options.budgets(budget, budget_ratio))
    found = check_plan(instance, plan_file, proof=proof, encoding=reading.get("encoding"))
    print(json.dumps(found.to_dict()) if as_json else found)
    raise Exit(0 if found else 1)
