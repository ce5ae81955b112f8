"""Another plan, beside the one that was chosen."""

from dataclasses import dataclass

import numpy as np

from frp.contract.result import Result
from frp.planning.cheapest import KeepingResult
from frp.problem.instance import tolerance_of
from frp.problem.numbers import same
from frp.problem.plan import Plan


@dataclass(frozen=True)
class Alternative:
    chosen: Result
    other: Result
    """At the same budget, or for the same share of the output."""
    is_by_rule: bool
    """A rule was lifted for it."""

    @property
    def plan(self) -> Plan:
        assert self.chosen.plan
        return self.chosen.plan

    @property
    def output_lost(self) -> float | None:
        return self._difference(self.plan.ofv, self.other.plan.ofv) if self.other.plan else None

    @property
    def cost_change(self) -> float | None:
        return self._difference(self.other.plan.cost, self.plan.cost) if self.other.plan else None

    @property
    def is_tie(self) -> bool:
        return self.output_lost == 0 and self.cost_change == 0

    @property
    def is_better(self) -> bool:
        lost, dearer = self.output_lost or 0, self.cost_change or 0
        return dearer < 0 if isinstance(self.chosen, KeepingResult) else (lost, dearer) < (0, 0)

    @property
    def is_proven(self) -> bool:
        """A difference needs both optima. But a plan that equals an optimum is one, unless a rule was lifted for it."""
        is_optimal = self.other.status == "optimal" or (self.is_tie and not self.is_by_rule)
        return self.other.status == "infeasible" or (self.chosen.status == "optimal" and is_optimal)

    def that_become(self, *, is_open: bool, beside: int | None = None) -> list[str]:
        """The facilities whose decision changes."""
        if self.other.plan is None:
            return []
        changed = np.flatnonzero((self.other.plan.x == is_open) & (self.plan.x != is_open))
        return [self.plan.instance.names[i] for i in changed if i != beside]

    def _difference(self, a: float, b: float) -> float:
        return 0.0 if same(a, b, tolerance_of(self.plan.instance)) else a - b
