"""The two stages, OFV and then cost. A solver's word is taken only where an outside score agrees with it."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

import numpy as np

from milp.backend import Answer, Backend, Values
from milp.model import Cut, Model
from milp.problem import Choices, Ints, Mask, Problem, choices

MARGIN = 1e-7
"""The budget and the OFV floor are loosened by this share, so that rounding never shuts out a legal plan."""
OBJECTIVE_SIZE = 1e5
"""The objective is scaled to this, so that the solvers' absolute tolerances are far below the relative one."""
RESCALE = 10
"""An optimum this many times smaller than its scale is solved for again, on a scale that fits it."""


class Scored(Protocol):
    @property
    def assignment(self) -> Ints: ...
    @property
    def ofv(self) -> float: ...
    @property
    def cost(self) -> float: ...
    @property
    def feasible(self) -> bool: ...


@dataclass(frozen=True)
class Progress:
    assignment: Ints | None
    bound: float
    """No feasible plan has more OFV."""
    proven: bool = False
    """The assignment is optimal on both criteria; or, when there is none, no plan is feasible."""


class Proof:
    """A search for the optimum. `score` judges each plan, and `report` hears of each step forward."""

    def __init__(
        self,
        problem: Problem,
        backend: Backend,
        score: Callable[[Ints], Scored],
        report: Callable[[Progress], None],
        folder: Path,
        deadline: float,
    ) -> None:
        self.problem, self.backend, self.score, self.report = problem, backend, score, report
        self.file, self.deadline = folder / "model.mps", deadline
        self.best: Scored | None = None
        self.bound = float(min(problem.q.sum(), problem.qmax.sum()))
        self.floor: float | None = None  # the OFV to keep; set once the first stage is over
        self.cuts: list[Cut] = []

    def optimum(self, start: Ints | None = None) -> None:
        self._consider(np.arange(len(self.problem.q)))
        if start is not None:
            self._consider(start)
        proven = self._most_output()
        if proven and self.best is not None:
            self.bound = self.best.ofv
            self._report()
            proven = self._least_cost(self.best.ofv * (1 - self.problem.tolerance))
        self._report(proven)

    def cheapest(self) -> None:
        """The second stage alone, whatever the output. The budget must allow the all-open plan."""
        self._consider(np.arange(len(self.problem.q)))
        self._report(self._least_cost(0.0))

    def _most_output(self) -> bool:
        budget = self.problem.budget * (1 + MARGIN)
        while True:
            options = choices(self.problem, budget, self._known_ofv * (1 - MARGIN), self.bound * (1 + MARGIN))
            scale = self.bound = min(self.bound, options.ceiling)
            if self.best and self._reaches(self.best.ofv, self.bound):
                return True
            answer, last = self._solve(options, budget, scale)
            if self.best is None and answer.bound == math.inf:
                return True
            self.bound = min(self.bound, max(-answer.bound, self._known_ofv) + 10 * MARGIN * scale)
            if not answer.finished:
                return False
            if self.bound < scale / RESCALE:
                continue
            if self.best and self._reaches(self.best.ofv, -answer.bound):
                return True
            if last is None:
                return False
            self.cuts.append(_needs_more(options, last) if last.feasible else _costs_too_much(options, last))

    def _least_cost(self, floor: float) -> bool:
        self.floor, self.cuts = floor, []
        while self.best and (scale := self.best.cost) > 0:
            budget = scale * (1 + MARGIN)
            options = choices(self.problem, budget, floor * (1 - MARGIN), 2 * floor or math.inf)
            answer, last = self._solve(options, budget, scale)
            if not answer.finished:
                return False
            if self.best.cost < scale / RESCALE:
                continue
            if self._reaches(answer.bound, self.best.cost):
                return True
            if last is None:
                return False
            self.cuts.append(_needs_more(options, last) if last.ofv < floor else _costs_too_much(options, last))
        return True

    def _solve(self, options: Choices, budget: float, scale: float) -> tuple[Answer, Scored | None]:
        """Minimise −OFV or cost. Returns the answer, in the problem's units, and the last plan that came with it."""
        rows = [*options.allowed, *(cut.choices & options.allowed for cut in self.cuts if cut.least)]
        if not all(row.any() for row in rows) or any(cut.most == -1 for cut in self.cuts):
            return Answer(True, math.inf), None
        model = Model(self.problem, options)
        model.limit_cost(budget)
        model.cut(self.cuts)
        if self.floor:
            model.require_ofv(self.floor * (1 - MARGIN))
        unit = model.unit(scale, OBJECTIVE_SIZE)
        model.set_objective(model.ofv(-unit) if self.floor is None else model.cost(unit))
        model.lp.writeMPS(str(self.file))
        plans: list[Scored | None] = []

        def found(values: Values) -> None:
            plans.append(self._consider(model.assignment(values)))

        for presolve in (True, False):  # a solver that fails, or denies a plan that we hold, gets a second try
            plans[:] = [None]
            if time.monotonic() >= self.deadline:
                break
            answer = self.backend(self.file, self.deadline, found, presolve=presolve)
            answer = replace(answer, bound=answer.bound * unit)
            held = math.inf if self.best is None or self.cuts else self._objective(self.best)
            if answer.bound <= held + MARGIN * scale and (answer.finished or time.monotonic() >= self.deadline - 1):
                return answer, plans[-1]
        return Answer(False), None

    def _objective(self, plan: Scored) -> float:
        return -plan.ofv if self.floor is None else plan.cost

    @property
    def _known_ofv(self) -> float:
        return self.best.ofv if self.best else 0.0

    def _consider(self, assignment: Ints) -> Scored:
        plan, best = self.score(assignment), self.best
        if self.floor is None:
            better = best is None or (plan.ofv, -plan.cost) > (best.ofv, -best.cost)
        else:
            better = plan.ofv >= self.floor and (best is None or plan.cost < best.cost)
        if plan.feasible and better:
            self.best = plan
            self._report()
        return plan

    def _reaches(self, value: float, target: float) -> bool:
        return value >= target * (1 - self.problem.tolerance / 2)

    def _report(self, proven: bool = False) -> None:
        assignment = self.best.assignment if self.best else None
        self.report(Progress(assignment, max(self.bound, self._known_ofv), proven))


def _made(plan: Scored) -> Mask:
    return np.eye(len(plan.assignment), dtype=bool)[plan.assignment]


def _costs_too_much(options: Choices, plan: Scored) -> Cut:
    """Shut out every plan that makes all of this one's costly choices: none of them is cheaper."""
    costly = _made(plan) & (options.price > 0)
    return Cut(costly, most=int(costly.sum()) - 1)


def _needs_more(options: Choices, plan: Scored) -> Cut:
    """Shut out every plan that gains from no other choice than this one does: none of them has more OFV."""
    return Cut(~_made(plan) & (options.gain > 0), least=1)
