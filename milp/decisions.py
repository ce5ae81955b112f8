"""What both models have: who stays open and who moves where, in PuLP."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pulp

from milp.problem import Floats, Ints, Mask, Problem

Terms = list[tuple[float, Any]]
Sense = Literal["<=", "=", ">="]


@dataclass(frozen=True)
class Cut:
    """A plan makes at least `least` and at most `most` of these choices."""

    choices: Mask
    least: int = 0
    most: int | None = None


class Decisions:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.lp = pulp.LpProblem("facility_rearrangement", pulp.LpMinimize)
        self.chosen: dict[tuple[int, int], list[Any]] = {}
        """y(i,j), or x(j) when i = j, is the sum of these binaries."""
        self.x: dict[int, Any] = {}
        self.p: dict[int, Terms] = {}
        self.cost: Terms = []  # eq. 13

    @property
    def ofv(self) -> Terms:
        return [term for p in self.p.values() for term in p]  # eq. 1

    def _count_the_open(self) -> None:
        self.open_count = self.lp.add_variable("open_count", 0, len(self.x), cat="Integer")  # the best first branch
        self.add("count_open", [*((1, x) for x in self.x.values()), (-1, self.open_count)], "=", 0)
        for k, (members, least, most) in enumerate(self.problem.fuller.counts if self.problem.fuller else ()):
            group = self.lp.add_variable(f"open_in_group_{k}", least, most)
            self.add(f"count_group_{k}", [*((1, self.x[j]) for j in members if j in self.x), (-1, group)], "=", 0)

    def cut(self, cuts: Iterable[Cut]) -> None:
        for k, cut in enumerate(cuts):
            terms = self._count(choice for choice in self.chosen if cut.choices[choice])
            if cut.most is None:
                self.add(f"cut_{k}", terms, ">=", cut.least)
            else:
                self.add(f"cut_{k}", terms, "<=", cut.most)

    def _count(self, choices: Iterable[tuple[int, int]]) -> Terms:
        return [(1, variable) for choice in choices for variable in self.chosen[choice]]

    def write(self, path: Path) -> None:
        """An MPS file, and beside it the order to branch in, as CBC reads it."""
        self.lp.writeMPS(str(path))
        order = [f"{self.open_count.name},1", *(f"{x.name},2" for x in self.x.values())]
        path.with_suffix(".csv").write_text("\n".join(["name,priority", *order, ""]))

    def set_objective(self, terms: Terms) -> None:
        self.lp.setObjective(_sum(terms))

    def add(self, name: str, terms: Terms, sense: Sense, limit: float) -> None:
        self.lp.addConstraint(pulp.LpConstraint(_sum(terms), {"<=": -1, "=": 0, ">=": 1}[sense], name, float(limit)))

    def assignment(self, values: Mapping[str, float]) -> Ints:
        return np.asarray(self.xy(values).argmax(axis=1), np.int64)

    def xy(self, values: Mapping[str, float]) -> Floats:
        """A solver's y, with its x on the diagonal."""
        matrix = np.zeros_like(self.problem.r)
        for choice, variables in self.chosen.items():
            matrix[choice] = sum(values.get(variable.name, 0.0) for variable in variables)
        return matrix


def row_unit(size: float) -> float:
    """The power of ten that gives `size` four digits before the point. Solvers' tolerances are absolute."""
    return 10.0 ** max(math.floor(math.log10(size or 1000)) - 3, -300)


def _sum(terms: Terms) -> Any:
    total = pulp.LpAffineExpression()
    for coefficient, variable in terms:
        if coefficient:
            total.addterm(variable, float(coefficient))
    return total
