from pathlib import Path
from typing import Annotated

from typer import Option

from frp.cli import options
from frp.problem import generator
from frp.problem.instance_file import to_json, write


def generate(
    family: Annotated[str, Option(metavar="F", help=f"One of: {', '.join(generator.FAMILIES)}.")],
    n: Annotated[int, Option("--n", metavar="N", help="The number of facilities.")],
    budget_ratio: Annotated[float, Option(metavar="R", help="The budget as a share of today's cost.")] = 0.7,
    seed: options.Seed = 0,
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Else standard output.")] = None,
) -> None:
    instance = generator.generate(family, n, budget_ratio=budget_ratio, seed=seed)
    if output:
        write(instance, output)
    else:
        print(to_json(instance), end="")
