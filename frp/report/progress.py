"""A progress bar: on standard error, or in a notebook's cell."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from frp.report.text import one_line

Show = Callable[[int, str | None], None]
"""Shows how much is done and what is going on."""


def progress_bar(total: int, *, transient: bool = False) -> AbstractContextManager[Show]:
    """The bar is drawn only when it is told to: a drawing thread would take time from the runs that are being timed."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return _in_a_notebook(total) if hasattr(shell, "kernel") else _in_a_terminal(total, transient=transient)


@contextmanager
def _in_a_terminal(total: int, *, transient: bool) -> Iterator[Show]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    console = Console(stderr=True)
    style: dict[str, Any] = {"transient": transient, "disable": transient and not console.is_terminal}
    with Progress(*columns, console=console, auto_refresh=False, redirect_stdout=False, **style) as bar:
        task = bar.add_task("", total=total)

        def show(done: int, doing: str | None) -> None:
            bar.update(task, completed=done, description=doing and one_line(doing), refresh=True)

        yield show
        bar.update(task, description="")


@contextmanager
def _in_a_notebook(total: int) -> Iterator[Show]:
    """Rich would need widgets."""
    line, due = sys.modules["IPython"].display.display({"text/plain": ""}, raw=True, display_id=True), 0.0

    def show(done: int, doing: str | None) -> None:
        nonlocal due
        if (now := time.perf_counter()) > due:
            due = now + 0.25
            line.update({"text/plain": f"{done:,} of {total:,} done. {one_line(doing or '')}"}, raw=True)

    try:
        yield show
    finally:
        line.update({"text/plain": ""}, raw=True)
