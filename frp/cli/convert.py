from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from frp.cli import options
from frp.files.instance_file import ENDINGS, SHEETS, contents, write, write_table
from frp.files.raw.notices import Notices
from frp.problem.errors import InputError


@options.reads_instances
def convert(
    reading: options.Reading,
    file: options.File,
    target: Annotated[Path | None, Argument(metavar="OUTPUT", help=f"Ends with {', '.join(ENDINGS)}.")] = None,
    output: Annotated[Path | None, Option("--output", "-o", metavar="OUTPUT", help="The same.")] = None,
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    force: options.Force = False,
) -> None:
    """No number changes, unless the table's units disagree."""
    if not (path := target or output) or (target and output):
        raise InputError("name one file to write, as in: frp convert plants.xlsx plants.json")
    options.check_output(path, ENDINGS, file, None if force else SHEETS)
    instance, has_budget = contents(file, **reading | options.budgets(budget, budget_ratio))
    if path.suffix.lower() == ".json":
        if not has_budget:
            raise InputError(f"{file}: it has no budget, which JSON needs. Give --budget or --budget-ratio.")
        if any(units := (instance.origin.cost_unit, instance.origin.output_unit)):
            Notices(path)(
                "JSON has no place for units. Cost: {}. Output: {}.".format(*(unit or "none" for unit in units))
            )
    if has_budget:
        write(instance, path)
    else:
        write_table(instance, path, with_budget=False)
