"""What a MILP back end is asked, and what it answers."""

import logging
import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, TypeVar

Values = Mapping[str, float]
T = TypeVar("T")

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


def ask(backend: Backend, model: Path, deadline: float, found: Callable[[Values], T]) -> tuple[Answer, T | None]:
    """The solver's answer, and what `found` made of its last solution."""
    plans: list[T] = []
    for presolve in (False, True):  # a solver that fails, or denies a plan that it gave, gets a second try
        plans.clear()
        if time.perf_counter() >= deadline:
            return Answer(False), None
        answer = backend(model, deadline, lambda values: plans.append(found(values)), presolve=presolve)
        denies = bool(plans) and answer.bound == math.inf
        if not denies and (answer.finished or time.perf_counter() >= deadline - 1):
            return answer, plans[-1] if plans else None
    logging.getLogger("milp").warning("The MILP solver failed twice on one model, so the proof stops here.")
    return Answer(False), None
