"""What a solver is handed beside the instance: a random generator, its limits, and a record of its best plan."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from frp.contract.clock import Clock
from frp.contract.referee import Allowance, Referee, Step, on_duty
from frp.contract.result import Result, Status
from frp.problem.errors import InputError, located, unknown
from frp.problem.instance import Instance
from frp.problem.numbers import IntArray, number, whole_number
from frp.problem.plan import Plan, Shipment, broken_rules, evaluate

Start = Plan | Result | Shipment | ArrayLike


@dataclass
class Ledger:
    """The framework's side of a run, which a solver adds to but doesn't read."""

    clock: Clock
    referee: Referee | None = None
    """Shared like the clock. A `Run` that a user made has none."""
    claim: Status | None = None
    """`optimal` or `infeasible`."""
    bound: float | None = None
    cost_bound: float | None = None
    trace: list[Step] = field(default_factory=list)
    plans: list[IntArray] = field(default_factory=list)
    """The assignment at each step of the trace."""


class Run:
    """One run of one solver. `frp.solve` makes it; make one yourself to call a solver or an inner search directly."""

    def __init__(
        self,
        instance: Instance,
        *,
        time_limit: float | None = None,
        max_evals: int | None = None,
        seed: int = 0,
        start: Start | None = None,
    ) -> None:
        self._instance = instance
        self.seed = whole_number(seed, "seed")
        self.rng = np.random.default_rng(self.seed)
        self._parent: Run | None = None
        self._clock: Clock = Clock(outer=outer.clock if (outer := on_duty()) else None)
        self._begin(
            None if time_limit is None else number(time_limit, "time limit", zero=False),
            None if max_evals is None else whole_number(max_evals, "evaluation limit", least=1),
        )
        self.start = None if start is None else self.offer(start_of(instance, start))
        """A plan to search on from. It may be over the budget; if not, it is the first `best`."""

    def _begin(self, time_limit: float | None, max_evals: int | None) -> None:
        self.time_limit, self.max_evals = time_limit, max_evals
        self.evaluations = 0
        self.best: Plan | None = None
        self.seconds_to_best: float | None = None
        self._ledger: Ledger = Ledger(self._clock, self._parent._ledger.referee if self._parent else None)
        self._spent = False
        self._has_worked = False
        self._start = self._clock.now()

    @property
    def seconds(self) -> float:
        """Since the run began."""
        return self._clock.now() - self._start

    @property
    def seconds_left(self) -> float:
        return math.inf if self.time_limit is None else max(self.time_limit - self.seconds, 0.0)

    @property
    def evaluations_left(self) -> float:
        if self._spent:
            return 0
        return math.inf if self.max_evals is None else self.max_evals - self.evaluations

    @property
    def progress(self) -> float:
        """From 0 to 1: how much of the nearer limit is used. For cooling schedules and the like."""
        by_time = self.seconds / self.time_limit if self.time_limit else 0.0
        return min(max(by_time, self.evaluations / self.max_evals if self.max_evals else 0.0), 1.0)

    def keep_going(self, evaluations: int = 1) -> bool:
        """Charge for the plans about to be scored. False, from then on, once they don't fit or the time is up."""
        if self._clock.interrupted:  # a library swallowed the first one
            raise KeyboardInterrupt
        if evaluations < 0:
            raise InputError(f"keep_going: cannot charge {evaluations} evaluations.")
        # However short a share is, its first step is allowed while the whole run has time.
        timed = self._parent if self._parent and not self._has_worked else self
        if max(evaluations, 1) > self.evaluations_left or timed.seconds_left <= 0:
            self._spent = True
            return False
        self._has_worked = True
        charge(self, int(evaluations))
        return True

    def offer(self, assignment: ArrayLike | Plan | Shipment) -> Plan:
        """Score an assignment, and remember it if it is the best feasible one so far. Charge for it first."""
        plan = evaluate(self._instance, assignment)
        if referee := self._ledger.referee or on_duty():
            referee.note(plan, "offered", assignment)
        run: Run | None = self
        while run and plan.feasible and plan.better_than(run.best):
            run.best, run.seconds_to_best = plan, run.seconds
            if run._parent is None:
                evaluations = (run._ledger.referee or run).evaluations  # the referee counts uncharged plans too
                run._ledger.trace.append((run.seconds_to_best, evaluations, plan.ofv, plan.cost))
                run._ledger.plans.append(plan.assignment)
            run = run._parent
        return plan

    def share(self, fraction: float) -> "Run":
        """A run with this fraction of each limit, for an inner search. What it uses and finds counts here too."""
        part = object.__new__(Run)
        vars(part).update(vars(self), _parent=self)
        seconds = None if self.time_limit is None else min(fraction * self.time_limit, self.seconds_left)
        evaluations = self.max_evals and int(min(max(round(fraction * self.max_evals), 1), self.evaluations_left))
        part._begin(seconds, evaluations)
        return part

    @contextmanager
    def untimed(self) -> Iterator[None]:
        """Stop the clock for start-up work, such as importing or compiling."""
        with self._clock.stopped():
            yield

    def claim(self, status: Status | None = None, *, bound: float | None = None) -> None:
        """Say that the returned plan is optimal, that no plan exists, or that no plan has more OFV than `bound`.

        The other two statuses claim nothing. A result repeats the claims of the built-in exact solvers alone.
        """
        if status in ("optimal", "infeasible"):
            self._ledger.claim = status
        elif status not in (None, *get_args(Status)):
            raise unknown("claim", str(status), get_args(Status))
        if bound is not None:
            so_far = math.inf if self._ledger.bound is None else self._ledger.bound
            self._ledger.bound = min(number(bound, "bound"), so_far)


