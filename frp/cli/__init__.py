"""The command line: parse, call, print."""

import errno
import gc
import importlib
import io
import logging
import os
import signal
import sys
from typing import Annotated

import typer

from frp.problem.errors import InputError, SolverError
from frp.problem.reading import Question
from frp.report.notices import folded_remarks, question_lines
from frp.report.text import one_line, safe_lines

__all__: list[str] = []

COMMANDS = {
    "app": "Open the planner's page in a browser.",
    "read": "Show how a file is understood, and what is in question.",
    "solve": "Find the best plan for one instance.",
    "why": "Give the reason for each decision: what reversing it would cost.",
    "frontier": "Show what each cut of the budget costs in output.",
    "check": "Score a plan, name each rule that it breaks, or check its proof.",
    "generate": "Make a random instance.",
    "convert": "Write an instance as JSON, CSV, TSV or xlsx.",
    "export": "Write the MILP for another solver.",
    "solvers": "List the solvers and their parameters.",
    "compile": "Compile the solvers now, for an image or a CI cache.",
    "gap": "Measure solvers against exact optima.",
    "tune": "Tune a solver's parameters on some instances, and judge them on others.",
    "verify": "Check solvers, and compare them with GA/TS and GA/SA.",
}
"""Each is the function of its name in the module of its name. Only the one that is called gets imported."""


def _app() -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_frp)
    for name, summary in COMMANDS.items():
        command = getattr(importlib.import_module(f"frp.cli.{name}"), name) if name in sys.argv else lambda: None
        app.command(name, help=f"{summary} {command.__doc__ or ''}", short_help=summary)(command)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"frp-verify {version('frp-verify')}")
        raise typer.Exit


def _frp(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """The budget is cut: which plants close, and where does their production go, to keep the most output?

    Exit status: 0 success, 1 a negative answer, 2 bad input, 130 Ctrl-C.
    """


class _Stderr(logging.Handler):
    """Questions come at once. The remarks on a table wait for the answer, and are then folded."""

    def __init__(self) -> None:
        super().__init__()
        self._remarks: dict[str, dict[str, None]] = {}

    def emit(self, record: logging.LogRecord) -> None:
        if remark := getattr(record, "remark", None):
            self._remarks.setdefault(remark[0], {})[remark[1]] = None
        else:  # stderr is looked up now, since a progress bar replaces it
            print(
                question_lines(record.question) if hasattr(record, "question") else one_line(record.getMessage()),
                file=sys.stderr,
            )

    def fold(self) -> None:
        for file, remarks in self._remarks.items():
            print(folded_remarks(file, [*remarks]), file=sys.stderr)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    handler = _Stderr()
    for logger in map(logging.getLogger, ("frp", "milp")):
        logger.setLevel(logging.INFO)
        logger.handlers = [handler]
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that no solver process is left behind
    try:
        try:
            _app()(prog_name="frp")
        finally:
            print(end="", flush=True)
            handler.fold()
    except (InputError, SolverError) as error:
        print(question_lines(error) if isinstance(error, Question) else safe_lines(str(error)), file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except OSError as error:  # the reader of a pipe may have gone, which on Windows gives EINVAL
        if error.errno not in (errno.EPIPE, errno.EINVAL) or error.filename:
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # for the flush at exit
        sys.exit(1)
    finally:
        gc.freeze()  # or the exit would wait for a last collection of all that Numba has loaded
