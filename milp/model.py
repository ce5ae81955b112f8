"""The linearisation of eqs. 1–8 in PuLP. docs/milp.md derives it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pulp

from milp.digits import on_grid, split
from milp.problem import Choices, Floats, Ints, Mask, Problem

Terms = list[tuple[float, Any]]
Sense = Literal["<=", "=", ">="]


@dataclass(frozen=True)
class Cut:
    """A plan makes at least `least` and at most `most` of these choices."""

    choices: Mask
    least: int = 0
    most: int | None = None


class Model:
    """The variables and the rows. With `whole`, the rows are in small whole numbers, fit for a proof.

    Eq. 3 is a choice between two ways to be open: with room, where p = s ≤ qmax, or full, where p = qmax ≤ s. Each way
    has binaries of its own, so p, OFV and cost are plain sums of binaries.
    """

    def __init__(self, problem: Problem, choices: Choices, *, whole: bool = True) -> None:
        self.problem, self.choices, self.whole = problem, choices, whole
        self.lp = pulp.LpProblem("facility_rearrangement", pulp.LpMinimize)
        self.chosen: dict[tuple[int, int], list[Any]] = {}
        """y(i,j), or x(j) when i = j, is the sum of these binaries."""
        self.p: dict[int, Terms] = {}
        self.cost: Terms = []  # eq. 13
        self.x = {j: self._facility(j) for j in np.flatnonzero(choices.allowed.diagonal()).tolist()}
        self.open_count = self.lp.add_variable("open_count", 0, len(self.x), cat="Integer")  # the best first branch
        self.add("count_open", [*((1, x) for x in self.x.values()), (-1, self.open_count)], "=", 0)
        self.ofv: Terms = [term for p in self.p.values() for term in p]  # eq. 1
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

    def cut(self, cuts: Iterable[Cut]) -> None:
        for k, cut in enumerate(cuts):
            terms = self._count(choice for choice in self.chosen if cut.choices[choice])
            if cut.most is None:
                self.add(f"cut_{k}", terms, ">=", cut.least)
            else:
                self.add(f"cut_{k}", terms, "<=", cut.most)

    def _count(self, choices: Iterable[tuple[int, int]]) -> Terms:
        return [(1, variable) for choice in choices for variable in self.chosen[choice]]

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

    def write(self, path: Path) -> None:
        """An MPS file, and beside it the order to branch in, as CBC reads it."""
        self.lp.writeMPS(str(path))
        order = [f"{self.open_count.name},1", *(f"{x.name},2" for x in self.x.values())]
        path.with_suffix(".csv").write_text("\n".join(["name,priority", *order, ""]))

    def set_objective(self, terms: Terms) -> None:
        self.lp.setObjective(_sum(terms))

    def add(self, name: str, terms: Terms, sense: Sense, limit: float) -> None:
        total, limit = _sum(terms), float(limit)
        self.lp += (total == limit if sense == "=" else total <= limit if sense == "<=" else total >= limit), name

    def assignment(self, values: Mapping[str, float]) -> Ints:
        return np.asarray(self.xy(values).argmax(axis=1), np.int64)

    def xy(self, values: Mapping[str, float]) -> Floats:
        """A solver's y, with its x on the diagonal."""
        matrix = np.zeros_like(self.choices.gain)
        for choice, variables in self.chosen.items():
            matrix[choice] = sum(values.get(variable.name, 0.0) for variable in variables)
        return matrix


def row_unit(size: float) -> float:
    """The power of ten that gives `size` four digits before the point. Solvers' tolerances are absolute."""
    return 10.0 ** max(math.floor(math.log10(size or 1000)) - 3, -300)


def _sum(terms: Terms) -> Any:
    return pulp.lpSum(float(coefficient) * variable for coefficient, variable in terms if coefficient)
