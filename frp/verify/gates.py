"""Quality gates: how close to the optimum a heuristic has to come."""

from dataclasses import dataclass

from frp.bench.cases import Case
from frp.bench.summary import Summary
from frp.problem.generator import FAMILIES, generate

SIZES, RATIOS = range(6, 17, 2), (0.8, 0.6)


def gate_cases() -> list[Case]:
    return [Case(generate(family, n, budget_ratio=r, seed=1)) for family in FAMILIES for n in SIZES for r in RATIOS]


@dataclass(frozen=True)
class Gate:
    min_hit_rate: float | None = None
    max_gap: float | None = None
    """On the mean OFV gap."""

    def failures(self, summary: Summary) -> list[str]:
        failures = []
        if self.min_hit_rate is not None and summary.hit_rate < self.min_hit_rate:
            failures.append(f"The hit rate, {summary.hit_rate:.4g}, is under {self.min_hit_rate:g}.")
        if self.max_gap is not None and summary.mean_ofv_gap > self.max_gap:
            failures.append(f"The mean OFV gap, {summary.mean_ofv_gap:.4g}, is over {self.max_gap:g}.")
        return failures
