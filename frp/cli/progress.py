"""A progress bar on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from frp.report.text import one_line


@contextmanager
def progress_bar(total: int, *, transient: bool = False) -> Iterator[Callable[[int, str | None], None]]:
    """Gives a function that shows how much is done and what is going on.

    The bar is drawn only then: a drawing thread would take time from the runs that are being timed.
    """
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
