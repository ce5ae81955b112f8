"""The command line: parse, call, print."""

import io
import logging
import signal
import sys
from typing import Annotated

import typer

from frp.cli import check, export, gap, generate, solve, solvers, verify
from frp.problem.errors import InputError
from frp.report.text import one_line
from frp.solvers.result import SolverError

__all__: list[str] = []

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (solve.solve, check.check, generate.generate, export.export, solvers.solvers, gap.gap, verify.verify):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"frp-verify {version('frp-verify')}")
        raise typer.Exit


@app.callback()
def _frp(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """The budget is cut: which plants close, and where does their production go, to keep the most output?

    Exit status: 0 success, 1 a negative answer, 2 bad input, 130 Ctrl-C.
    """


class _Stderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr)  # looked up now, since a progress bar replaces it


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    for logger in map(logging.getLogger, ("frp", "milp")):
        logger.setLevel(logging.INFO)
        logger.handlers = [_Stderr()]
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that no solver process is left behind
    try:
        app(prog_name="frp")
    except (InputError, SolverError) as error:
        print(*map(one_line, str(error).split("\n")), sep="\n", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
