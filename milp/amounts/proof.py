"""The optimum with amounts. The solver proposes decisions, their amounts are worked out again, and a score decides."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from milp.amounts.flows import Flows
from milp.amounts.model import AmountsModel, affordable
from milp.backend import Answer, Backend, Values, ask
from milp.decisions import Cut
from milp.problem import Floats, Ints, Problem
from milp.proof import BOUND_MARGIN, Progress, Scored

PRECISION = 5e-7
"""A plan is better when it gains this share of the most that a plan could make, or of the most that it could cost."""
THRIFT = 0.02
"""In the first solve, saving the whole budget is worth this share of that output."""
OBJECTIVE = 1e5
"""The size of an objective."""


class _Stopped(Exception):
    """The time is up, or the solver failed."""


class AmountsProof:
    """`score` judges each plan, and `report` hears of each step forward."""

    def __init__(
        self,
        problem: Problem,
        backend: Backend,
        score: Callable[[Ints, Floats], Scored],
        report: Callable[[Progress], None],
        folder: Path,
        deadline: float,
    ) -> None:
        assert problem.fuller
        self.problem, self.fuller, self.backend = problem, problem.fuller, backend
        self.score, self.report, self.file, self.deadline = score, report, folder / "model.mps", deadline
        self.budget = problem.budget / (1 - problem.tolerance)
        self.best: Scored | None = None
        self.bound = float(problem.q.sum())
        self.cuts: list[Cut] = []
        """They shut out the decisions whose best amounts are known."""

    def optimum(self, start: Scored | None = None, decisions: Iterable[Ints] = ()) -> None:
        """`decisions` give a plan to a search that is cut short."""
        self.best = start
        for flows in (Flows(self.problem, assignment) for assignment in decisions):
            self._consider(flows, flows.repaired(flows.most * np.eye(len(flows.most))[flows.assignment]))
        try:
            if affordable(self.problem, self.fuller, self.budget).any(axis=1).all():
                self._search()
        except _Stopped:
            self._report()
        else:
            self._report(proven=True)

    def _search(self) -> None:
        """One solve for both criteria mostly settles both: if its plan spends the budget, or makes all that can be."""
        model = AmountsModel(self.problem, self.budget)
        self.bound = self.goods = model.ceiling
        self.money = min(self.budget, sum(weight for weight, _ in model.cost))
        both = self._solve(model, 1, THRIFT)
        if self.best and self._in_goods(self.best.ofv) - THRIFT * self.best.cost / (self.money or 1) > both + PRECISION:
            both, self.bound = math.inf, self.goods  # a known plan refutes the solver
        most = both
        while most > -math.inf and not (self.best and self.bound <= self.best.ofv + PRECISION * self.goods):
            floor = self.best.ofv + PRECISION * self.goods if self.best else 0.0
            most = self._solve(AmountsModel(self.problem, self.budget), 1, 0, floor)
        if self.best is None:
            return
        least = (self._in_goods(self.best.ofv) - both) / THRIFT  # for a plan that makes as much
        while self.best.cost > (max(least, 0) + PRECISION) * self.money:
            model = AmountsModel(self.problem, self.best.cost - PRECISION * self.money)
            least = -self._solve(model, 0, 1, self.best.ofv * (1 - self.problem.tolerance))

    def _in_goods(self, ofv: float) -> float:
        return ofv / self.goods if self.goods else 0.0

    def _solve(self, model: AmountsModel, for_output: float, for_cost: float, floor: float = 0.0) -> float:
        """The most that a plan not yet known can reach of this objective, in `goods` and `money`."""
        if not model.allowed.any(axis=1).all() or floor > model.ceiling:
            answer, last = Answer(True, math.inf), None
        else:
            weights = (-for_output * OBJECTIVE * self._in_goods(1), for_cost * OBJECTIVE / (self.money or 1))
            model.set_objective(
                [(w * c, v) for w, terms in zip(weights, (model.ofv, model.cost), strict=True) for c, v in terms]
            )
            model.limit_cost(model.budget)
            if floor:
                model.require_ofv(floor)
            model.cut(self.cuts)
            model.write(self.file)

            def found(values: Values) -> Flows:
                flows = Flows(self.problem, model.assignment(values))
                self._consider(flows, flows.repaired(model.amounts(values)))
                return flows

            answer, last = ask(self.backend, self.file, self.deadline, found)
        most = -answer.bound / OBJECTIVE
        if for_output:
            margin = 0 if answer.finished else BOUND_MARGIN
            self.bound = min(self.bound, max((most + for_cost + margin) * self.goods if self.goods else 0, floor))
        sent = last.best() if last else None
        if last:
            self._consider(last, sent)
            self.cuts.append(
                Cut(np.eye(len(last.assignment), dtype=bool)[last.assignment], most=len(last.assignment) - 1)
            )
        if not answer.finished or (most > -math.inf and sent is None):
            raise _Stopped
        return most

    def _consider(self, flows: Flows, sent: Floats | None) -> None:
        if sent is not None:
            plan = self.score(flows.targets(sent), sent)
            if plan.feasible and (self.best is None or not self.best.better_than(plan)):
                self.best = plan
                self._report()

    def _report(self, proven: bool = False) -> None:
        self.report(Progress(self.best, max(self.bound, self.best.ofv if self.best else 0.0), proven))
