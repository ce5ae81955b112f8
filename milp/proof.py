"""The two stages, OFV and then cost. A solver's word is taken only where an outside score agrees with it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from milp.backend import Backend, ask
from milp.decisions import Cut, Terms
from milp.digits import on_grid
from milp.model import Model
from milp.problem import Choices, Ints, Mask, Problem, choices

STEP = 1e-11
"""A plan is better when it gains this share: far below the tolerance, and above the rounding of the rows."""
COARSE = 1e6
"""A solver's optimum stands when the objective is a whole number up to this. Else it must find no better plan."""
BOUND_MARGIN = 1e-5
"""A solver's bound is loosened by this share of the objective's scale."""


class Scored(Protocol):
    @property
    def assignment(self) -> Ints: ...
    @property
    def ofv(self) -> float: ...
    @property
    def cost(self) -> float: ...
    @property
    def feasible(self) -> bool: ...
    def better_than(self, other: Any) -> bool: ...


@dataclass(frozen=True)
class Progress:
    plan: Scored | None
    bound: float
    """No feasible plan has more OFV."""
    proven: bool = False
    """The plan is optimal on both criteria; or, when there is none, no plan is feasible."""


class Stage(Enum):
    """Where one solve leaves a stage."""

    PROVEN = auto()
    """No better plan is left."""
    STOPPED = auto()
    """The time is up, or the solver failed."""
    OPEN = auto()
    """The model has to be solved again, with a better plan to beat or with a new cut."""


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
        self.bound = float(min(problem.q.sum(), problem.qmax.sum(), problem.enough))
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

    def _most_output(self) -> bool:
        budget = self.problem.budget / (1 - self.problem.tolerance)
        stage = Stage.OPEN
        while stage is Stage.OPEN and not (self.best and self.best.ofv >= self.problem.enough):
            stage = self._improve(math.nextafter(self.best.ofv * (1 + STEP), math.inf) if self.best else 0.0, budget)
        return stage is not Stage.STOPPED

    def _least_cost(self, floor: float) -> bool:
        self.floor, self.cuts = floor, []
        stage = Stage.OPEN
        while stage is Stage.OPEN and self.best and self.best.cost > 0:
            stage = self._improve(floor, math.nextafter(self.best.cost * (1 - STEP), 0))
        return stage is not Stage.STOPPED

    def _improve(self, floor: float, budget: float) -> Stage:
        """Seek the best plan within these limits."""
        options = choices(self.problem, budget, floor)
        rows = [*options.allowed, *(cut.choices & options.allowed for cut in self.cuts if cut.least)]
        if not all(row.any() for row in rows) or any(cut.most == -1 for cut in self.cuts):
            return Stage.PROVEN
        model = Model(self.problem, options)
        model.limit_cost(budget)
        if floor:
            model.require_ofv(floor)
        model.cut(self.cuts)
        first_stage = self.floor is None
        scale = options.ceiling if first_stage else budget
        unit, is_coarse = _minimise(model, *((model.ofv, -1) if first_stage else (model.cost, 1)), scale)
        held = self.best
        model.write(self.file)
        answer, last = ask(
            self.backend, self.file, self.deadline, lambda found: self._consider(model.assignment(found))
        )
        if first_stage:
            bound = min(-answer.bound * unit + BOUND_MARGIN * scale, options.ceiling)
            self.bound = min(self.bound, max(bound, floor))
        if last is None or not answer.finished:
            return Stage.PROVEN if answer.bound == math.inf else Stage.STOPPED
        if self.best is held:  # a plan on the very edge of a limit, which rounding let in
            self.cuts.append(_needs_more(options, last) if last.ofv < floor else _costs_too_much(options, last))
            return Stage.OPEN
        assert self.best
        reached = (-self.best.ofv if first_stage else self.best.cost) / unit
        return Stage.PROVEN if is_coarse and abs(reached - answer.bound) < 0.01 else Stage.OPEN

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

    def _report(self, proven: bool = False) -> None:
        self.report(Progress(self.best, max(self.bound, self.best.ofv if self.best else 0.0), proven))


def _minimise(model: Model, terms: Terms, sign: int, scale: float) -> tuple[float, bool]:
    """Set the objective. Returns its unit, and whether it is a small whole number in that unit."""
    weights = [min(float(weight), 2 * scale) for weight, _ in terms]
    grid = on_grid(weights, scale)
    is_coarse = scale <= COARSE * grid.step
    unit = grid.step if is_coarse else scale / COARSE
    counts = grid.counts if is_coarse else [weight / unit for weight in weights]
    model.set_objective([(sign * count, variable) for count, (_, variable) in zip(counts, terms, strict=True)])
    return unit, is_coarse


def _made(plan: Scored) -> Mask:
    return np.eye(len(plan.assignment), dtype=bool)[plan.assignment]


def _costs_too_much(options: Choices, plan: Scored) -> Cut:
    """Shut out every plan that makes all of this one's costly choices: none of them is cheaper."""
    costly = _made(plan) & (options.price > 0)
    return Cut(costly, most=int(costly.sum()) - 1)


def _needs_more(options: Choices, plan: Scored) -> Cut:
    """Shut out every plan that gains from no other choice than this one does: none of them has more OFV."""
    return Cut(~_made(plan) & (options.gain > 0), least=1)
