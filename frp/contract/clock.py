"""A run's clock, which stops for start-up work."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass


@dataclass
class Clock:
    """Shared by a run and its parts."""

    paused: float = 0.0
    pauses: int = 0
    """How many are going on."""
    interrupted: bool = False
    outer: "Clock | None" = None
    """That of the run whose solver made this run. It stops whenever this one does."""
    timer: Callable[[], float] | None = None
    """In place of the time on the wall."""

    def now(self) -> float:
        return (self.timer or time.perf_counter)() - self.paused

    @contextmanager
    def stopped(self) -> Iterator[None]:
        start = self.now()
        self.pauses += 1
        try:
            with self.outer.stopped() if self.outer else nullcontext():
                yield
        finally:
            self.pauses -= 1
            self.paused += self.now() - start
