import gc
import json
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from frp.api.gap import Execution, Stopped, prepared
from frp.api.study import Study
from frp.bench import cases
from frp.bench.campaign import settings, store
from frp.bench.campaign.reuse import as_the_next_command, asked_for
from frp.bench.campaign.work import Work, remaining
from frp.cli import options
from frp.files.raw.disk import write_bytes
from frp.problem.errors import InputError
from frp.report.gap import folder
from frp.report.gap.work import describe_work
from frp.running.programs import shell

SOURCES = (
    f"Instance files, folders of them, campaigns, or built-in suites: {', '.join(cases.BUILT_IN)}. [default: small]"
)
SOLVER = f"{options.SOLVER_HELP} Repeatable. [default: {', '.join(settings.SOLVERS)}]"
REFERENCE = f"{options.REFERENCE_HELP} [default: auto, or cbc when no case is named]"
SECONDS = "For each run. With no limit given: 0.5 for a heuristic, 60 for an exact solver."
PATIENCE = "A run has hung this long after its time limit or, with none, after its last evaluation."
BASELINE = "Exit with 1 if a solver is worse on these cases than this solver, which is run too, or than these runs."
TOLERANCE = "A loss against the baseline that doesn't matter; 0.01 is 1%. [default: 0 on average, 0.01 on one case]"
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
    budget: options.Budgets = None,
    budget_ratio: options.BudgetRatios = None,
    reference: Annotated[str | None, Option(metavar="S", help=REFERENCE)] = None,
    reference_time_limit: Annotated[Seconds, Option(metavar="SECONDS", help="For each optimum. [default: 60]")] = None,
    certify: Annotated[bool, Option("--certify", help="Write a proof of each optimum, and check it exactly.")] = False,
    patience: Annotated[Seconds, Option(metavar="SECONDS", help=PATIENCE)] = None,
    out: Annotated[
        str | None, Option(metavar="DIR", help="For the store and the report. [default: gap-report]")
    ] = None,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    retry_failed: Annotated[bool, Option("--retry-failed", help="Run the stored failures again.")] = False,
    reuse: options.Reuse = False,
    rerun: options.Rerun = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Only count the runs, and say how long they take.")] = False,
    redraw: Annotated[bool, Option("--redraw", help="Only draw the folder's last campaign again.")] = False,
    baseline: Annotated[str | None, Option(metavar="S|runs.csv", help=BASELINE)] = None,
    tolerance: Annotated[float | None, Option(metavar="SHARE", help=TOLERANCE)] = None,
    as_json: options.Json = False,
    junit: Annotated[Path | None, Option(metavar="FILE", help="Write the verdicts as JUnit XML, for CI.")] = None,
) -> None:
    """Each run is stored as it ends, and the same command carries on where it stopped."""
    given = {key: value for key, value in locals().items() if key in settings.CHECKS}
    chosen = settings.gather(list(dict.fromkeys(sources or [])), solver or [], given)
    chosen["certify"] = certify
    place = Path(chosen.get("out", settings.OUT))
    execution = Execution(place, jobs, scheduler, retry_failed, asked_for(reuse, rerun, "--"), is_command=True)
    if baseline is not None and redraw:
        raise InputError("--baseline needs the campaign itself: give its command, with --reuse in place of --redraw.")
    gc.set_threshold(100_000)  # the runs may be many, and they form no cycles
    if redraw and not dry_run:
        print("No solver is run: this is the folder's last campaign, as it was stored.", file=sys.stderr)
        raise Exit(_show(execution.redraw(), place, folder.RUNS, junit, as_json=as_json))
    with options.solvers_print_to_stderr():
        reading |= options.budgets(budget or None, budget_ratio or None)
        campaign, gate = prepared(chosen, reading, baseline, shell.join(["frp", *sys.argv[1:]]), tolerance)
    if dry_run:
        with store.opened(place) if (place / store.NAME).is_file() else nullcontext() as stored:
            campaign = as_the_next_command(campaign, stored, execution.reuse) if stored else campaign
            work = remaining(campaign, stored, retry_failed=retry_failed)
        counts = {"format": 1, "runs": campaign.outline.run_count, "to_do": len(work.runs), "seconds": work.seconds}
        print(json.dumps(counts) if as_json else describe_work(campaign.outline, work, jobs))
        return

    def announce(work: Work) -> None:
        options.check_output(junit, None)  # which may be in the folder that has just been made
        print(describe_work(campaign.outline, work, None if scheduler else jobs), file=sys.stderr)

    try:
        study = execution.run(campaign, gate, announce)
    except Stopped as stop:
        print(f"Interrupted. {store.KEPT}", file=sys.stderr)
        _show(stop.study, place, execution.runs_file(gate), None, as_json=as_json)
        raise
    raise Exit(_show(study, place, execution.runs_file(gate), junit, as_json=as_json))


def _show(study: Study | None, place: Path, runs_file: str, junit: Path | None, *, as_json: bool) -> int:
    if study is None:
        print("No run has finished, so there is no report yet.", file=sys.stderr)
        return 1
    if junit:
        write_bytes(junit, study._findings.as_junit())
    print(json.dumps(study.to_dict()) if as_json else study)
    print(f"The report is in {place}: README.md, report.html, {runs_file}, tables.tex.", file=sys.stderr)
    return 0 if study.passed else 1
