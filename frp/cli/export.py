from pathlib import Path
from typing import Annotated

from typer import Option

from frp.cli import options
from frp.files.instance_file import read
from frp.files.raw.disk import write_text
from frp.problem.errors import InputError, unknown
from frp.problem.numbers import number
from frp.running.lookup.catalogue import MILP
from frp.solvers.milp import model_text

FORMATS = ("lp", "mps")


@options.reads_instances
def export(
    reading: options.Reading,
    file: options.File,
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Else standard output.")] = None,
    kind: Annotated[
        str | None, Option("--format", metavar="lp|mps", help="By default the output's ending, or else lp.")
    ] = None,
    min_ofv: Annotated[
        float | None, Option(metavar="OFV", help="Write the second stage: the least cost that keeps this output.")
    ] = None,
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    force: options.Force = False,
) -> None:
    """LP maximises OFV; MPS minimises its negative. The file's first lines say how to read the objective."""
    if kind is None and output and output.suffix.lower()[1:] not in FORMATS:
        raise InputError(f"{output}: end the name with .lp or .mps, or give --format.")
    kind = (kind or (output.suffix[1:] if output else "lp")).lower()
    if kind not in FORMATS:
        raise unknown("format", kind, FORMATS)
    options.check_output(output, None, file, None if force else {})
    instance = read(file, **reading | options.budgets(budget, budget_ratio))
    if instance.n > MILP.most_facilities:
        raise InputError(
            f"{file}: it has {instance.n:,} facilities, and a model is written for up to {MILP.most_facilities}."
        )
    options.check_rules(instance)
    text = model_text(instance, mps=kind == "mps", min_ofv=min_ofv and number(min_ofv, "--min-ofv"))
    if output:
        write_text(output, text)
    else:
        print(text, end="")
