"""What each solver spent, and whether it kept its limits."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean, median

from frp.bench.record import Record
from frp.bench.statistics.summary import Summary
from frp.report.document import Table
from frp.report.text import amount, counted, duration, percent

LEGEND = (
    "Means over the runs. Untimed is spent in run.untimed() or on compiling, with the clock stopped. Plans that a "
    "solver scores in its own code are counted only as it charges for them, so one that charges too little shows a "
    "long time per evaluation. The primal integral is a run's OFV gap, averaged over its limit. "
    "An overrun is a run that went past a limit and its grace."
)


def table(ranked: Mapping[str, Summary], runs: Mapping[str, Sequence[Record]], integrals: Mapping[str, float]) -> Table:
    rows = []
    for solver, own in runs.items():
        results = [run for run in own if not run.failure]
        seconds, evaluations = sum(r.seconds for r in results), sum(r.evaluations for r in results)
        untimed = [r.untimed for r in results if r.untimed is not None]
        rows.append(
            [
                solver,
                duration(seconds / len(results) if results else None),
                duration(round(fmean(untimed), 5) if untimed else None),
                amount(round(evaluations / len(results)) if results else None),
                f"{amount(float(f'{1e6 * seconds / evaluations:.3g}'))} µs" if evaluations else "-",
                percent(integrals.get(solver), 3),
                f"{ranked[solver].overruns:,}",
                ", ".join(_worst_overrun(own)) or "-",
            ]
        )
    headers = [
        "Solver",
        "Time",
        "Untimed",
        "Evaluations",
        "Time per evaluation",
        "Primal integral",
        "Overruns",
        "Worst overrun",
    ]
    return Table(headers, rows, "What a run took.")


def notes(ranked: Mapping[str, Summary], runs: Mapping[str, Sequence[Record]]) -> Iterator[str]:
    for solver, own in runs.items():
        if (summary := ranked[solver]).overruns:
            demoted = " It is ranked after the solvers that kept theirs." * (summary.breaks_its_limit and len(runs) > 1)
            yield (
                f"{solver} overran its limit in {summary.overruns:,} of {counted(summary.runs, 'run')}, by up to "
                f"{' and '.join(_worst_overrun(own))}. Plans that came after the limit are not credited.{demoted}"
            )
        pauses = [(run.untimed or 0.0, run.allowance.seconds) for run in own if not run.failure]
        if (shares := [untimed / limit for untimed, limit in pauses if limit]) and median(shares) > 0.1:
            typical = duration(median(untimed for untimed, _ in pauses))
            yield f"{solver} spends {typical} of a typical run with the clock stopped, on top of its time limit."


def _worst_overrun(runs: Sequence[Record]) -> Iterator[str]:
    if late := [run.seconds - (run.allowance.seconds or 0) for run in runs if run.is_late]:
        yield duration(max(late))
    if over := [run.evaluations - (run.allowance.evaluations or 0) for run in runs if run.is_overdrawn]:
        yield counted(max(over), "evaluation")
