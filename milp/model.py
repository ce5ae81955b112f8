"""The linearisation of eqs. 1–8 in PuLP. docs/milp.md derives it."""

import math
from typing import Any

import numpy as np

from milp.decisions import Decisions, Sense, Terms, row_unit
from milp.digits import on_grid, split
from milp.problem import Choices, Problem


class Model(Decisions):
    """The variables and the rows. With `whole`, the rows are in small whole numbers, fit for a proof.

    Eq. 3 is a choice between two ways to be open: with room, where p = s ≤ qmax, or full, where p = qmax ≤ s. Each way
    has binaries of its own, so p, OFV and cost are plain sums of binaries.
    """

    def __init__(self, problem: Problem, choices: Choices, *, whole: bool = True) -> None:
        super().__init__(problem)
        self.choices, self.whole = choices, whole
        self.x = {j: self._facility(j) for j in np.flatnonzero(choices.allowed.diagonal()).tolist()}
        self._count_the_open()
        if problem.fuller:
            making, move_cost = {variable.name: weight for weight, variable in self.cost}, problem.move_cost
            self.cost = [(making.get(v.name, 0) + move_cost[move], v) for move, vs in self.chosen.items() for v in vs]
        for i, row in enumerate(choices.allowed):
            self.add(f"one_target_{i}", self._count((i, j) for j in np.flatnonzero(row).tolist()), "=", 1)  # eq. 5

    def _facility(self, j: int) -> Any:
        """Eqs. 3–4. Returns x(j)."""
        gain, qmax = self.choices.gain[:, j], float(self.problem.qmax[j])
        sources = [i for i in np.flatnonzero(self.choices.allowed[:, j]).tolist() if i != j]
        spare = qmax - gain[j]
        can_overflow = spare == 0 or gain[sources].sum() > spare
        self.p[j] = []
        if spare > 0:
            x, y = self._way("room", j, sources)
            arrivals = [(gain[i], y[i]) for i in sources]
            self._makes(j, x, [(gain[j], x), *arrivals])
            if can_overflow:
                self._knapsack(f"within_capacity_{j}", arrivals, "<=", spare, scale=qmax, switch=x)
        if can_overflow:
            x, y = self._way("full", j, sources)
            self._makes(j, x, [(qmax, x)])
            if spare > 0:
                arrivals = [(gain[i], y[i]) for i in sources]
                self._knapsack(f"reaches_capacity_{j}", arrivals, ">=", spare, scale=qmax, switch=x)
        x = self.lp.add_variable(f"x_{j}", cat="Binary")
        self.add(f"one_way_{j}", [*self._count([(j, j)]), (-1, x)], "=", 0)
        for i in sources:
            self.add(f"open_target_{i}_{j}", [*self._count([(i, j)]), (-1, x)], "<=", 0)
        return x

    def _way(self, way: str, j: int, sources: list[int]) -> tuple[Any, dict[int, Any]]:
        x = self.lp.add_variable(f"x_{way}_{j}", cat="Binary")
        y = {i: self.lp.add_variable(f"y_{way}_{i}_{j}", cat="Binary") for i in sources}
        for i, variable in (y | {j: x}).items():
            self.chosen.setdefault((i, j), []).append(variable)
        if sources:
            self.add(f"same_way_{way}_{j}", [*((1, variable) for variable in y.values()), (-len(y), x)], "<=", 0)
        return x, y

    def _makes(self, j: int, x: Any, made: Terms) -> None:
        self.p[j] += made
        cf, cv = self.problem.cf[j], self.problem.cv[j]
        self.cost += [(cv * amount + (cf if variable is x else 0), variable) for amount, variable in made]

    def limit_cost(self, budget: float) -> None:
        self._knapsack("budget", self.cost, "<=", budget, scale=budget)  # eq. 2

    def require_ofv(self, floor: float) -> None:
        self._knapsack("keep_output", self.ofv, ">=", floor, scale=floor)

    def _knapsack(self, name: str, terms: Terms, sense: Sense, limit: float, scale: float, switch: Any = None) -> None:
        """A row of weights ≥ 0, against `limit` or `limit` × `switch`. Rounding never shuts out a legal plan."""
        terms = [term for term in terms if term[0]]
        weights, variables = [float(weight) for weight, _ in terms], [variable for _, variable in terms]
        sign, n = (1 if sense == "<=" else -1), len(self.problem.q)
        if not self.whole:
            unit = row_unit(scale or min(weights, default=1.0))
            terms, limit = [(weight / unit, variable) for weight, variable in terms], limit / unit
            self.add(name, *((terms, sense, limit) if switch is None else ([*terms, (-limit, switch)], sense, 0)))
            return
        enough = (2 * limit or 1.0) if sense == "<=" else limit  # such a weight settles the row alone
        grid = on_grid([min(weight, enough) for weight in weights], scale)
        counts = [sign * count for count in grid.counts]
        most = math.floor(sign * limit / grid.step + (n + 1) * grid.error)
        if switch is not None:
            counts, variables, most = [*counts, -most], [*variables, switch], 0
        rows = list(split(counts, most))
        # This lets in no plan, and keeps the LP of a long chain of carries off its edge.
        leeway = 0.5 if len(rows) > 2 else 0
        for place, (row, row_limit) in enumerate(rows):
            if len(row) > len(variables):
                variables.append(self.lp.add_variable(f"carry_{name}_{place}", 0, n + 2, cat="Integer"))
            self.add(f"{name}_{place}", list(zip(row, variables, strict=True)), "<=", row_limit + leeway)
