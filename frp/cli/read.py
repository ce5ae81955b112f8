import json

from typer import Exit

from frp.cli import options
from frp.files.instance_file import reading as reading_of
from frp.report.planning.reading import describe_reading


@options.reads_instances
def read(
    reading: options.Reading,
    file: options.File,
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    as_json: options.Json = False,
) -> None:
    """It needs no budget and no rates. The exit status is 2 if a question would stop other commands."""
    found = reading_of(file, **reading | options.budgets(budget, budget_ratio))
    print(json.dumps(found.to_dict()) if as_json else describe_reading(found))
    raise Exit(2 if found.stop else 0)
