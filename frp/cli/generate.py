from pathlib import Path
from typing import Annotated

from typer import Option

from frp.cli import options
from frp.files.instance_file import ENDINGS, SHEETS, write
from frp.files.instance_json import to_json
from frp.problem import generator


def generate(
    family: Annotated[str, Option(metavar="F", help=f"One of: {', '.join(generator.GENERATORS)}.")] = "regional",
    n: Annotated[int, Option("--n", metavar="N", help="The number of facilities.")] = 6,
    budget_ratio: Annotated[float, Option(metavar="R", help="The budget as a share of today's cost.")] = 0.7,
    seed: options.Seed = 0,
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help=".json, .csv or .xlsx.")] = None,
    force: options.Force = False,
) -> None:
    """As a spreadsheet, it is a template for your own."""
    options.check_output(output, ENDINGS, None, None if force else SHEETS)
    instance = generator.generate(family, n, budget_ratio=budget_ratio, seed=seed)
    if output:
        write(instance, output)
    else:
        print(to_json(instance), end="")
