import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from frp.api.check import check as check_plan
from frp.cli import options
from frp.files.instance_file import read
from frp.problem.errors import InputError

PLAN = 'A saved plan, or JSON with "x" and "y". With --proof, none means that no plan fits.'

WITHIN = "Accept a proof that the plan is so near the optimum, such as 0.1%."
KEEP_OUTPUT = "In place of a budget: the proof is that no cheaper plan keeps this share of today's output."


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
    within: Annotated[str | None, Option(metavar="GAP", help=WITHIN)] = None,
    keep_output: Annotated[str | None, Option(metavar="SHARE", help=KEEP_OUTPUT)] = None,
    as_json: options.Json = False,
) -> None:
    if not (plan_file or proof):
        raise InputError("PLAN is missing: name the plan's file after the instance's.")
    if not proof and (within, keep_output) != (None, None):
        raise InputError(f"--{'keep-output' if within is None else 'within'} is about a proof, so add --proof FILE.")
    share = options.share_to_keep(keep_output, budgets := options.budgets(budget, budget_ratio))
    gap = None if within is None else options.share(within, "--within", "a gap, such as 0.1% or 0.001")
    instance = read(file, **reading | (budgets if share is None else {"budget": 0}))
    found = check_plan(
        instance, plan_file, proof=proof, encoding=reading.get("encoding"), within=gap, keep_output=share
    )
    print(json.dumps(found.to_dict()) if as_json else found)
    raise Exit(0 if found else 1)
