import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from frp.cli import options
from frp.files.instance_file import read
from frp.files.notices import Notices
from frp.files.plan_file import check_plan_file
from frp.report.plan import describe_plan
from frp.report.text import counted, one_line


@options.reads_instances
def check(
    reading: options.Reading,
    file: options.File,
    plan_file: Annotated[Path, Argument(metavar="PLAN", help='A saved plan, or JSON with "x" and "y".')],
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    as_json: options.Json = False,
) -> None:
    instance = read(file, **reading | options.budgets(budget, budget_ratio))
    plan, broken = check_plan_file(instance, plan_file, reading.get("encoding"), say := Notices(plan_file))
    if as_json:
        figures = {"ofv": plan and plan.ofv, "cost": plan and plan.cost, "budget": instance.budget}
        details = {"assignment": plan and plan.assignment.tolist(), "violations": list(map(asdict, broken))}
        origin = instance._origin._replace(notices=(*instance._origin.notices, *say.said))
        print(json.dumps({"format": 1, "feasible": not broken} | figures | details | origin.to_dict()))
    else:
        if plan and plan.x[plan.assignment].all():
            print(describe_plan(plan), end="\n\n")
        print(
            f"The plan is not feasible. It has {counted(len(broken), 'fault')}:"
            if broken
            else "The plan keeps every rule."
        )
        for violation in broken:
            print(f"  {one_line(str(violation))}")
    raise Exit(1 if broken else 0)
