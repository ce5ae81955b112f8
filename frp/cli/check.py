import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from frp.cli import options
from frp.files.instance_file import read
from frp.files.notices import Notices
from frp.files.plan_file import check_plan_file
from frp.problem.errors import InputError
from frp.problem.plan import Plan
from frp.problem.violations import Violation
from frp.report.plan import caution, describe_plan
from frp.report.text import counted, one_line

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
    plan, broken, say = None, list[Violation](), Notices(plan_file or file)
    if plan_file:
        plan, broken = check_plan_file(instance, plan_file, reading.get("encoding"), say, may_be_null=bool(proof))
    is_proven, verdict = False, "Not proven: the plan is not feasible."
    if proof and not broken:
        from frp.cli.proving import verdict_on

        is_proven, verdict = verdict_on(proof, instance, plan)
    if as_json:
        figures = {"ofv": plan and plan.ofv, "cost": plan and plan.cost, "budget": instance.budget}
        details = {"assignment": plan and plan.assignment.tolist(), "violations": list(map(asdict, broken))}
        origin = instance._origin._replace(notices=(*instance._origin.notices, *say.said))
        proven = {"proven": is_proven, "verdict": verdict} if proof else {}
        print(
            json.dumps(
                {"format": 1, "feasible": bool(plan) and not broken} | figures | details | proven | origin.to_dict()
            )
        )
    else:
        _describe(plan, broken)
        if proof:
            print(one_line(verdict), *caution(instance), sep="\n")
    raise Exit(1 if broken or (proof and not is_proven) else 0)


def _describe(plan: Plan | None, broken: list[Violation]) -> None:
    if plan and plan.x[plan.assignment].all():
        print(describe_plan(plan), end="\n\n")
    if broken:
        print(f"The plan is not feasible. It has {counted(len(broken), 'fault')}:")
    elif plan:
        print("The plan keeps every rule.")
    for violation in broken:
        print(f"  {one_line(str(violation))}")
