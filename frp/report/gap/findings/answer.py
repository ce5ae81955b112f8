"""The ranking of the solvers, and what it rests on. `frp verify` prints these too."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict
from statistics import geometric_mean
from typing import Any

from frp.bench.campaign.definition import Outline
from frp.bench.cases import CaseId
from frp.bench.record import Record
from frp.bench.statistics.summary import Summary, grouped, summarise
from frp.report.document import Table
from frp.report.text import amount, counted, duration, joined, one_line, percent
from frp.solvers.genetic.variant import too_small_a_share

MOST_FAILURES = 20


def ranking_table(ranked: Mapping[str, Summary]) -> Table:
    headers = ["Solver", "Runs", "Hits", "OFV ties", "Mean OFV gap", "Worst OFV gap", "Mean cost gap", "Time to hit"]
    rows = [
        [
            solver,
            f"{s.runs:,}",
            at_least(s, s.hit_rate),
            at_least(s, s.ofv_ties / s.runs),
            at_most(s, s.mean_ofv_gap),
            at_most(s, s.worst_ofv_gap),
            percent(s.mean_cost_gap),
            duration(s.median_seconds_to_hit),
        ]
        for solver, s in ranked.items()
    ]
    return Table(headers, rows, "The solvers, ranked by their mean OFV gap, and then by cost.")


def proofs_table(runs: Mapping[str, Sequence[Record]]) -> Table:
    """A run with no proof counts as endless in the median, and with at least its time limit in the mean."""

    def seconds(run: Record) -> float:
        spent = max(run.seconds, 1e-6)
        return spent if run.seconds_to_proof is not None else max(spent, run.allowance.seconds or 0.0)

    figures = {solver: (summarise(own), geometric_mean(map(seconds, own))) for solver, own in runs.items()}
    rows = [
        [
            solver,
            f"{s.runs:,}",
            f"{s.proofs:,}",
            duration(s.median_seconds_to_proof),
            "at least " * (s.proofs < s.runs) + duration(mean),
            at_least(s, s.hit_rate),
        ]
        for solver, (s, mean) in sorted(figures.items(), key=lambda pair: (-pair[1][0].proofs, pair[1][1]))
    ]
    headers = ["Exact solver", "Runs", "Proofs", "Median time to a proof", "Geometric mean", "Hits"]
    return Table(headers, rows, "The exact solvers, ranked by their proofs and then by the time to a proof.")


def notes(records: Sequence[Record], on_optima: str = "") -> list[str]:
    optima = list({run.case: run.optimum for run in records}.values())
    sources = Counter(optimum.source for optimum in optima if optimum.proven)
    by = ", ".join(f"{count:,} by {source}" for source, count in sources.items())
    lines = [on_optima or f"Optima: {sources.total():,} of {len(optima):,} proven{f' ({by})' if by else ''}."]
    if sources.total() < len(optima):
        lines.append("Where the optimum is unproven, gaps are to a bound on it, and no run counts as a hit.")
    if no_cost := sum(optimum.status == "optimal" and optimum.cost is None for optimum in optima):
        lines.append(f"On {counted(no_cost, 'case')} the optimal cost is not listed, so a hit is judged on OFV alone.")
    if no_plan := sum(optimum.status == "infeasible" for optimum in optima):
        lines.append(f"On {counted(no_plan, 'case')} no plan exists, so a run that gives none is a hit.")
    for solver, own in grouped(records, lambda run: run.solver).items():
        if missed := [run.case.name for run in own if not (run.plan or run.gap.hit or run.failure)]:
            on = joined(dict.fromkeys(missed), most=3)
            lines.append(f"{solver} gave no plan in {len(missed):,} of {counted(len(own), 'run')}, on {on}.")
    if failed := sum(run.failure is not None for run in records):
        lines.append(f"{counted(failed, 'run')} FAILED. Each counts as a miss with no plan.")
    return lines


def method(outline: Outline, records: Sequence[Record]) -> list[str]:
    """The runs that were asked for, and how those that were made fall short of that."""
    limits = outline.limits
    kinds = {solver.is_exact: limits.seconds(1, is_exact=solver.is_exact) for solver in outline.solvers}
    each = describe_limits(
        min(kinds.values(), key=lambda x: x or 0), limits.max_evals, per_facility=bool(limits.time_limit_per_facility)
    )
    exact = f" ({kinds[True]:g} s for an exact solver)" if len(set(kinds.values())) > 1 else ""
    lines = [f"{describe_cases(outline.cases, len(outline.seeds))}, {each} a run{exact}."]
    if len(records) < outline.run_count:
        lines.append(f"Stopped early, after {len(records):,} of {counted(outline.run_count, 'run')}.")
    smallest = min(outline.cases, key=lambda case: case.n)
    warnings = (too_small_a_share(s.parameters, *outline.allowance(smallest, s)[:2]) for s in outline.solvers)
    return [*lines, *dict.fromkeys(filter(None, warnings))]


def reused(when: Collection[str], of_all: str) -> list[str]:
    """From the times at which those runs were made."""
    if not when:
        return []
    span = " to ".join(dict.fromkeys(time[:16] for time in (min(when), max(when))))
    return [f"Reused: {len(when):,} of {of_all}, stored on {span} UTC. If a solver has changed since, use --rerun."]


def failures(records: Sequence[Record]) -> list[str]:
    """Each kind of failure once, with the first run that had it."""
    kinds = grouped((run for run in records if run.failure), lambda run: (run.solver, run.failure))
    lines = []
    for first, *rest in list(kinds.values())[:MOST_FAILURES]:
        case, more = first.case, f" (and {len(rest):,} more)" if rest else ""
        place = f"{first.solver} on {case.name}, budget ratio {amount(case.budget_ratio, 3)}, seed {first.seed}{more}"
        lines.append(one_line(f"{place}: {' '.join(str(first.failure).split())}"))
    return lines + ["The other failures are in runs.csv."] * (len(kinds) > MOST_FAILURES)


def describe_cases(cases: Collection[CaseId], seeds: int) -> str:
    least, most = min(case.n for case in cases), max(case.n for case in cases)
    instances = len({case.instance for case in cases})
    of_instances = f" of {counted(instances, 'instance')}" * (instances < len(cases))
    span = f"{least} to {most}" if least < most else least
    return f"{counted(len(cases), 'case')} (n = {span}){of_instances}, {counted(seeds, 'seed')}"


def describe_limits(seconds: float | None, evaluations: int | None, *, per_facility: bool = False) -> str:
    parts = [f"{seconds:g}{' × n' * per_facility} s"] if seconds else []
    return " or ".join([*parts, *([counted(evaluations, "evaluation")] if evaluations else [])])


def at_most(summary: Summary, gap: float) -> str:
    return ("" if summary.all_proven or not gap else "at most ") + percent(gap)


def at_least(summary: Summary, share: float) -> str:
    return ("" if summary.all_proven else "at least ") + percent(share, 1)


def figures(solver: str, summary: Summary) -> dict[str, Any]:
    """For JSON, which has no infinity."""
    finite = {key: None if value == math.inf else value for key, value in asdict(summary).items()}
    return {"solver": solver, "hit_rate": summary.hit_rate} | finite
