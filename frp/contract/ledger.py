"""The framework's side of a run: its clock, and the record that a solver adds to but doesn't read."""

import time
from dataclasses import dataclass, field

from frp.contract.result import Status


@dataclass
class Clock:
    """Shared by a run and its parts."""

    paused: float = 0.0
    pauses: int = 0
    """How many are going on."""
    interrupted: bool = False

    def now(self) -> float:
        return time.perf_counter() - self.paused


@dataclass
class Ledger:
    clock: Clock
    claim: Status | None = None
    """`optimal` or `infeasible`."""
    bound: float | None = None
    trace: list[tuple[float, int, float, float]] = field(default_factory=list)
    """The seconds, evaluations, OFV and cost at each new best plan."""
    offers_since_charge: int = 0
    most_uncharged: int = 0
    """The most plans that were offered in a row with no charge between them."""
