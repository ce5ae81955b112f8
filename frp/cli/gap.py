import gc
import json
import os
import sys
from contextlib import nullcontext, redirect_stdout
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from typer import Argument, Exit, Option

from frp.bench import cases
from frp.bench.campaign import settings, store
from frp.bench.campaign.definition import Campaign, Outline
from frp.bench.campaign.entrant import entrant
from frp.bench.campaign.work import carry_out, remaining
from frp.cli import options
from frp.cli.progress import progress_bar
from frp.files.disk import write_bytes
from frp.files.sheets.file import DELIMITERS
from frp.problem.errors import InputError
from frp.problem.numbers import whole_number
from frp.report.gap import folder
from frp.report.work import describe_work
from frp.running import shell

if TYPE_CHECKING:
    from frp.bench.baseline import Baseline

SOURCES = (
    f"Instance files, folders of them, campaigns, or built-in suites: {', '.join(cases.BUILT_IN)}. [default: small]"
)
SOLVER = f"{options.SOLVER_HELP} Repeatable. [default: {', '.join(settings.SOLVERS)}]"
REFERENCE = f"{options.REFERENCE_HELP} [default: auto, or cbc when no case is named]"
SECONDS = "For each run. With no limit given: 0.5 for a heuristic, 60 for an exact solver."
PATIENCE = "A run has hung this long after its time limit or, with none, after its last evaluation."
BASELINE = "Exit with 1 if a solver is significantly worse than this solver, which is run too, or than these runs."
Seconds = float | None


@options.reads_instances
def gap(
    reading: options.Reading,
    sources: Annotated[list[str] | None, Argument(metavar="FILE|SUITE|CAMPAIGN.toml", help=SOURCES)] = None,
    solver: Annotated[list[str] | None, Option(metavar="S", help=SOLVER)] = None,
    seeds: Annotated[int | None, Option(metavar="N", help="Runs of each solver on each case. [default: 3]")] = None,
    time_limit: Annotated[Seconds, Option(metavar="SECONDS", help=SECONDS)] = None,
    time_limit_per_facility: Annotated[Seconds, Option(metavar="SECONDS", help="Or this, times n.")] = None,
    max_evals: options.MaxEvals = None,
    budget: Annotated[list[float] | None, Option(metavar="C", help="For every case. Repeatable.")] = None,
    budget_ratio: Annotated[list[float] | None, Option(metavar="R", help="For every case. Repeatable.")] = None,
    reference: Annotated[str | None, Option(metavar="S", help=REFERENCE)] = None,
    reference_time_limit: Annotated[Seconds, Option(metavar="SECONDS", help="For each optimum. [default: 60]")] = None,
    certify: Annotated[bool, Option("--certify", help="Write a proof of each optimum, and check it exactly.")] = False,
    patience: Annotated[Seconds, Option(metavar="SECONDS", help=PATIENCE)] = None,
    out: Annotated[
        str | None, Option(metavar="DIR", help="For the store and the report. [default: gap-report]")
    ] = None,
    jobs: Annotated[int, Option(metavar="N", help="Runs at a time, each in a process of its own.")] = 1,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")] = None,
    retry_failed: Annotated[bool, Option("--retry-failed", help="Run the stored failures again.")] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Only count the runs, and say how long they take.")] = False,
    redraw: Annotated[bool, Option("--redraw", help="Only draw the folder's last campaign again.")] = False,
    baseline: Annotated[str | None, Option(metavar="S|runs.csv", help=BASELINE)] = None,
    as_json: options.Json = False,
    junit: Annotated[Path | None, Option(metavar="FILE", help="Write the verdicts as JUnit XML, for CI.")] = None,
) -> None:
    """Each run is stored as it ends, and the same command carries on where it stopped."""
    given = {key: value for key, value in locals().items() if key in settings.CHECKS}
    chosen, jobs = settings.gather(sources or [], solver or [], given), whole_number(jobs, "--jobs", least=1, most=1024)
    output = _Output(Path(chosen.get("out", settings.OUT)), as_json, junit)
    if baseline is not None and redraw:
        raise InputError(
            "--baseline needs the campaign itself: give its command without --redraw. No run is made twice."
        )
    if redraw and not dry_run:
        raise Exit(_redraw(output))
    with redirect_stdout(sys.stderr):  # what a user's solver prints is not the result
        reading |= options.budgets(budget or None, budget_ratio or None)
        campaign, gate = _campaign(chosen | {"certify": certify}, reading, baseline)
    if dry_run:
        with store.opened(output.place) if (output.place / store.NAME).is_file() else nullcontext() as stored:
            work = remaining(campaign, stored, retry_failed=retry_failed)
        counts = {"format": 1, "runs": campaign.outline.run_count, "to_do": len(work.runs), "seconds": work.seconds}
        print(json.dumps(counts) if as_json else describe_work(campaign.outline, work, jobs))
    else:
        raise Exit(_run(campaign, gate, output, jobs, scheduler, retry_failed))


