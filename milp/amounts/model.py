"""The MILP with amounts. docs/milp.md derives it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from milp.decisions import Decisions, Terms
from milp.problem import ROUNDING, Additions, Floats, Mask, Problem

ROW = 1000.0
"""The size of each row of goods or money. Solvers' tolerances are absolute."""
LINKED = 8
"""With `split`, so many of a facility's best moves get a row that ties them to their target's being open."""


def affordable(problem: Problem, fuller: Additions, budget: float) -> Mask:
    """The choices that the rules allow, and that don't alone take the cost over the budget."""
    fixed = problem.cf + fuller.closing[:, None] - np.diag(fuller.closing)
    allowed: Mask = problem.allowed & (fixed <= budget * (1 + ROUNDING))
    return allowed & allowed.diagonal()


def most_sent(problem: Problem, fuller: Additions, allowed: Mask, money: Floats | float) -> Floats:
    """On each move alone, by its source, its target's room, and the `money` that is left once the target is open."""
    price = fuller.freight + problem.r * problem.cv
    with np.errstate(all="ignore"):
        by_room = np.minimum(problem.qmax + fuller.extra, fuller.enough) / problem.r
        by_money = np.where(price > 0, np.maximum(money, 0) / price, np.inf)
        return np.where(allowed & (problem.r > 0), np.minimum(problem.q[:, None], np.minimum(by_room, by_money)), 0)


class AmountsModel(Decisions):
    """Each amount is a variable from 0 to 1, as a share of the most that it can be. With a `unit`, it is in that."""

    def __init__(self, problem: Problem, budget: float, unit: float | None = None) -> None:
        super().__init__(problem)
        assert problem.fuller
        self.fuller, self.unit, self.budget = problem.fuller, unit, budget
        self.allowed = affordable(problem, self.fuller, budget)
        self.most = most_sent(problem, self.fuller, self.allowed, budget - problem.cf)
        arrives = self.most * problem.r
        by_source = np.minimum(arrives.sum(axis=1), problem.q * (problem.r * self.allowed).max(axis=1))
        self.ceiling = float(min(by_source.sum(), (problem.qmax + self.fuller.extra).sum(), problem.enough))
        """No plan has more OFV."""
        self.sent = {(i, j): self._amount(f"sent_{i}_{j}", self.most[i, j]) for i, j in np.argwhere(self.most).tolist()}
        for j in np.flatnonzero(self.allowed.diagonal()).tolist():
            self.x[j] = self.lp.add_variable(f"x_{j}", cat="Binary")
            self.chosen[j, j] = [self.x[j]]
            self.cost.append((problem.cf[j], self.x[j]))
        self._count_the_open()
        for i in range(len(problem.q)):
            self._source(i)
        for j in self.x:
            self._target(j)
        if problem.enough <= self.ceiling:
            self.at_most("enough", self.ofv, [], problem.enough)

    def _amount(self, name: str, most: float) -> tuple[float, Any]:
        unit = self.unit or most
        return unit, self.lp.add_variable(name, 0, most / unit)

    def _source(self, i: int) -> None:
        targets, split = [j for j in self.x if j != i and self.allowed[i, j]], self.fuller.split
        closing = [self.lp.add_variable(f"closed_{i}", 0, 1)] if split and targets else []
        for j in targets:
            self.chosen[i, j] = closing or [self.lp.add_variable(f"y_{i}_{j}", cat="Binary")]
        closed = [(1.0, z) for z in closing] or self._count((i, j) for j in targets)
        self.add(f"one_target_{i}", [*closed, *self._count([(i, i)] * (i in self.x))], "=", 1)
        self.cost += [(self.fuller.closing[i], variable) for _, variable in closed]
        moves = [j for j in targets if (i, j) in self.sent]
        if closing:
            self.at_most(f"output_{i}", [self.sent[i, j] for j in moves], [(self.problem.q[i], closing[0])])
            barred = [(1.0, x) for j, x in self.x.items() if j != i and not self.allowed[i, j]]
            self.add(f"has_a_target_{i}", [*closed, *barred, (-1, self.open_count)], "<=", 0)
            worth = self.problem.r[i] - self.fuller.freight[i] * self.ceiling / (self.budget or 1)
            moves = sorted(moves, key=lambda j: -worth[j])[:LINKED]
        for j in () if split else targets:
            self.add(f"open_target_{i}_{j}", [*self._count([(i, j)]), (-1, self.x[j])], "<=", 0)
        for j in [*moves, *[i] * ((i, i) in self.sent)]:
            switch = self.x[j] if split else self.chosen[i, j][0]
            self.at_most(f"move_{i}_{j}", [self.sent[i, j]], [(self.most[i, j], switch)])

    def _target(self, j: int) -> None:
        problem, fuller, x = self.problem, self.fuller, self.x[j]
        sources, arrives = np.flatnonzero(self.most[:, j]).tolist(), self.most[:, j] * problem.r[:, j]
        made = {i: (problem.r[i, j] * self.sent[i, j][0], self.sent[i, j][1]) for i in sources}
        self.p[j] = [*made.values()]
        self.cost += [
            (problem.cv[j] * made[i][0] + fuller.freight[i, j] * self.sent[i, j][0], made[i][1]) for i in made
        ]
        usual = min(problem.qmax[j], arrives.sum())
        affords = self.budget / fuller.extra_cost[j] if fuller.extra_cost[j] else np.inf
        extra = min(fuller.extra[j], arrives.sum() - usual, affords)
        above = [self._amount(f"extra_{j}", extra)] if extra > 0 else []
        self.cost += [(fuller.extra_cost[j] * unit, variable) for unit, variable in above]
        self.at_most(f"capacity_{j}", self.p[j], [(usual, x), *above])
        self.at_most(f"extra_if_open_{j}", above, [(extra, x)])
        if fuller.split:
            return
        # A source that is larger than the spare room adds no more than that room. These only tighten the LP.
        for k, (room, beyond) in enumerate([(usual, above), (usual + extra, [])][: 1 + len(above)]):
            spare = room - (own := min(arrives[j], room))
            if large := [i for i in sources if i != j and arrives[i] > spare]:
                switches = [(own, x), *((spare, self.chosen[i, j][0]) for i in large), *beyond]
                self.at_most(f"large_sources_{j}_{k}", [made[i] for i in (*large, j) if i in made], switches)

    def at_most(self, name: str, terms: Terms, others: Terms, limit: float = 0.0) -> None:
        """Σ terms ≤ Σ others + limit."""
        size = max([limit, *(weight * variable.upBound for weight, variable in (*terms, *others))])
        if any(weight for weight, _ in terms):
            scaled = [*((ROW * w / size, v) for w, v in terms), *((-ROW * w / size, v) for w, v in others)]
            self.add(name, scaled, "<=", ROW * limit / size)

    def limit_cost(self, budget: float) -> None:
        self.at_most("budget", self.cost, [], budget)

    def require_ofv(self, floor: float) -> None:
        unit = max(self.ceiling, floor) / ROW or 1.0
        self.add("keep_output", [(weight / unit, variable) for weight, variable in self.ofv], ">=", floor / unit)

    def amounts(self, values: Mapping[str, float]) -> Floats:
        """A solver's, which may be a little off."""
        sent = np.zeros_like(self.most)
        for move, (unit, variable) in self.sent.items():
            sent[move] = unit * values.get(variable.name, 0.0)
        return sent
