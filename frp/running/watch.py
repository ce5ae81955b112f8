"""For another thread: the best plan so far of the run that is going on, and a way to stop it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from frp.contract.clock import Clock
from frp.contract.result import Result

Look = Callable[[], Result | None]
PATIENCE = 3.0
"""Seconds that a run gets to wind down, before it is interrupted again."""
_current: ContextVar["Watch | None"] = ContextVar("watch", default=None)


class Watch:
    def __init__(self) -> None:
        self.is_stopping = False
        self._run: tuple[Look, Clock] | None = None
        self._due = 0.0

    @property
    def so_far(self) -> Result | None:
        return run[0]() if (run := self._run) else None

    @property
    def is_starting_up(self) -> bool:
        """It is importing or compiling."""
        return bool((run := self._run) and run[1].pauses)

    def interrupt_if_stopping(self) -> None:
        """For a signal handler in the run's thread. Only a search is interrupted, and never an import."""
        if self.is_stopping and self._run and not self.is_starting_up and time.perf_counter() > self._due:
            self._due = time.perf_counter() + PATIENCE
            raise KeyboardInterrupt

    @contextmanager
    def kept(self) -> Iterator[None]:
        """On the runs that this thread makes inside."""
        token = _current.set(self)
        try:
            yield
        finally:
            self._run = None
            _current.reset(token)


@contextmanager
def watched(look: Look, clock: Clock | None = None) -> Iterator[None]:
    """Around a run. None begins once the watch is stopping."""
    watch = _current.get() or Watch()
    if watch.is_stopping:
        raise KeyboardInterrupt
    watch._run = look, clock or Clock()
    try:
        yield
    finally:
        watch._run = None
