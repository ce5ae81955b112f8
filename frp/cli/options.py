"""What several commands share."""

import inspect
import math
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, redirect_stdout, suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from frp.files.raw.disk import check_writable
from frp.files.sheets.file import check_replaceable
from frp.problem.errors import InputError, shown
from frp.problem.instance import Instance
from frp.problem.numbers import number, whole_number

INTERRUPTED = 130
PICTURES = (".png", ".svg", ".pdf")

File = Annotated[Path, Argument(metavar="FILE", help="An instance: JSON, or a spreadsheet.", show_default=False)]
Budget = Annotated[float | None, Option(metavar="C", help="Use this budget in place of the file's.")]
BudgetRatio = Annotated[float | None, Option(metavar="R", help="Use this share of today's cost as the budget.")]
Budgets = Annotated[list[float] | None, Option(metavar="C", help="For every case. Repeatable.")]
BudgetRatios = Annotated[list[float] | None, Option(metavar="R", help="For every case. Repeatable.")]
Jobs = Annotated[int, Option(metavar="N", help="Runs at a time, each in a process of its own.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")]
Reuse = Annotated[bool, Option("--reuse", help="Use your solver's stored runs: you know that it hasn't changed.")]
Rerun = Annotated[bool, Option("--rerun", help="Use no stored run, not even to finish an interrupted command.")]
Force = Annotated[bool, Option("--force", help="Write over a workbook, though its sheets are lost.")]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Draw it: .png, .svg or .pdf.")]
MaxEvals = Annotated[int | None, Option(metavar="N", help="Stop after scoring this many plans. The MILP counts none.")]
Seed = Annotated[int, Option(metavar="K", help="Seed for the random choices.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
KEEP_OUTPUT_HELP = "In place of a budget: the cheapest plan that keeps this share of today's output, such as 95%."
KeepOutput = Annotated[str | None, Option(metavar="SHARE", help=KEEP_OUTPUT_HELP)]
Texts = list[str] | None
Reading = dict[str, Any]
"""Keywords for `frp.read`."""

COLUMN_HELP = (
    'What a heading or a letter means: "Overheads=fixed_cost", "B+C=fixed_cost", "E=capacity (t)" or "Notes=ignore". '
    "Repeatable."
)
RATES_HELP = (
    "What the table's rates are: from-rows, from-columns, kept, lost, percent, none, freight or distances. "
    "With no-freight, its freight is not read. Repeatable."
)
COUNT_HELP = 'Of all; of one group, as in "France=1"; or of each, as in "Country=1". Repeatable.'
REFERENCE_HELP = "The exact solver for optima that are not listed."
SOLVER_HELP = (
    "A name from `frp solvers`, FILE.py:FUNCTION or cmd:PROGRAM, then any parameters and a label: "
    "ga-ts,tabu_length=10,label=TS."
)


def limits(time_limit: float | None, max_evals: int | None) -> tuple[float | None, int | None]:
    return (
        None if time_limit is None else number(time_limit, "--time-limit", zero=False),
        None if max_evals is None else whole_number(max_evals, "--max-evals", least=1),
    )


def budgets(budget: Any, budget_ratio: Any) -> dict[str, Any]:
    """As keywords for reading an instance file. Each may be a list."""
    if budget is not None and budget_ratio is not None:
        raise InputError("give --budget or --budget-ratio, not both.")
    given = {key: value for key, value in (("budget", budget), ("budget_ratio", budget_ratio)) if value is not None}
    for key, values in given.items():
        for value in values if isinstance(values, list) else [values]:
            number(value, f"--{key.replace('_', '-')}")
    return given


def _reading(
    transfer: Annotated[
        float | None, Option(metavar="RATE", help="One rate for every move that the file has none for.")
    ] = None,
    keep: Annotated[Texts, Option(metavar="NAME", help="This facility must stay open. Repeatable.")] = None,
    close: Annotated[Texts, Option(metavar="NAME", help="This facility must close. Repeatable.")] = None,
    forbid: Annotated[Texts, Option(metavar="FROM>TO", help="This move is forbidden. Quote it. Repeatable.")] = None,
    close_at_most: Annotated[Texts, Option(metavar="[GROUP=]N", help=COUNT_HELP)] = None,
    keep_at_least: Annotated[Texts, Option(metavar="[GROUP=]N", help="Likewise.")] = None,
    keep_at_most: Annotated[Texts, Option(metavar="[GROUP=]N", help="Likewise.")] = None,
    make_less: Annotated[bool, Option("--make-less", help="A facility may make less than it could.")] = False,
    split: Annotated[bool, Option("--split", help="That, and a closed one may send to several.")] = False,
    loss_per_100km: Annotated[
        str | None, Option("--loss-per-100km", metavar="SHARE", help="Rates from distances, such as 1%.")
    ] = None,
    freight_per_km: Annotated[
        float | None, Option(metavar="PRICE", help="For each unit and km, in the unit of the table's cost of a unit.")
    ] = None,
    freight: Annotated[float | None, Option(metavar="PRICE", help="For each unit, on any move.")] = None,
    longest_move: Annotated[float | None, Option(metavar="KM", help="Longer ones are forbidden.")] = None,
    years: Annotated[float | None, Option(metavar="N", help="Spread closing costs over so many. [default: 1]")] = None,
    sheet: Annotated[
        Texts, Option(metavar="NAME", help="The facilities' sheet. A second is that of the rates.")
    ] = None,
    column: Annotated[Texts, Option(metavar="HEADING=FIELD", help=COLUMN_HELP)] = None,
    leave_out: Annotated[Texts, Option(metavar="ROW", help='A name, "row 7" or "Status=Sold". Repeatable.')] = None,
    only: Annotated[Texts, Option(metavar="HEADING=VALUE", help='Read just such rows, as in "Year=2026".')] = None,
    unit: Annotated[Texts, Option(metavar="WORD=AMOUNT", help='As in "GBP=1.25 EUR" or "day=1/250 year".')] = None,
    cell: Annotated[Texts, Option(metavar="CELL=VALUE", help='Correct one, as in "C3=700". Repeatable.')] = None,
    rates: Annotated[Texts, Option(metavar="WORD", help=RATES_HELP)] = None,
    decimal: Annotated[str | None, Option(metavar="MARK", help="The decimal mark: a point or a comma.")] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="Of a text file, such as gbk or cp1251.")] = None,
    confirm: Annotated[
        Texts, Option(metavar="SUBJECT", help="A row or a question that is right as it was read.")
    ] = None,
    save_answers: Annotated[bool, Option("--save-answers", help="Keep these options beside the table.")] = False,
) -> Reading:
    lists = {"keep": keep, "close": close, "sheet": sheet, "leave_out": leave_out, "rates": rates, "confirm": confirm}
    given: Reading = {key: tuple(values or ()) for key, values in lists.items()}
    given |= {"decimal": decimal, "encoding": encoding, "save_answers": save_answers}
    given["columns"] = _pairs("--column", column, 'a heading and a field, as in "Overheads=fixed_cost"')
    given["only"] = _pairs("--only", only, 'a heading and a value, as in "Year=2026"')
    given["cells"] = _pairs("--cell", cell, 'a cell and its value, as in "C3=700" or "Plants!C3=700"')
    given["units"] = _pairs("--unit", unit, 'a word and what it means, as in "GBP=1.25 EUR"')
    given |= {"forbid": tuple(forbid or ()), "make_less": make_less, "split": split}
    counts = {"close_at_most": close_at_most, "keep_at_least": keep_at_least, "keep_at_most": keep_at_most}
    given |= {key: _counts(_flag(key), texts) for key, texts in counts.items()}
    loss = None if loss_per_100km is None else share(loss_per_100km, "--loss-per-100km", "a share, such as 1% or 0.01")
    figures = {"transfer": transfer, "loss_per_100km": loss, "freight_per_km": freight_per_km, "freight": freight}
    figures |= {"longest_move": longest_move, "years": years}
    return {key: value for key, value in given.items() if value} | {
        key: number(value, _flag(key), most=1 if key == "transfer" else math.inf, zero=key != "years")
        for key, value in figures.items()
        if value is not None
    }


