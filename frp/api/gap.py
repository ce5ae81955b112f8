"""A campaign, from its settings to its study."""

import logging
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, count, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from frp.api.arguments import Place, entries
from frp.api.study import Study
from frp.bench.campaign import settings, store
from frp.bench.campaign.definition import Campaign, Outline
from frp.bench.campaign.reuse import Reuse, asked_for, begun
from frp.bench.campaign.work import Runner, Work, remaining, runner
from frp.bench.record import Record
from frp.files.sheets.file import DELIMITERS
from frp.problem.errors import InputError
from frp.problem.numbers import number, whole_number
from frp.report.gap import folder
from frp.report.progress import progress_bar
from frp.report.text import counted

if TYPE_CHECKING:
    from frp.bench.campaign.baseline import Baseline
    from frp.bench.statistics.regression import Regression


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
    tolerance: float | None = None,
    reuse: bool = False,
    rerun: bool = False,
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
    place = Path(chosen["out"]) if "out" in chosen else None
    execution = Execution(place, jobs, scheduler, retry_failed, asked_for(reuse, rerun, ""))
    return execution.run(*prepared(chosen, budgets, baseline, "frp.gap(…), in Python", tolerance))


def prepared(
    chosen: dict[str, Any], reading: dict[str, Any], baseline: Any, command: str, tolerance: float | None
) -> "tuple[Campaign, Baseline | None]":
    if tolerance is not None:
        tolerance = number(tolerance, "--tolerance (a share: 0.01 is 1%)", most=0.99)
        if baseline is None:
            raise InputError("--tolerance is the gate's, so it needs --baseline.")
    if baseline is None:
        return settings.campaign(chosen, reading, command), None
    from frp.bench.campaign.baseline import of_a_file, of_a_solver

    (baseline,) = entries([baseline], "baseline")
    if isinstance(baseline, str) and _is_a_table(baseline):
        campaign = settings.campaign(chosen, reading, command)
        return campaign, replace(of_a_file(Path(baseline), campaign), tolerance=tolerance)
    items = settings.solver_items(chosen)
    loaded = settings.solvers_of([*items, settings.Item(baseline, place="--baseline")])
    solvers = list(chain(*islice(loaded, len(items))))
    if not (own := next((solver for solver in solvers if solver.label == baseline), None)):
        own, *_ = named = next(loaded)
        solvers += named
    campaign = settings.campaign(chosen, reading, command, solvers)
    label = next(solver.label for solver in campaign.outline.solvers if solver.key == own.key)
    return campaign, replace(of_a_solver(label, campaign.outline), tolerance=tolerance)


def _is_a_table(text: str) -> bool:
    return Path(text).suffix.lower() in DELIMITERS and "=" not in Path(text).name and not text.startswith("cmd:")


class Stopped(KeyboardInterrupt):
    """Ctrl-C stopped a campaign. `study` has the finished runs, if there are any."""

    def __init__(self, study: Study | None) -> None:
        super().__init__()
        self.study = study


@dataclass(frozen=True)
class Execution:
    """Where and how a campaign is run."""

    out: Path | None
    jobs: int = 1
    scheduler: str | None = None
    retry_failed: bool = False
    reuse: Reuse = "ours"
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
            campaign = begun(campaign, stored, self.reuse)
            work = remaining(campaign, stored, retry_failed=self.retry_failed)
            announce(work)
            stored.add_outline(campaign.outline)
            try:
                with runner(stored, self.jobs, self.scheduler) as workers:
                    results, tests = self._carry_out(campaign, work, gate, workers)
            except KeyboardInterrupt:
                raise Stopped(self._study(stored.results(campaign.outline), self.runs_file(gate))) from None
            study = self._study(results, self.runs_file(gate), gate.name if gate else "", tests)
            stored.finish_command()
        if edited := [solver.label for solver in campaign.outline.solvers if not solver.is_in_place()]:
            message = "%s was edited meanwhile. These runs are of its code as it was at the start."
            logging.getLogger("frp").warning(message, edited[0])
        assert study
        return study

    def _carry_out(
        self, campaign: Campaign, work: Work, gate: "Baseline | None", workers: Runner
    ) -> "tuple[store.StoredCampaign, dict[str, Regression]]":
        def more_runs(outline: Outline) -> list[Record]:
            logging.getLogger("frp").info("The gate is in doubt, and needs %s.", counted(outline.run_count, "more run"))
            return workers.results_of(replace(campaign, outline=outline)).records

        if work.steps:
            steps = count(1)
            with progress_bar(work.steps, transient=not self.is_command) as show:
                workers.carry_out(campaign, work, lambda what: show(next(steps), what))
        results = workers.store.results(campaign.outline)
        return results, gate.tests(campaign.outline, results.records, more_runs) if gate else {}

    def redraw(self) -> Study | None:
        if self.out and (self.out / store.NAME).is_file():
            folder.prepare(self.out)
            with store.opened(self.out) as stored:
                if outline := stored.last_outline():
                    return self._study(stored.results(outline), folder.RUNS)
        raise InputError(f"{self.out}: no campaign is stored in this folder. Name another with --out.")

    def runs_file(self, gate: "Baseline | None") -> str:
        """The baseline must not be replaced, or the next gate would compare a solver with itself."""
        with suppress(OSError, ValueError):
            if self.out and gate and (self.out / folder.RUNS).samefile(gate.name):
                return "runs-new.csv"
        return folder.RUNS

    def _study(self, results: store.StoredCampaign, runs_file: str, *gate: Any) -> Study | None:
        from frp.report.gap.findings.overview import Findings

        if not results.records:
            return None
        findings = Findings(results, *gate)
        if self.out:
            folder.write(findings, self.out, runs_file)
        return Study(findings)
