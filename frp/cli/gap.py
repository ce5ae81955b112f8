import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from frp.bench import cases
from frp.bench.study import HEURISTIC_SECONDS, Outcome, Study
from frp.cli import options
from frp.cli.progress import progress_bar
from frp.problem.numbers import number, whole_number
from frp.report import gap as report
from frp.solvers.catalogue import EXACT_SECONDS, find

SOURCES = f"Instance files, folders of them, or built-in suites: {', '.join(cases.BUILT_IN)}. [default: small]"
REFERENCE = f"{options.REFERENCE_HELP} [default: auto, or cbc when no case is named]"
SECONDS = f"For each run. With no limit given: {HEURISTIC_SECONDS:g} for a heuristic, 60 for an exact solver."


def gap(
    sources: Annotated[list[str] | None, Argument(metavar="[FILE|SUITE]...", help=SOURCES)] = None,
    solver: Annotated[
        list[str] | None, Option(metavar="S", help=f"{options.SOLVER_HELP} Repeatable. [default: ga-ts, ga-sa]")
    ] = None,
    seeds: Annotated[int, Option(metavar="N", help="Runs of each solver on each case.")] = 3,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help=SECONDS)] = None,
    max_evals: options.MaxEvals = None,
    reference: Annotated[str | None, Option(metavar="S", help=REFERENCE)] = None,
    reference_time_limit: Annotated[float, Option(metavar="SECONDS", help="For each optimum.")] = EXACT_SECONDS,
    out: Annotated[Path, Option(metavar="DIR", help="Where README.md and runs.csv go.")] = Path("gap-report"),
) -> None:
    time_limit, max_evals = options.limits(time_limit, max_evals)
    study = Study(
        cases=[case for source in dict.fromkeys(sources or ["small"]) for case in cases.load(source)],
        solvers=list({found.label: found for found in map(find, solver or ["ga-ts", "ga-sa"])}.values()),
        seeds=whole_number(seeds, "--seeds", least=1, most=10**6),
        time_limit=time_limit,
        max_evals=max_evals,
        reference=find(reference or ("auto" if sources else "cbc")),
        reference_time_limit=number(reference_time_limit, "--reference-time-limit", zero=False),
    )
    report.prepare_folder(out)
    outcomes: list[Outcome] = []
    try:
        with progress_bar(study.runs) as show, redirect_stdout(sys.stderr):
            for outcome in study.run(lambda case, step: show(len(outcomes), f"{case.instance.name}: {step}")):
                outcomes.append(outcome)
                show(len(outcomes), None)
    finally:  # after Ctrl-C or an error too, so that no finished run is lost
        if outcomes:
            report.write_report(study, outcomes, out)
            print(report.case_table(outcomes), report.solver_table(outcomes), sep="\n\n", end="\n\n")
            print(report.method(study, outcomes), *report.notes(outcomes), *report.failures(outcomes), sep="\n")
            print(f"Wrote {out / 'README.md'} and {out / 'runs.csv'}.", file=sys.stderr)
    raise Exit(1 if report.failures(outcomes) else 0)
