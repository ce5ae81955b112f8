"""The linearisation of eqs. 1–8 in PuLP. docs/milp.md derives it."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pulp

from milp.problem import Choices, Floats, Ints, Mask, Problem

Terms = list[tuple[float, Any]]


@dataclass(frozen=True)
class Cut:
    """A plan makes at least `least` and at most `most` of these choices."""

    choices: Mask
    least: int = 0
    most: int | None = None


class Model:
    """The variables and the rows. With `scaled`, each row and each p has a unit of its own, fit for a solver."""

    def __init__(self, problem: Problem, choices: Choices, *, scaled: bool = True) -> None:
        self.problem, self.choices, self.scaled = problem, choices, scaled
        self.lp = pulp.LpProblem("facility_rearrangement", pulp.LpMinimize)
        self.chosen = {
            (i, j): self.lp.add_variable(_name(i, j), cat="Binary") for i, j in np.argwhere(choices.allowed).tolist()
        }
        self.most_supply = np.where(choices.allowed, choices.gain, 0).sum(axis=0)
        most = np.minimum(self.most_supply, problem.qmax)
        self.p_unit = {j: self.unit(most[j], 1e2) for j in np.flatnonzero(most).tolist()}
        self.p = {j: self.lp.add_variable(f"p_{j}", 0) for j in self.p_unit}
        for name, terms, sense, limit in (*self._assignment_rows(), *self._production_rows()):
            self.add(name, terms, sense, limit)

    def _assignment_rows(self) -> Iterator[tuple[str, Terms, str, float]]:
        for i, row in enumerate(self.choices.allowed):
            yield f"one_target_{i}", [(1, self.chosen[i, j]) for j in np.flatnonzero(row).tolist()], "=", 1  # eq. 5
        for (i, j), y in self.chosen.items():
            if i != j:
                yield f"open_target_{i}_{j}", [(1, y), (-1, self.chosen[j, j])], "<=", 0

    def _production_rows(self) -> Iterator[tuple[str, Terms, str, float]]:
        """Eqs. 3–4: p = min(s, qmax). Only a facility that can be offered more than it can make needs `full`."""
        gain, allowed = self.choices.gain, self.choices.allowed
        for j, p in self.p.items():
            unit, x = self.p_unit[j], self.chosen[j, j]
            own, qmax = gain[j, j] / unit, self.problem.qmax[j] / unit
            p_less_s = [(1, p), *((-gain[i, j] / unit, self.chosen[i, j]) for i in np.flatnonzero(allowed[:, j]))]
            overflow = self.most_supply[j] / unit - qmax
            if overflow <= 0:
                yield f"makes_supply_{j}", p_less_s, "=", 0
                continue
            full = self.lp.add_variable(f"full_{j}", cat="Binary")
            yield f"within_supply_{j}", p_less_s, "<=", 0
            yield f"within_capacity_{j}", [(1, p), (-qmax, x)], "<=", 0
            yield f"supply_unless_full_{j}", [*p_less_s, (overflow, full)], ">=", 0
            yield f"capacity_if_full_{j}", [(1, p), (-own, x), (own - qmax, full)], ">=", 0

    def ofv(self, unit: float) -> Terms:
        """Eq. 1. A closed facility's p is 0, so there is no product with x."""
        return [(self.p_unit[j] / unit, p) for j, p in self.p.items()]

    def cost(self, unit: float) -> Terms:
        """Eq. 13."""
        fixed = [(self.problem.cf[j] / unit, x) for (i, j), x in self.chosen.items() if i == j]
        return fixed + [(self.problem.cv[j] * self.p_unit[j] / unit, p) for j, p in self.p.items()]

    def limit_cost(self, budget: float) -> None:
        unit = self.unit(budget, 1e3)
        self.add("budget", self.cost(unit), "<=", budget / unit)  # eq. 2

    def require_ofv(self, floor: float) -> None:
        unit = self.unit(floor, 1e3)
        self.add("keep_output", self.ofv(unit), ">=", floor / unit)

    def cut(self, cuts: Iterable[Cut]) -> None:
        for k, cut in enumerate(cuts):
            terms: Terms = [(1, variable) for choice, variable in self.chosen.items() if cut.choices[choice]]
            self.add(f"cut_{k}", terms, *((">=", cut.least) if cut.most is None else ("<=", cut.most)))

    def set_objective(self, terms: Terms) -> None:
        self.lp.setObjective(_sum(terms))

    def add(self, name: str, terms: Terms, sense: str, limit: float) -> None:
        total, limit = _sum(terms), float(limit)
        self.lp += (total == limit if sense == "=" else total <= limit if sense == "<=" else total >= limit), name

    def unit(self, value: float, size: float) -> float:
        """The unit in which `value` is about `size`: a power of ten, so that a file's decimals stay exact."""
        if not self.scaled or value <= 0:
            return 1.0
        return 10.0 ** max(math.floor(math.log10(value) - math.log10(size)), -307)

    def assignment(self, values: Mapping[str, float]) -> Ints:
        return self.xy(values).argmax(axis=1)

    def xy(self, values: Mapping[str, float]) -> Floats:
        """A solver's y, with its x on the diagonal."""
        matrix = np.zeros_like(self.choices.gain)
        for i, j in self.chosen:
            matrix[i, j] = values.get(_name(i, j), 0.0)
        return matrix

    def production(self, values: Mapping[str, float]) -> Floats:
        """A solver's p, in the problem's units."""
        return np.array([values.get(f"p_{j}", 0.0) * self.p_unit.get(j, 0.0) for j in range(len(self.problem.q))])


def _name(i: int, j: int) -> str:
    return f"x_{i}" if i == j else f"y_{i}_{j}"


def _sum(terms: Terms) -> Any:
    return pulp.lpSum(float(coefficient) * variable for coefficient, variable in terms if coefficient)
