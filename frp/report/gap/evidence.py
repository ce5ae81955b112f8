"""Whether the differences are real, in tables and in words. Importing this imports SciPy."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from frp.bench import significance
from frp.bench.outcome import Outcome
from frp.bench.significance import Difference, Interval
from frp.bench.summary import Summary
from frp.report.document import Block, Table
from frp.report.gap.answer import at_least, at_most
from frp.report.text import counted, percent

MOST_TESTED = 30
METHOD = (
    "Each pair of solvers gets a two-sided Wilcoxon signed-rank test across the cases, on the mean of each case. "
    "Any difference in OFV ranks above any difference in cost, and cost counts only where the OFVs are equal. "
    "The p-values have Holm's correction for all the pairs, and a difference counts as real below 0.05."
)


def intervals(ranked: Mapping[str, Summary], runs: Mapping[str, Sequence[Outcome]]) -> Table:
    def span(interval: Interval | None, decimals: int) -> str:
        return " to ".join(percent(end, decimals) for end in interval) if interval else "-"

    rows = [
        [
            solver,
            at_least(s, s.hit_rate),
            span(significance.hit_rate_interval(runs[solver]), 1),
            at_most(s, s.mean_ofv_gap),
            span(significance.gap_interval(runs[solver]), 2),
        ]
        for solver, s in ranked.items()
    ]
    return Table(["Solver", "Hits", "95% interval", "Mean OFV gap", "95% interval"], rows, "Confidence intervals.")


def tests(runs: Mapping[str, Sequence[Outcome]]) -> tuple[list[str], list[Block]]:
    """For solvers in ranked order: the gist, and the whole."""
    solvers = list(runs)[:MOST_TESTED]
    found = significance.differences({solver: runs[solver] for solver in solvers})
    if not found:
        return [], []
    by_pair = {frozenset((test.leader, test.other)): test for test in found}
    if len(found) > 1 and not any(test.is_real for test in found):
        gist = [f"There is no detectable difference between any two of the {len(solvers)} solvers."]
    else:
        gist = [_in_words(by_pair[frozenset(pair)]) for pair in pairwise(solvers)]
    most = max(test.better + test.worse + test.equal for test in found)
    if 2.0 ** (1 - most) * len(found) >= significance.LEVEL:
        gist.append(f"With only {counted(most, 'case')}, these tests cannot detect one. Add cases.")
    rows = [
        [
            t.leader,
            t.other,
            f"{t.leader} is better" if t.is_real else "no detectable difference",
            *map(str, (t.better, t.worse, t.equal)),
            _p(t),
        ]
        for t in found
    ]
    table = Table(
        ["A", "B", "Finding", "A better", "B better", "Equal", "p"],
        rows,
        "Wilcoxon tests across cases, with Holm's correction.",
        3,
    )
    cut = [f"Only the first {MOST_TESTED} solvers of the ranking are tested."] * (len(runs) > MOST_TESTED)
    return gist, [METHOD, *cut, table]


def _in_words(test: Difference) -> str:
    p = f"p {_p(test).replace('<', '< ')}" if "<" in _p(test) else f"p = {_p(test)}"
    tally = f"better on {counted(test.better, 'case')}, worse on {test.worse:,}; {p}"
    if test.is_real:
        return f"{test.leader} is better than {test.other} ({tally})."
    return f"There is no detectable difference between {test.leader} and {test.other} (the first is {tally})."


def _p(test: Difference) -> str:
    return "<0.001" if test.p < 0.001 else f"{test.p:.3f}"
