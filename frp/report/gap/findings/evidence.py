"""Whether the differences are real, in tables and in words. Importing this imports SciPy."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from frp.bench.record import Record
from frp.bench.statistics import significance
from frp.bench.statistics.intervals import Interval, gap_interval, hit_rate_interval
from frp.bench.statistics.significance import Difference, Effect
from frp.bench.statistics.summary import Summary
from frp.report.document import Block, Table
from frp.report.gap.findings.answer import at_least, at_most
from frp.report.text import counted, percent

MOST_TESTED = 30
UNIT = (
    "Every interval and test takes the instance as its unit, since its budgets and its runs are not independent "
    "samples. So one instance gives no interval."
)
METHOD = (
    "Each pair of solvers gets a two-sided Wilcoxon signed-rank test on the instances' means, which allows for ties. "
    "Any difference in OFV ranks above any difference in cost, and cost counts only where the OFVs are equal. "
    "The p-values have Holm's correction for all the pairs, and a difference counts as real below 0.05. "
    "The effects are A's mean lead with its 95% interval: in output, as a share of the optimum, and in cost, on the "
    "cases that tie on output. The intervals are not corrected for the number of pairs."
)


def intervals(ranked: Mapping[str, Summary], runs: Mapping[str, Sequence[Record]]) -> Table:
    def span(interval: Interval | None, decimals: int) -> str:
        return " to ".join(percent(end, decimals) for end in interval) if interval else "-"

    rows = [
        [
            solver,
            at_least(s, s.hit_rate),
            span(hit_rate_interval(runs[solver]), 1),
            at_most(s, s.mean_ofv_gap),
            span(gap_interval(runs[solver]), 2),
        ]
        for solver, s in ranked.items()
    ]
    return Table(["Solver", "Hits", "95% interval", "Mean OFV gap", "95% interval"], rows, "Confidence intervals.")


def differences(runs: Mapping[str, Sequence[Record]]) -> list[Difference]:
    return significance.differences({solver: runs[solver] for solver in list(runs)[:MOST_TESTED]})


def gist(solvers: Sequence[str], tests: Sequence[Difference]) -> list[str]:
    """Of solvers in ranked order, each against the next."""
    if not tests:
        return []
    if too_few := _too_few(tests):
        return [too_few]
    if len(tests) > 1 and not any(test.is_real or test.is_withheld for test in tests):
        return [f"There is no detectable difference between any two of the {len(solvers[:MOST_TESTED])} solvers."]
    by_pair = {frozenset((test.first, test.second)): test for test in tests}
    return [_in_words(by_pair[frozenset(pair)]) for pair in pairwise(solvers[:MOST_TESTED])]


def details(solvers: Sequence[str], tests: Sequence[Difference]) -> list[Block]:
    if not tests:
        return []
    rows = [
        [t.first, t.second, finding(t, len(tests)), *map(str, t.tally), _p(t), *map(_effect, t.effects)] for t in tests
    ]
    headers = ["A", "B", "Finding", "A better", "B better", "Equal", "p", "More output", "Less cost"]
    cut = [f"Only the first {MOST_TESTED} solvers of the ranking are tested."] * (len(solvers) > MOST_TESTED)
    return [METHOD, *cut, Table(headers, rows, "Wilcoxon tests across instances, with Holm's correction.", 3)]


def finding(test: Difference, tests: int) -> str:
    if test.is_withheld:
        return f"no verdict, as {test.first} overran"
    if test.is_real:
        return f"{test.first} is better"
    return "too few instances" if len(test.ranks) < significance.instances_needed(tests) else "no detectable difference"


def figures(test: Difference) -> str:
    """How the first solver does."""
    (better, worse, _), (on_ofv, on_cost) = test.tally, test.effects
    p = f"p {_p(test).replace('<', '< ')}" if "<" in _p(test) else f"p = {_p(test)}"
    is_cost_decisive = any(cost and not ofv for ofv, cost in test.leads.values())
    cost = f"; cost {_effect(_negated(on_cost), '95% interval ')} where output ties" * is_cost_decisive
    tally = f"better on {counted(better, 'instance')}, worse on {worse:,}"
    return f"{tally}; {p}; output {_effect(on_ofv, '95% interval ')}{cost}"


def signed(share: float) -> str:
    return ("+" if share > 0 else "-" if share < 0 else "") + percent(abs(share))


def _too_few(tests: Sequence[Difference]) -> str | None:
    most, needed = max(len(test.ranks) for test in tests), significance.instances_needed(len(tests))
    if most >= needed:
        return None
    return (
        f"There are too few instances to tell which solver is better: {most}, where a test needs at least {needed} "
        "to reach significance. The budgets of one instance count as one."
    )


def _in_words(test: Difference) -> str:
    if test.is_withheld:
        return f"There is no verdict on {test.first} against {test.second} until it keeps its limit."
    if test.is_real:
        return f"{test.first} is better than {test.second} ({figures(test)})."
    pair, unequal = f"{test.first} and {test.second}", sum(test.tally[:2])
    if not unequal:
        return f"There is no detectable difference between {pair}: they tie on every instance."
    needed = significance.instances_needed(1)
    few = f" They differ on too few instances for a test: {unequal}, where it needs {needed}." * (unequal < needed)
    return f"There is no detectable difference between {pair} (the first is {figures(test)}).{few}"


def _negated(effect: Effect) -> Effect:
    return Effect(-effect.mean, effect.interval and (-effect.interval[1], -effect.interval[0]))


def _effect(effect: Effect, caption: str = "") -> str:
    interval = f" [{caption}{' to '.join(map(signed, effect.interval))}]" if effect.interval else ""
    return signed(effect.mean) + interval


def _p(test: Difference) -> str:
    return "<0.001" if test.p < 0.001 else f"{test.p:.3f}"
