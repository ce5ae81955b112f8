"""Why does this facility close, or stay open? What the best plan would be if it did the opposite."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from frp.contract.result import Result
from frp.problem.instance import Instance
from frp.problem.numbers import same
from frp.problem.plan import Plan


@dataclass(frozen=True)
class Reason:
    facility: int
    plan: Plan
    is_plan_proven: bool
    reversal: Result
    """The best with the opposite decision, at the same budget. Where a rule made the decision, that rule is lifted."""

    @property
    def name(self) -> str:
        return self.plan.instance.names[self.facility]

    @property
    def is_open(self) -> bool:
        return bool(self.plan.x[self.facility])

    @property
    def is_by_rule(self) -> bool:
        rules = self.plan.instance.rules
        return bool(rules.must_stay_open[self.facility] or rules.must_close[self.facility])

    @property
    def output_lost(self) -> float | None:
        return _difference(self.plan.ofv, self.reversal.plan.ofv) if self.reversal.plan else None

    @property
    def cost_change(self) -> float | None:
        return _difference(self.reversal.plan.cost, self.plan.cost) if self.reversal.plan else None

    @property
    def is_tie(self) -> bool:
        return self.output_lost == 0 and self.cost_change == 0

    @property
    def is_proven(self) -> bool:
        """A difference needs both optima. But a plan that equals an optimum is one, unless a rule was lifted for it."""
        is_optimal = self.reversal.status == "optimal" or (self.is_tie and not self.is_by_rule)
        return self.reversal.status == "infeasible" or (self.is_plan_proven and is_optimal)

    @property
    def opens_instead(self) -> list[str]:
        return self._others_that_become(is_open=True)

    @property
    def closes_instead(self) -> list[str]:
        return self._others_that_become(is_open=False)

    def _others_that_become(self, *, is_open: bool) -> list[str]:
        if self.reversal.plan is None:
            return []
        changed = np.flatnonzero((self.reversal.plan.x == is_open) & (self.plan.x != is_open))
        return [self.plan.instance.names[i] for i in changed if i != self.facility]


def reason(result: Result, facility: int, solve: Callable[[Instance], Result]) -> Reason:
    assert result.plan
    rules = result.instance.rules.with_decision(facility, is_open=not result.plan.x[facility])
    return Reason(facility, result.plan, result.status == "optimal", solve(result.instance.replace(allowed=rules)))


def closed_first(plan: Plan) -> list[int]:
    return [int(i) for i in plan.x.argsort(kind="stable")]


def _difference(a: float, b: float) -> float:
    return 0.0 if same(a, b) else a - b
