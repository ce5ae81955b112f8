"""What a solver really scores during a run, and which of those plans came within its limits.

The referee only watches: a solver that takes too much is not stopped, and `frp.solve` still gives its best plan.
"""

import math
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple, Protocol

from numpy.typing import ArrayLike

from frp.contract.clock import Clock
from frp.problem import plan as scoring
from frp.problem.instance import Instance
from frp.problem.plan import Plan

Way = Literal["evaluated", "offered"]
Step = tuple[float, int, float, float]
"""The seconds, evaluations, OFV and cost at a new best plan."""

GRACE_SHARE = 0.02
LATE_PLANS = 2
"""That count within the grace: one that was under way at the time limit, and one that the solver then hands over."""
REMEMBERED = 100_000


class Allowance(NamedTuple):
    """A run's limits."""

    seconds: float | None = None
    evaluations: int | None = None
    grace: float = 0.0
    """Seconds to hand over a plan, beside GRACE_SHARE of the time limit."""

    @property
    def deadline(self) -> float:
        return self.seconds * (1 + GRACE_SHARE) + self.grace if self.seconds else math.inf

    def is_overdrawn_by(self, evaluations: int) -> bool:
        """One more is no fault, since a solver may score its best plan again to hand it over."""
        return self.evaluations is not None and evaluations > self.evaluations + 1


UNLIMITED = Allowance()


class Meter(Protocol):
    """What a run has used, by its own count."""

    evaluations: int

    @property
    def seconds(self) -> float: ...


class Referee:
    def __init__(self, instance: Instance, meter: Meter, clock: Clock, allowance: Allowance, *, counts: bool) -> None:
        """It `counts` the plans of any solver but ours, which charge for all that they search."""
        self.instance, self.meter, self.clock, self.allowance = instance, meter, clock, allowance
        self._counts = counts
        self.scored = self.late = 0
        self.charged_elsewhere = 0
        """To a `Run` that the solver made itself."""
        self.best: Plan | None = None
        """The best feasible plan that was scored within the limits."""
        self.trace: list[Step] = []
        self.expects_a_repeat = False
        self._recent: OrderedDict[int, int] = OrderedDict()
        """For the hash of each recent plan: how many more times it was evaluated than offered."""

    @property
    def evaluations(self) -> int:
        return max(self.meter.evaluations, self.scored, self.charged_elsewhere)

    def note(self, plan: Plan, way: Way, given: object) -> None:
        """`given` is what the plan was scored from. A `Plan` that has these figures already has been counted."""
        seconds = self.meter.seconds
        is_known = isinstance(given, Plan) and (given.ofv, given.cost) == (plan.ofv, plan.cost)
        if self._counts and not is_known and self._is_new(plan, way):
            self.scored += 1
            if self.allowance.seconds is not None and seconds > self.allowance.seconds:
                self.late += 1
        self.expects_a_repeat = False
        is_candidate = plan.feasible and plan.instance is self.instance and self._is_within_the_limits(seconds)
        if is_candidate and plan.better_than(self.best):
            self.best = plan
            self.trace.append((seconds, self.evaluations, plan.ofv, plan.cost))

    def _is_within_the_limits(self, seconds: float) -> bool:
        most = self.allowance.evaluations
        is_paid_for = most is None or not self._counts or self.evaluations <= most
        return is_paid_for and self.late <= LATE_PLANS and seconds <= self.allowance.deadline

    def _is_new(self, plan: Plan, way: Way) -> bool:
        """Evaluating a plan and offering it is one evaluation. Doing the same to it twice is two."""
        key = hash(plan.assignment.tobytes() + (plan.sent.tobytes() if plan.instance.make_less else b""))
        if self.expects_a_repeat and key in self._recent:
            return False
        lead, step = self._recent.pop(key, 0), 1 if way == "evaluated" else -1
        self._recent[key] = lead + step
        if len(self._recent) > REMEMBERED:
            self._recent.popitem(last=False)
        return lead * step >= 0


_in_this_thread: ContextVar[Referee | None] = ContextVar("referee", default=None)
for_all_threads: Referee | None = None
"""Set in a process that makes only one run at a time. A thread that a solver starts has no referee of its own."""


def on_duty() -> Referee | None:
    return _in_this_thread.get() or for_all_threads


@contextmanager
def watching(referee: Referee) -> Iterator[None]:
    """A run within a run, as when a solver calls `frp.solve`, counts for the outer one too."""
    outer, token = on_duty(), _in_this_thread.set(referee)
    try:
        yield
    finally:
        _in_this_thread.reset(token)
        if outer and outer is not referee:
            outer.scored += referee.evaluations


def evaluate(instance: Instance, assignment: "ArrayLike | Plan", sent: ArrayLike | None = None) -> Plan:
    """Score an assignment. One that breaks a rule is scored too, and is not `feasible`.

    With `make_less`, `sent` has the amounts, as `Plan.sent` does. Without it, all is sent that there is room for.
    During a run this is an evaluation, like `run.offer`.
    """
    plan = scoring.evaluate(instance, assignment, sent)
    if referee := on_duty():
        referee.note(plan, "evaluated", assignment)
    return plan
