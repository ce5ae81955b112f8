"""The framework's side of a run: its clock, and the record that a solver adds to but doesn't read."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field

from frp.contract.referee import Referee, Step
from frp.contract.result import Status
from frp.problem.numbers import IntArray


@dataclass
class Clock:
    """Shared by a run and its parts."""

    paused: float = 0.0
    pauses: int = 0
    """How many are going on."""
    interrupted: bool = False
    outer: "Clock | None" = None
    """That of the run whose solver made this run. It stops whenever this one does."""

    def now(self) -> float:
        return time.perf_counter() - self.paused

    @contextmanager
    def stopped(self) -> Iterator[None]:
        paused, start = self.paused, time.perf_counter()
        self.pauses += 1
        try:
            with self.outer.stopped() if self.outer else nullcontext():
                yield
        finally:
            self.pauses -= 1
            self.paused = paused + time.perf_counter() - start


@dataclass
class Ledger:
    clock: Clock
    referee: Referee | None = None
    """Shared like the clock. A `Run` that a user made has none."""
    claim: Status | None = None
    """`optimal` or `infeasible`."""
    bound: float | None = None
    trace: list[Step] = field(default_factory=list)
    plans: list[IntArray] = field(default_factory=list)
    """The assignment at each step of the trace."""