class _Output(NamedTuple):
    place: Path
    as_json: bool
    junit: Path | None

    def prepare(self) -> None:
        folder.prepare(self.place)
        options.check_output(self.junit, None)


def _campaign(
    chosen: dict[str, Any], reading: dict[str, Any], baseline: str | None
) -> "tuple[Campaign, Baseline | None]":
    command = shell.join(["frp", *sys.argv[1:]])
    if baseline is None:
        return settings.campaign(chosen, reading, command), None
    from frp.bench.baseline import of_a_file, of_a_solver

    if (
        Path(baseline).suffix.lower() in DELIMITERS
        and "=" not in Path(baseline).name
        and not baseline.startswith("cmd:")
    ):
        campaign = settings.campaign(chosen, reading, command)
        return campaign, of_a_file(Path(baseline), campaign)
    solvers = [
        *(chosen["solvers"] or map(settings.Item, settings.SOLVERS)),
        settings.Item(baseline, place="--baseline"),
    ]
    campaign = settings.campaign(chosen | {"solvers": solvers}, reading, command)
    return campaign, of_a_solver(campaign.entrants[entrant(baseline, {}, Path()).key].label, campaign.outline)


def _run(
    campaign: Campaign, gate: "Baseline | None", output: _Output, jobs: int, scheduler: str | None, retry_failed: bool
) -> int:
    output.prepare()
    with store.opened(output.place) as stored:
        work, steps = remaining(campaign, stored, retry_failed=retry_failed), count(1)
        print(describe_work(campaign.outline, work, None if scheduler else jobs), file=sys.stderr)
        stored.add_outline(campaign.outline)
        runs_file = "runs-new.csv" if gate and _is_the_same(Path(gate.name), output.place / "runs.csv") else "runs.csv"
        try:
            if work.steps:
                with progress_bar(work.steps) as show:
                    carry_out(campaign, work, stored, jobs, scheduler, lambda what: show(next(steps), what))
        except KeyboardInterrupt:
            print(f"Interrupted. {store.KEPT}", file=sys.stderr)
            _report(stored, campaign.outline, None, output._replace(junit=None), runs_file)
            raise
        return _report(stored, campaign.outline, gate, output, runs_file)


def _is_the_same(baseline: Path, runs: Path) -> bool:
    """Then it must not be replaced, or the next gate would compare a solver with itself."""
    return runs.is_file() and os.path.isfile(baseline) and baseline.samefile(runs)  # noqa: PTH113


def _redraw(output: _Output) -> int:
    if (output.place / store.NAME).is_file():
        output.prepare()
        with store.opened(output.place) as stored:
            if outline := stored.last_outline():
                return _report(stored, outline, None, output, "runs.csv")
    raise InputError(f"{output.place}: no campaign is stored in this folder. Name another with --out.")


def _report(stored: store.Store, outline: Outline, gate: "Baseline | None", output: _Output, runs_file: str) -> int:
    from frp.report.gap.findings import Findings

    gc.disable()  # the runs may be many, and they form no cycles
    results = stored.results(outline)
    if not results.outcomes:
        print("No run has finished, so there is no report yet.", file=sys.stderr)
        return 1
    folder.write(findings := Findings(results, gate), output.place, runs_file)
    if output.junit:
        write_bytes(output.junit, findings.as_junit())
    print(json.dumps(findings.as_json()) if output.as_json else findings)
    print(f"The report is in {output.place}: README.md, report.html, {runs_file}, tables.tex.", file=sys.stderr)
    return 0 if findings.passed else 1
