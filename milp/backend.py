"""What a MILP back end is asked, and what it answers."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

Values = Mapping[str, float]

GRACE = 0.7
"""Seconds past the deadline that a back end may take to hand over what it has."""


class BackendError(RuntimeError):
    """The solver cannot be started."""


@dataclass(frozen=True)
class Answer:
    """A solver's claim about a minimisation, unchecked."""

    finished: bool
    """The search ran to its end, so `bound` is the optimum, or infinite when there is no solution."""
    bound: float = -math.inf


class Backend(Protocol):
    def __call__(self, model: Path, deadline: float, found: Callable[[Values], None], *, presolve: bool) -> Answer:
        """Solve an MPS file by `deadline` (on `time.perf_counter`), and pass `found` each solution, the best last."""
