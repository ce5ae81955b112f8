"""One table under one set of settings: its plan, and what can be asked about it or taken away."""

import secrets
import threading
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from frp.api.cheapest import as_an_answer, cheapest
from frp.api.frontier import frontier
from frp.api.prove import prove
from frp.api.runners_up import quick_runners_up
from frp.api.solving import Solving, causes
from frp.api.why import explained, reasons_in_time
from frp.app.tasks import Task
from frp.contract.result import Interrupted, Result
from frp.files.raw.disk import write_text
from frp.files.sheets.file import write_sheets
from frp.problem.instance import Instance
from frp.report.document import Block, Picture
from frp.report.drawing import saved
from frp.report.planning import plan as words
from frp.report.planning.alternatives import runners_up_table
from frp.report.planning.frontier import frontier_table
from frp.report.planning.plan_page import picture, plan_page
from frp.report.planning.why import paragraphs_of

SOLVING = Solving("auto", seed=0, time_limit=None, max_evals=None)
RATIOS = [percent / 100 for percent in range(100, 55, -5)]
drawing = threading.Lock()
"""Matplotlib's style is shared by all threads."""


class Download(NamedTuple):
    path: Path
    name: str


class Scenario(Task):
    """As a task, it finds the plan."""

    def __init__(self, instance: Instance, keep_output: float | None, command: str) -> None:
        super().__init__(self._solve)
        self.instance, self.keep_output, self.command = instance, keep_output, command
        self.why_no_plan = ""
        self._glimpse: Result | None = None
        self._drawn: tuple[Result, Picture] | None = None

    def _solve(self) -> Result:
        share = self.keep_output
        try:
            result = SOLVING.solve(self.instance, None) if share is None else cheapest(self.instance, share)
        except Interrupted as stop:
            result = stop.result
        if result.plan is None:
            self.why_no_plan = causes(result, None) or words.no_plan(result)
        return result

    @property
    def result(self) -> Result | None:
        """The best so far, until it is done."""
        if isinstance(self.value, Result):
            return self.value
        found, held = self.watch.so_far, self._glimpse.plan if self._glimpse else None
        if found and self.keep_output is not None:
            found = as_an_answer(found, self.instance, self.keep_output)
            is_better = found and found.plan and (not held or found.plan.cost < held.cost)
        else:  # a solve for another instance is one that looks for causes
            is_better = found and found.plan and found.instance is self.instance and found.plan.better_than(held)
        self._glimpse = found if is_better else self._glimpse
        return self._glimpse

    @property
    def has_a_proof(self) -> bool:
        return bool(
            self.value and self.value.status == "optimal" and self.keep_output is None and not self.instance.features
        )

    def picture(self, result: Result) -> Picture:
        with drawing:
            if not self._drawn or self._drawn[0] is not result:
                self._drawn = result, picture(result)
            return self._drawn[1]


def runners_up(result: Result) -> list[Block]:
    others = quick_runners_up(result, SOLVING)
    return [runners_up_table(result, others)] if others else ["None was found at once."]


def why(result: Result, name: str, to: str) -> list[Block]:
    index = result.instance.index
    reasons = explained(result, [index(name)], [index(to)] if to else [], SOLVING)
    return [*paragraphs_of(reasons._reasons[0])]


def cuts(result: Result) -> list[Block]:
    found = frontier(result.instance, budget_ratio=RATIOS)
    with drawing:
        drawn = Picture("", "Output, cost and the open plants at each budget", saved(found.figure(), "png"))
    return [drawn, frontier_table(found._found)]


def _page(result: Result, path: Path) -> None:
    others, reasons = quick_runners_up(result, SOLVING), reasons_in_time(result, SOLVING)
    with drawing:
        write_text(path, plan_page(result, reasons, others))


WRITERS: dict[str, Callable[[Result, Path], object]] = {
    "plan.html": _page,
    "plan.xlsx": lambda result, path: write_sheets(path, words.sheets_of(result)),
    "plan.proof": prove,
}


def download(result: Result, name: str, folder: Path) -> Download:
    WRITERS[name](result, path := folder / f"{secrets.token_hex(12)}-{name}")
    return Download(path, name)
