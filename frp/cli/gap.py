import gc
import sys
from contextlib import nullcontext, redirect_stdout
from itertools import count
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from frp.bench import cases
from frp.bench.campaign import settings, store
from frp.bench.campaign.definition import Campaign, Outline
from frp.bench.campaign.work import carry_out, remaining
from frp.cli import options
from frp.cli.progress import progress_bar
from frp.problem.errors import InputError
from frp.problem.numbers import whole_number
from frp.report.gap import folder
from frp.report.work import describe_work
from frp.running import shell

SOURCES = (
    f"Instance files, folders of them, campaigns, or built-in suites: {', '.join(cases.BUILT_IN)}. [default: small]"
)
SOLVER = f"{options.SOLVER_HELP} Repeatable. [default: {', '.join(settings.SOLVERS)}]"
REFERENCE = f"{options.REFERENCE_HELP} [default: auto, or cbc when no case is named]"
SECONDS = "For each run. With no limit given: 0.5 for a heuristic, 60 for an exact solver."
PATIENCE = "A run has hung this long after its time limit or, with none, after its last evaluation."
Seconds = float | None


def gap(
    sources: Annotated[list[str] | None, Argument(metavar="FILE|SUITE|CAMPAIGN.toml", help=SOURCES)] = None,
    solver: Annotated[list[str] | None, Option(metavar="S", help=SOLVER)] = None,
    seeds: Annotated[int | None, Option(metavar="N", help="Runs of each solver on each case. [default: 3]")] = None,
    time_limit: Annotated[Seconds, Option(metavar="SECONDS", help=SECONDS)] = None,
    time_limit_per_facility: Annotated[Seconds, Option(metavar="SECONDS", help="Or this, times n.")] = None,
    max_evals: options.MaxEvals = None,
    budget: Annotated[list[float] | None, Option(metavar="C", help="For every case. Repeatable.")] = None,
    budget_ratio: Annotated[list[float] | None, Option(metavar="R", help="For every case. Repeatable.")] = None,
    transfer: options.Transfer = None,
    reference: Annotated[str | None, Option(metavar="S", help=REFERENCE)] = None,
    reference_time_limit: Annotated[Seconds, Option(metavar="SECONDS", help="For each optimum. [default: 60]")] = None,
    patience: Annotated[Seconds, Option(metavar="SECONDS", help=PATIENCE)] = None,
    out: Annotated[
        str | None, Option(metavar="DIR", help="For the store and the report. [default: gap-report]")
    ] = None,
    jobs: Annotated[int, Option(metavar="N", help="Runs at a time, each in a process of its own.")] = 1,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")] = None,
    retry_failed: Annotated[bool, Option("--retry-failed", help="Run the stored failures again.")] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Only count the runs, and say how long they take.")] = False,
    redraw: Annotated[bool, Option("--redraw", help="Only draw the folder's last campaign again.")] = False,
) -> None:
    """Each run is stored as it ends, and the same command carries on where it stopped."""
    given = {key: value for key, value in locals().items() if key in settings.CHECKS}
    chosen, jobs = settings.gather(sources or [], solver or [], given), whole_number(jobs, "--jobs", least=1, most=1024)
    place = Path(chosen.get("out", settings.OUT))
    if redraw and not dry_run:
        raise Exit(_redraw(place))
    command = shell.join(["frp", *sys.argv[1:]])
    with redirect_stdout(sys.stderr):  # what a user's solver prints is not the result
        campaign = settings.campaign(chosen, options.reading(budget or None, budget_ratio or None, transfer), command)
    if dry_run:
        with store.opened(place) if (place / store.NAME).is_file() else nullcontext() as stored:
            print(describe_work(campaign.outline, remaining(campaign, stored, retry_failed=retry_failed), jobs))
    else:
        raise Exit(_run(campaign, place, jobs, scheduler, retry_failed))


def _run(campaign: Campaign, place: Path, jobs: int, scheduler: str | None, retry_failed: bool) -> int:
    folder.prepare(place)
    with store.opened(place) as stored:
        work, steps = remaining(campaign, stored, retry_failed=retry_failed), count(1)
        print(describe_work(campaign.outline, work, None if scheduler else jobs), file=sys.stderr)
        stored.add_outline(campaign.outline)
        try:
            if total := len(work.optima) + len(work.runs):
                with progress_bar(total) as show:
                    carry_out(campaign, work, stored, jobs, scheduler, lambda what: show(next(steps), what))
        except KeyboardInterrupt:
            print(f"Interrupted. {store.KEPT}", file=sys.stderr)
            _report(stored, campaign.outline, place)
            raise
        return _report(stored, campaign.outline, place)


def _redraw(place: Path) -> int:
    if (place / store.NAME).is_file():
        folder.prepare(place)
        with store.opened(place) as stored:
            if outline := stored.last_outline():
                return _report(stored, outline, place)
    raise InputError(f"{place}: no campaign is stored in this folder. Name another with --out.")


def _report(stored: store.Store, outline: Outline, place: Path) -> int:
    gc.disable()  # the runs may be many, and they form no cycles
    results = stored.results(outline)
    if not results.outcomes:
        print("No run has finished, so there is no report yet.", file=sys.stderr)
        return 1
    print(folder.write(results, place))
    print(f"The report is in {place}: README.md, report.html, runs.csv, tables.tex.", file=sys.stderr)
    return int(any(outcome.failure for outcome in results.outcomes))
