"""The gate's verdict on one solver, for people and for programs."""

from collections.abc import Sequence
from typing import Any

from frp.bench.statistics.intervals import LEVEL
from frp.bench.statistics.regression import Regression
from frp.bench.statistics.signed_ranks import Lead
from frp.bench.statistics.significance import Difference, compared, means_of
from frp.bench.statistics.single_case import OnACase
from frp.report.gap.findings import evidence
from frp.report.text import amount, counted, joined, share

WORST = 5


class Verdict:
    def __init__(self, solver: str, baseline: str, test: Regression, runs: int) -> None:
        """The campaign has so many `runs` of the solver, and the test may have more."""
        self.solver, self.baseline, self.test = solver, baseline, test
        self.passed = not test.has_failed
        ours, theirs, self._more_runs = test.ours, test.theirs, len(test.ours) - runs
        self._names = {run.case.instance: run.case.name for run in ours}
        self._by_instance: Difference = compared(solver, means_of(ours), baseline, means_of(theirs))
        self._lost = [one for one in test.cases if one.has_lost_its_plan]
        self._worse = [one for one in test.cases if one.is_worse and not one.has_lost_its_plan]

    def __str__(self) -> str:
        more = f"To settle this, it was given {counted(self._more_runs, 'more run')} with other seeds."
        return " ".join([*(self._pass() if self.passed else self._failure()), *[more] * bool(self._more_runs)])

    def _failure(self) -> list[str]:
        if self.test.is_unfair:
            return [
                f"Gate FAILED: {self.solver} prints no count of its evaluations, so nothing shows that it keeps the "
                f"limit as the baseline {self.baseline} does."
            ]
        lines = [f"Gate FAILED: {self.solver} is worse than the baseline {self.baseline}."]
        if self._lost:
            lines.append(f"It lost its plan on {self._lost_plans()}.")
        if self._worse:
            cases = (f"{self._name(one)} ({evidence.lead(one.lead)})" for one in self._worse)
            lines.append(f"It is clearly worse on {joined(cases, most=WORST)}.")
        if self.test.is_worse_overall:
            worst = ", ".join(f"{name} ({evidence.lead(lead)})" for name, lead in self._worst_instances())
            lines.append(f"It is worse over all the cases: {self._pairs()}, {evidence.p_value(self.test.p)}.")
            lines += [f"It lost most on {worst}."] * bool(worst)
        return lines

    def _pass(self) -> list[str]:
        test, leads = self.test, self.test.leads.values()
        by = f" by more than {share(test.tolerance)}" if test.tolerance else ""
        start = f"Gate passed: {self.solver} is not shown to be worse{by} than the baseline {self.baseline}"
        if not any(lead.size for lead in leads):
            rare = 1 - LEVEL ** (1 / len(leads))
            return [
                f"{start}: they tie in all {counted(len(leads), 'pair')} of runs.",
                f"It could have missed only a regression that shows in less than {rare:.0%} of the runs.",
            ]
        lines = [f"{start}: {self._pairs()}."]
        if self._lost:
            lines.append(f"It had no plan on {self._lost_plans()}, which may be chance.")
        if test.could_hide is None:
            return [*lines, "From one pair of runs, it could have missed a loss of any size. Use more seeds."]
        mean, on_one = test.could_hide
        on_one = max(on_one, test.clear_loss)
        single = f"{share(on_one)} on one instance" if on_one < 1 else "much more on one instance"
        return [
            *lines,
            f"It could have missed a loss of {share(mean)} of the optimal output on average, or of {single}.",
            "More seeds make that smaller.",
        ]

    def _pairs(self) -> str:
        sizes = [lead.size for lead in self.test.leads.values()]
        worse, better = sum(size < 0 for size in sizes), sum(size > 0 for size in sizes)
        pairs = f"{worse:,} of {counted(len(sizes), 'pair')} of runs"
        return f"on average {evidence.lead(self.test.mean)}, behind in {pairs} and ahead in {better:,}"

    def _lost_plans(self) -> str:
        def described(one: OnACase) -> str:
            lost = sum(run.plan is None for run in one.ours)
            return f"{self._name(one)} ({lost:,} of {counted(len(one.ours), 'run')})"

        return f"{joined(map(described, self._lost), most=WORST)}, where the baseline always had one"

    def _name(self, one: OnACase) -> str:
        has_several = sum(other.case.name == one.case.name for other in self.test.cases) > 1
        return one.case.name + f" at a budget ratio of {amount(one.case.budget_ratio, 3)}" * has_several

    def _worst_instances(self) -> Sequence[tuple[str, Lead]]:
        losses = sorted(self._by_instance.leads.items(), key=lambda pair: pair[1].size)
        return [(self._names[instance], lead) for instance, lead in losses[:WORST] if lead.size < 0]

    def as_json(self) -> dict[str, Any]:
        mean, on_one = self.test.could_hide or (None, None)
        return evidence.tally_and_means(self._by_instance) | {
            "p": self.test.p,
            "significant": not self.passed,
            "passed": self.passed,
            "verdict": str(self),
            "lost_plans": list(map(self._name, self._lost)),
            "clearly_worse": list(map(self._name, self._worse)),
            "worse_overall": self.test.is_worse_overall,
            "could_have_missed": {"mean": mean, "on_one_instance": on_one},
            "worst_instances": [{"instance": name, **lead._asdict()} for name, lead in self._worst_instances()],
        }
