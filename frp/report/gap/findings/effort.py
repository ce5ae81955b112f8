"""What each solver spent, and whether it kept its limits."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean, median

from frp.bench.record import Record
from frp.bench.statistics.summary import UNEVEN_CORES, Summary
from frp.report.document import Table
from frp.report.text import amount, counted, duration, joined, percent

LEGEND = (
    "Means over the runs. Untimed is spent in run.untimed() or on compiling, with the clock stopped. Plans that a "
    "solver scores in its own code are counted only as it charges for them, so one that charges too little shows a "
    "long time per evaluation. The primal integral is a run's OFV gap, averaged over its limit. "
    "Cores is CPU time over time on the clock, under a time limit. "
    "An overrun is a run that went past a limit and its grace."
)


def table(ranked: Mapping[str, Summary], runs: Mapping[str, Sequence[Record]], integrals: Mapping[str, float]) -> Table:
    rows = []
    for solver, own in runs.items():
        results = [run for run in own if not run.failure]
        seconds, evaluations = sum(r.seconds for r in results), sum(r.evaluations for r in results)
        evaluations *= all(run.is_counted for run in results if run.plan)
        untimed = [r.untimed for r in results if r.untimed is not None]
        rows.append(
            [
                solver,
                duration(seconds / len(results) if results else None),
                f"{cores:.2f}" if (cores := ranked[solver].cores) is not None else "-",
                duration(round(fmean(untimed), 5) if untimed else None),
                amount(round(evaluations / len(results))) if evaluations else "-",
                f"{amount(float(f'{1e6 * seconds / evaluations:.3g}'))} µs" if evaluations else "-",
                percent(integrals.get(solver), 3),
                f"{ranked[solver].overruns:,}",
                ", ".join(_worst_overrun(own)) or "-",
            ]
        )
    headers = [
        "Solver",
        "Time",
        "Cores",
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
        yield from _on_the_count(solver, summary, own) if len(runs) > 1 or summary.uncounted else ()
    yield from _on_cpu_time(ranked)


def _on_the_count(solver: str, summary: Summary, runs: Sequence[Record]) -> Iterator[str]:
    if summary.uncounted:
        yield (
            f"{solver} prints no count of its evaluations, so nothing shows that it keeps the evaluation limit. "
            'Have it print {"assignment": …, "evaluations": …}, or use a time limit.'
        )
    elif any(run.plan for run in runs) and all(run.evaluations <= 1 < (run.allowance.evaluations or 0) for run in runs):
        yield (
            f"{solver} counts at most one evaluation a run. If it scores more plans in its own code, the evaluation "
            "limit doesn't hold it, and this is no comparison at equal effort."
        )


def _on_cpu_time(ranked: Mapping[str, Summary]) -> Iterator[str]:
    cores = {solver: summary.cores for solver, summary in ranked.items() if summary.cores is not None}
    if many := [f"{solver} used {own:.1f} cores" for solver, own in cores.items() if own > UNEVEN_CORES]:
        yield f"The time limit is unfair to a solver with one thread: {joined(many, most=3)}."
    if few := [f"{solver} had {own:.0%}" for solver, own in cores.items() if own * UNEVEN_CORES < 1]:
        yield (
            f"The time limit may have been unfair: {joined(few, most=3)} of a core. The machine was busy, or the "
            "solver waits. Use fewer jobs, an idle machine, or an evaluation limit."
        )


def _worst_overrun(runs: Sequence[Record]) -> Iterator[str]:
    if late := [run.seconds - (run.allowance.seconds or 0) for run in runs if run.is_late]:
        yield duration(max(late))
    if over := [run.evaluations - (run.allowance.evaluations or 0) for run in runs if run.is_overdrawn]:
        yield counted(max(over), "evaluation")
