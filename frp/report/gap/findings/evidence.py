"""Whether the differences are real, in tables and in words. Importing this imports SciPy."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from frp.bench.record import Record
from frp.bench.statistics import significance
from frp.bench.statistics.intervals import LEVEL, Interval, gap_interval, hit_rate_interval
from frp.bench.statistics.signed_ranks import Lead
from frp.bench.statistics.significance import Difference
from frp.bench.statistics.summary import Summary, grouped
from frp.problem.numbers import TOLERANCE
from frp.report.document import Block, Table
from frp.report.gap.findings.answer import at_least, at_most
from frp.report.text import counted, joined, percent, share

MOST_TESTED = 30
UNIT = (
    "Every interval and test takes the instance as its unit, since its budgets and its runs are not independent "
    "samples. So one instance gives no interval."
)
METHOD = (
    "Each pair of solvers gets a two-sided Wilcoxon signed-rank test on the instances' means, which allows for ties. "
    "Any difference in OFV ranks above any difference in cost, and cost counts only where the OFVs are equal. "
    "The p-values have Holm's correction for all the pairs. A's typical lead is the test's own estimate (Hodges and "
    "Lehmann's) on the instances that don't tie: in output, as a share of the optimum, or else in cost. Its 95% "
    "interval has the same correction, so it leaves out zero just when p is below 0.05. A is called better only if "
    "it is also ahead in the means above, and the comparison was fair."
)
NO_VERDICT = {
    "uncounted": "no verdict: evaluations unknown",
    "overran": "no verdict: A overran",
    "cpu": "no verdict: A had more CPU",
    "means": "no winner: ranks and means disagree",
}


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


class Evidence:
    """The tests of each pair of solvers, which are given in their ranked order."""

    def __init__(self, ranked: Mapping[str, Summary], runs: Mapping[str, Sequence[Record]]) -> None:
        self._ranked, self._runs, self._tested = ranked, runs, list(ranked)[:MOST_TESTED]
        self.tests = significance.differences({solver: runs[solver] for solver in self._tested})

    def gist(self) -> list[str]:
        """Each solver against the next."""
        tests = self.tests
        if not tests:
            return []
        most, needed = max(len(test.leads) for test in tests), significance.instances_needed(len(tests))
        if most < needed:
            return [
                f"There are too few instances to tell which solver is better: {most}, where a test needs at least "
                f"{needed} to reach significance. The budgets of one instance count as one."
            ]
        if len(tests) > 1 and not any(test.is_real or test.is_withheld for test in tests):
            return [f"There is no detectable difference between any two of the {len(self._tested)} solvers."]
        by_pair = {frozenset((test.first, test.second)): test for test in tests}
        return [self.in_words(by_pair[frozenset(pair)]) for pair in pairwise(self._tested)]

    def details(self) -> list[Block]:
        if not self.tests:
            return []
        rows = [
            [t.first, t.second, self.finding(t), *map(str, t.tally), _p(t.p), *_typical_lead(t)] for t in self.tests
        ]
        headers = ["A", "B", "Finding", "A better", "B better", "Equal", "p", "Typical lead", "95% interval"]
        cut = [f"Only the first {MOST_TESTED} solvers of the ranking are tested."] * (len(self._ranked) > MOST_TESTED)
        return [METHOD, *cut, Table(headers, rows, "Wilcoxon tests across instances, with Holm's correction.", 3)]

    def finding(self, test: Difference) -> str:
        if test.obstacle and test.is_withheld:
            return NO_VERDICT[test.obstacle]
        if test.is_real:
            return f"{test.first} is better"
        is_few = len(test.leads) < significance.instances_needed(len(self.tests))
        return "too few instances" if is_few else "no detectable difference"

    def in_words(self, test: Difference) -> str:
        if test.is_withheld:
            return self._why_no_verdict(test)
        if test.is_real:
            return f"{test.first} is better than {test.second} ({figures(test)})."
        pair, unequal = f"{test.first} and {test.second}", sum(test.tally[:2])
        if not unequal:
            return f"There is no detectable difference between {pair}: they tie on every instance."
        needed = significance.instances_needed(1)
        few = f" They differ on too few instances for a test: {unequal}, where it needs {needed}." * (unequal < needed)
        return f"There is no detectable difference between {pair} (the first is {figures(test)}).{few}"

    def _why_no_verdict(self, test: Difference) -> str:
        start = f"There is no verdict on {test.first} against {test.second}"
        if test.obstacle == "uncounted":
            names = joined(solver for solver in (test.first, test.second) if self._ranked[solver].uncounted)
            return f"{start}: the evaluations of {names} are unknown."
        if test.obstacle == "overran":
            return f"{start} until it keeps its limit."
        if test.obstacle == "cpu":
            return f"{start}: it had more CPU time within the same limit."
        return self._disagreement(test)

    def _disagreement(self, test: Difference) -> str:
        first, second = self._ranked[test.first], self._ranked[test.second]
        if first.mean_ofv_gap > second.mean_ofv_gap + TOLERANCE:
            gaps = f"{share(first.mean_ofv_gap)} against {share(second.mean_ofv_gap)}"
            behind = f"it loses more output on average: {gaps}"
        else:
            behind = "it is not ahead on average, in output or else in cost"
        losses = sorted((one.size, instance) for instance, one in test.leads.items() if one.size < 0)
        runs = grouped(self._runs[test.first], lambda run: run.case.instance)
        worst = [
            f"{runs[instance][0].case.name} ({_loss(test.leads[instance], runs[instance])})" for _, instance in losses
        ]
        why = f" That comes from its losses on {joined(worst, most=2)}." if worst else ""
        return (
            f"Neither {test.first} nor {test.second} is the winner, as ranks and means disagree. {test.first} is ahead "
            f"on {counted(test.tally[0], 'instance')} and behind on {test.tally[1]:,} ({p_value(test.p)}), "
            f"but {behind}.{why}"
        )

    def as_json(self, test: Difference) -> dict[str, Any]:
        estimate, interval = test.typical_lead
        return tally_and_means(test) | {
            "p": test.p,
            "significant": test.is_real,
            "typical_lead": estimate._asdict() | {"interval": interval and [end._asdict() for end in interval]},
            "finding": self.finding(test),
        }


def tally_and_means(test: Difference) -> dict[str, Any]:
    on_ofv, on_cost = test.mean_leads
    return {
        "solver": test.first,
        "other": test.second,
        **dict(zip(("better", "worse", "equal"), test.tally, strict=True)),
        "ofv_effect": on_ofv._asdict(),
        "cost_effect": on_cost._asdict(),
    }


def figures(test: Difference) -> str:
    """How the first solver does."""
    (better, worse, _), (estimate, interval) = test.tally, _typical_lead(test)
    typical = f"; typically {estimate}, 95% interval {interval}" * (interval != "-")
    return f"better on {counted(better, 'instance')}, worse on {worse:,}; {p_value(test.p)}{typical}"


def lead(one: Lead) -> str:
    """As the change that it is: more output, or less cost."""
    return f"cost {_signed(-one.cost)}" if one.cost and not one.ofv else f"output {_signed(one.ofv)}"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {_p(p)}"


def _typical_lead(test: Difference) -> tuple[str, str]:
    """It and its interval. An end names its measure only if that is another."""
    estimate, interval = test.typical_lead
    ends = [lead(end) for end in interval or ()]
    if len({text.split()[0] for text in (lead(estimate), *ends)}) == 1:
        ends = [text.split()[1] for text in ends][:: -1 if estimate.cost else 1]
    return lead(estimate), " to ".join(ends) or "-"


def _loss(one: Lead, runs: Sequence[Record]) -> str:
    return lead(one) + ", with no plan" * any(run.plan is None and not run.gap.hit for run in runs)


def _signed(value: float) -> str:
    return ("+" if value > 0 else "-" if value < 0 else "") + share(abs(value))


def _p(p: float) -> str:
    """Never rounded across the level."""
    return "<0.001" if p < 0.001 else f"{min(p, LEVEL - 0.001) if p < LEVEL else p:.3f}"
