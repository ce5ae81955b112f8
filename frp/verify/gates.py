"""Quality gates: how close to the optimum a heuristic has to come."""

from dataclasses import dataclass

from frp.bench.summary import Summary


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
