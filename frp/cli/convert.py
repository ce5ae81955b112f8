from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from frp.cli import options
from frp.files.instance_file import ENDINGS, contents, has_budget, write, write_table
from frp.problem.errors import InputError, located
from frp.problem.instance import Instance


def convert(
    file: options.File,
    target: Annotated[Path | None, Argument(metavar="OUTPUT", help=f"Ends with {', '.join(ENDINGS)}.")] = None,
    output: Annotated[Path | None, Option("--output", "-o", metavar="OUTPUT", help="The same.")] = None,
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    transfer: options.Transfer = None,
) -> None:
    """No number changes."""
    if not (path := target or output) or (target and output):
        raise InputError("name one file to write, as in: frp convert plants.xlsx plants.json")
    options.check_output(path, ENDINGS, file)
    found = contents(file, **options.reading(budget, budget_ratio, transfer))
    with located(file):
        if not has_budget(found) and path.suffix.lower() == ".json":
            raise InputError("it has no budget, which JSON needs. Give --budget or --budget-ratio.")
        instance = Instance(**found if has_budget(found) else found | {"budget": 0})
    if has_budget(found):
        write(instance, path)
    else:
        write_table(instance, path, with_budget=False)
