"""A campaign, from its settings to its study."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from frp.api.arguments import Place, entries
from frp.api.study import Study
from frp.bench.campaign import settings, store
from frp.bench.campaign.definition import Campaign
from frp.bench.campaign.work import Work, remaining, runner
from frp.files.sheets.file import DELIMITERS
from frp.problem.errors import InputError
from frp.problem.numbers import whole_number
from frp.report.gap import folder
from frp.report.progress import progress_bar

if TYPE_CHECKING:
    from frp.bench.campaign.baseline import Baseline


def gap(
    cases: Any = None,
    solvers: Any = None,
    *,
    seeds: int | Iterable[int] | None = None,
    time_limit: float | None = None,
    time_limit_per_facility: float | None = None,
    max_evals: int | None = None,
    budget: float | Iterable[float] | None = None,
    budget_ratio: float | Iterable[float] | None = None,
    reference: str | None = None,
    reference_time_limit: float | None = None,
    certify: bool = False,
    baseline: Place | Callable[..., Any] | None = None,
    patience: float | None = None,
    name: str | None = None,
    out: Place | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    retry_failed: bool = False,
) -> Study:
    """Measure solvers against exact optima, as `frp gap` does. The keywords are its options.

    Each of `cases` and `solvers` is one entry or a list of them, as in a campaign file. A case may also be an
    `Instance` or a campaign file, and a solver a function: `{"name": my_search, "tenure": [3, 9]}` is a sweep.
    With `out`, the runs are stored and the report is written there. Without it, nothing is written.
    """
    given = {key: value for key, value in locals().items() if key in settings.CHECKS}
    given |= {"out": out and os.fspath(out), "seeds": list(seeds) if isinstance(seeds, Iterable) else seeds}
    chosen = settings.gather(entries(cases, "cases"), entries(solvers, "solvers"), given, str)
    chosen["certify"] = certify
    if budget is not None and budget_ratio is not None:
        raise InputError("give budget or budget_ratio, not both.")
    budgets = {key: entries(x, key) for key, x in (("budget", budget), ("budget_ratio", budget_ratio)) if x is not None}
    execution = Execution(Path(chosen["out"]) if "out" in chosen else None, jobs, scheduler, retry_failed)
    return execution.run(*prepared(chosen, budgets, baseline, "frp.gap(…), in Python"))


def prepared(
    chosen: dict[str, Any], reading: dict[str, Any], baseline: Any, command: str
) -> "tuple[Campaign, Baseline | None]":
    if baseline is None:
        return settings.campaign(chosen, reading, command), None
    from frp.bench.campaign.baseline import of_a_file, of_a_solver

    (baseline,) = entries([baseline], "baseline")
    if isinstance(baseline, str) and _is_a_table(baseline):
        campaign = settings.campaign(chosen, reading, command)
        return campaign, of_a_file(Path(baseline), campaign)
    item = settings.Item(baseline, place="--baseline")
    solvers = [*(chosen["solvers"] or map(settings.Item, settings.SOLVERS)), item]
    campaign = settings.campaign(chosen | {"solvers": solvers}, reading, command)
    own, *_ = settings.solvers_of([item])
    same = (s for s in campaign.outline.solvers if (s.code, s.parameters) == (own.code, own.parameters))
    label = next(solver.label for solver in same if solver.source.name == own.source.name)
    return campaign, of_a_solver(label, campaign.outline)


def _is_a_table(text: str) -> bool:
    return Path(text).suffix.lower() in DELIMITERS and "=" not in Path(text).name and not text.startswith("cmd:")


class Stopped(KeyboardInterrupt):
    """Ctrl-C stopped a campaign. `study` has the finished runs, if there are any."""

    def __init__(self, study: Study | None) -> None:
        super().__init__()
        self.study = study


@dataclass(frozen=True)
class Execution:
    """Where and how a campaign is run, on which no result depends."""

    out: Path | None
    jobs: int = 1
    scheduler: str | None = None
    retry_failed: bool = False
    is_command: bool = False
    """Then its progress bar stays on the screen."""

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "jobs", whole_number(self.jobs, "--jobs" if self.is_command else "jobs", least=1, most=1024)
        )

    def run(self, campaign: Campaign, gate: "Baseline | None", announce: Callable[[Work], object] = id) -> Study:
        if self.out:
            folder.prepare(self.out)
        with store.opened(self.out) as stored:
            work, steps = remaining(campaign, stored, retry_failed=self.retry_failed), count(1)
            announce(work)
            stored.add_outline(campaign.outline)
            try:
                if work.steps:
                    bar = progress_bar(work.steps, transient=not self.is_command)
                    with bar as show, runner(stored, self.jobs, self.scheduler) as workers:
                        workers.carry_out(campaign, work, lambda what: show(next(steps), what))
            except KeyboardInterrupt:
                raise Stopped(self._study(stored.results(campaign.outline), None, self.runs_file(gate))) from None
            study = self._study(stored.results(campaign.outline), gate, self.runs_file(gate))
        assert study
        return study

    def redraw(self) -> Study | None:
        if self.out and (self.out / store.NAME).is_file():
            folder.prepare(self.out)
            with store.opened(self.out) as stored:
                if outline := stored.last_outline():
                    return self._study(stored.results(outline), None, folder.RUNS)
        raise InputError(f"{self.out}: no campaign is stored in this folder. Name another with --out.")

    def runs_file(self, gate: "Baseline | None") -> str:
        """The baseline must not be replaced, or the next gate would compare a solver with itself."""
        with suppress(OSError, ValueError):
            if self.out and gate and (self.out / folder.RUNS).samefile(gate.name):
                return "runs-new.csv"
        return folder.RUNS

    def _study(self, results: store.StoredCampaign, gate: "Baseline | None", runs_file: str) -> Study | None:
        from frp.report.gap.findings.overview import Findings

        if not results.records:
            return None
        findings = Findings(results, gate)
        if self.out:
            folder.write(findings, self.out, runs_file)
        return Study(findings)
