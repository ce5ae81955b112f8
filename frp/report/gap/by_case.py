"""Each case's mean, standard deviation and best, laid out like the paper's Tables 1–5."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

from frp.bench.campaign.configuration import Configuration
from frp.bench.campaign.sweeps import swept
from frp.bench.cases import CaseId
from frp.bench.record import Record
from frp.bench.statistics.summary import grouped
from frp.problem.numbers import TOLERANCE, at_most, same
from frp.report.document import Block, Marked, Section, Table
from frp.report.text import amount, counted, fixed

MOST_CELLS = 5000
"""Of cases × solvers. Nobody reads more, and runs.csv has them all."""
SIDE_BY_SIDE = 4
LEGEND = (
    "OFV* and Cost* are the optimum. The winner of each case is in bold: the most OFV and then the least cost or, of "
    "standard deviations, the smallest. Wins are the cases won alone. A run with no plan counts with an OFV of 0."
)

Pair = tuple[float, float]


def _deviations(runs: Sequence[Record]) -> Pair | None:
    def deviation(values: list[float]) -> float:
        mean = fmean(values)
        spread = math.hypot(*(value - mean for value in values)) / math.sqrt(len(values) - 1)
        return 0.0 if spread <= TOLERANCE * mean else spread

    costs = [run.plan.cost for run in runs if run.plan]
    return (
        (deviation([run.plan.ofv if run.plan else 0.0 for run in runs]), deviation(costs)) if len(costs) > 1 else None
    )


def _best(runs: Sequence[Record]) -> Pair | None:
    pairs = [(run.plan.ofv, run.plan.cost) if run.plan else None for run in runs]
    return pairs[min(_winners(pairs, max), default=0)]


def _means(runs: Sequence[Record]) -> Pair | None:
    plans = [plan for run in runs if (plan := run.plan)]
    return (sum(plan.ofv for plan in plans) / len(runs), fmean(plan.cost for plan in plans)) if plans else None


def _winners(pairs: Sequence[Pair | None], pick: Callable[[list[float]], float]) -> list[int]:
    present = {k: pair for k, pair in enumerate(pairs) if pair}
    if not present:
        return []
    first = pick([pair[0] for pair in present.values()])
    tied = {k: pair[1] for k, pair in present.items() if same(pair[0], first)}
    return [k for k, second in tied.items() if at_most(second, min(tied.values()))]


STATISTICS = {"Mean": _means, "SD": _deviations, "Best": _best}
TITLES = {"Mean": "Mean", "SD": "Standard deviation", "Best": "Best"}


def blocks(solvers: Sequence[Configuration], records: Sequence[Record]) -> Iterator[Block]:
    """A sweep is one solver with several settings. It gets a table of its own."""
    cases = grouped(records, lambda run: run.case)
    shown = list(cases.values())[: max(MOST_CELLS // len(solvers), 1)]
    yield Section("Case by case")
    yield LEGEND + (
        f" These are the first {counted(len(shown), 'case')}; runs.csv has all." * (len(shown) < len(cases))
    )
    sweeps = [name for name, count in Counter(solver.name for solver in solvers).items() if count > 1]
    values = swept(solvers)
    for name in sweeps:
        settings = [solver for solver in solvers if solver.name == name]
        varied = values[settings[0].label]
        spelt = {s.label: ", ".join(f"{key}={value}" for key, value in values[s.label].items()) for s in settings}
        columns = {s.label: spelt[s.label] if s.label == s.text and varied else s.label for s in settings}
        yield from _tables(f"Sweep of {name}: {', '.join(varied)}", shown, columns, ("Best", "Mean", "SD"))
    if len({solver.name for solver in solvers}) > 1 or not sweeps:
        for statistic, title in TITLES.items():
            yield from _tables(title, shown, {solver.label: solver.label for solver in solvers}, (statistic,))


def _tables(
    title: str, cases: Sequence[Sequence[Record]], columns: dict[str, str], statistics: Sequence[str]
) -> Iterator[Block]:
    """A few solvers side by side in each table, to fit a page. The winners are of them all."""
    rows: list[tuple[list[str], list[str]]] = []
    wins = Counter[tuple[str, int]]()
    for runs in cases:
        by_solver = grouped(runs, lambda run: run.solver)
        for statistic in statistics:
            pairs = [STATISTICS[statistic](by_solver[label]) if label in by_solver else None for label in columns]
            winners = _winners(pairs, min if statistic == "SD" else max) if len(pairs) > 1 else []
            wins.update((statistic, k) for k in winners if len(winners) == 1)
            case = _case_cells(runs[0]) if statistic == statistics[0] else [""] * 5
            rows.append(([*case, statistic], _figures(pairs, winners, runs[0].case, runs[0].optimum.ofv)))
    for statistic in statistics if len(columns) > 1 else ():
        tally = [cell for k in range(len(columns)) for cell in (str(wins[statistic, k]), "")]
        rows.append((["Wins", *[""] * 4, statistic], tally))
    yield Section(title, 3)
    headers = ["Instance", "n", "Rc", "OFV*", "Cost*", "Value"][: 5 + (len(statistics) > 1)]
    width = math.ceil(len(columns) / math.ceil(len(columns) / SIDE_BY_SIDE))
    for first in range(0, len(columns), width):
        groups = list(columns.values())[first : first + width]
        cells = [[*case[: len(headers)], *figures[2 * first : 2 * (first + width)]] for case, figures in rows]
        yield Table([*headers, *["OFV", "Cost"] * len(groups)], cells, f"{title}. Winners in bold.", groups=groups)


def _case_cells(run: Record) -> list[str]:
    case, optimum = run.case, run.optimum
    ofv = "no plan" if optimum.ofv is None else ("" if optimum.proven else "at most ") + fixed(optimum.ofv, optimum.ofv)
    return [case.name, str(case.n), amount(case.budget_ratio, 3), ofv, fixed(optimum.cost, case.budget)]


def _figures(pairs: Sequence[Pair | None], winners: list[int], case: CaseId, ofv: float | None) -> list[str]:
    return [
        (Marked if k in winners else str)(fixed(value, scale))
        for k, pair in enumerate(pairs)
        for value, scale in zip(pair or (None, None), (ofv or 0.0, case.budget), strict=True)
    ]