def start_of(instance: Instance, start: Start) -> Plan:
    """Scored on this instance, since it may be the plan for another budget."""
    with located("start"):
        if (given := start.plan if isinstance(start, Result) else start) is None:
            raise InputError("this result has no plan.")
        plan = evaluate(instance, given)
        if not plan.feasible and (broken := broken_rules(plan)):
            raise InputError(f"the plan breaks a rule. {broken[0]}")
    return plan


def ledger(run: Run) -> Ledger:
    """For the framework. It is no attribute, so that it stays out of what users' solvers may rely on."""
    return run._ledger


def aside(instance: Instance, time_limit: float | None = None) -> Run:
    """For our own work that is no part of a search, such as loading kernels. No other run is charged for it."""
    run = Run(instance, time_limit=time_limit)
    appoint_referee(run, grace=0.0, counts=False)
    return run


def appoint_referee(run: Run, *, grace: float, counts: bool) -> Referee:
    allowance = Allowance(run.time_limit, run.max_evals, grace)
    run._ledger.referee = Referee(run._instance, run, run._clock, allowance, counts=counts)
    return run._ledger.referee


def charge(run: Run, evaluations: int) -> None:
    """For our kernels and for programs, which know how many evaluations they made only afterwards."""
    run.evaluations += evaluations
    if run._parent:
        charge(run._parent, evaluations)
    elif run._ledger.referee is None and (referee := on_duty()):
        referee.charged_elsewhere += evaluations


def hand_over(run: Run, assignment: ArrayLike | Plan) -> Plan:
    """Offer what a search has returned. That is no new evaluation if the search has scored it already."""
    if run._ledger.referee:
        run._ledger.referee.expects_a_repeat = True
    return run.offer(assignment)


def has_uncharged_plans(run: Run) -> bool:
    referee = run._ledger.referee
    return referee is not None and referee.scored > referee.meter.evaluations


def restart_share(part: Run) -> None:
    """After an inner search has set itself up, so that all of its share of the time goes into searching."""
    if part._parent and part.time_limit is not None and not part._has_worked:
        part.time_limit, part._start = min(part.time_limit, part._parent.seconds_left), part._clock.now()