def _flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def _counts(option: str, texts: Texts) -> dict[str, int]:
    pairs = [text.rpartition("=") for text in texts or ()]
    for text, (*_, count) in zip(texts or (), pairs, strict=True):
        if not re.fullmatch(r" *[0-9]{1,9} *", count):
            raise InputError(
                f'{option}: expected a whole number, or a group and one as in "France=1", found {shown(text)}.'
            )
    return {group or "all": int(count) for group, _, count in pairs}


def share(text: str, option: str, expected: str) -> float:
    found = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(%?)", text.strip().replace(",", "."), re.ASCII)
    if not found or (value := float(f"{found[1]}e{-2 if found[2] else 0}")) > 1:
        raise InputError(f"{option}: expected {expected}, found {shown(text)}.")
    return value


def share_to_keep(text: str | None, budgets: Mapping[str, Any]) -> float | None:
    if text is not None and budgets:
        raise InputError("--keep-output finds the budget, so leave out --budget and --budget-ratio.")
    return None if text is None else share(text, "--keep-output", "a share of today's output, such as 95% or 0.95")


def _pairs(option: str, texts: Texts, expected: str) -> dict[str, str]:
    for pair in texts or ():
        if "=" not in pair:
            raise InputError(f"{option}: expected {expected}, found {shown(pair)}.")
    return dict(pair.rsplit("=", 1) for pair in texts or ())


def reads_instances(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options of `_reading`, in place of its parameter `reading`."""
    shared = inspect.signature(_reading).parameters
    own = [parameter for parameter in inspect.signature(command).parameters.values() if parameter.name != "reading"]

    def with_options(**arguments: Any) -> None:
        reading = _reading(**{name: arguments.pop(name) for name in shared})
        command(reading=reading, **arguments)

    parameters = [*own, *shared.values()]
    with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    with_options.__doc__ = command.__doc__
    return with_options


def check_output(
    path: Path | None,
    endings: Sequence[str] | None,
    source: Path | None = None,
    sheets: Mapping[str, str] | None = None,
) -> None:
    """With `sheets`, a workbook is only written over if it has no others."""
    if path is None:
        return
    check_writable(path)
    if endings and path.suffix.lower() not in endings and not path.is_char_device():
        raise InputError(f"{path}: end the name with {', '.join(endings[:-1])} or {endings[-1]}.")
    with suppress(OSError):
        if source and path.samefile(source):
            raise InputError(f"{path}: this is the input file, so it is left alone. Choose another name.")
    if sheets is not None:
        check_replaceable(path, sheets)


def solvers_print_to_stderr() -> AbstractContextManager[object]:
    """What a user's solver prints is not the result."""
    return redirect_stdout(sys.stderr)


def check_rules(instance: Instance) -> None:
    """For a command that has nothing to give when the rules leave no plan."""
    from frp.api.solving import why_never_a_plan

    if cause := why_never_a_plan(instance):
        print(cause, file=sys.stderr)
        raise Exit(1)
