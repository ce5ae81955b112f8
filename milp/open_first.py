"""HiGHS, made to settle who stays open before anything else. CBC takes such an order, but HiGHS has no option for it.

We branch on those variables, with HiGHS's LP as the bound, and hand each set of open facilities that is left to its
MILP solver. That model is small, and mostly only a few sets get so far.
"""

import heapq
import math
import time
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import numpy as np

from milp import highs
from milp.backend import Answer, Values
from milp.problem import Floats

Status = highspy.HighsModelStatus
SLOW = (*highs.SUB_MIPS, "mip_allow_cut_separation_at_nodes", "mip_heuristic_run_feasibility_jump")
LEAN = {"mip_pscost_minreliable": 0, **dict.fromkeys(SLOW, False)}
"""These, and strong branching, cost such models more than they save."""
NODES = (30, 2**31 - 1)
"""Of a set's first search and its second, which comes only if no better set has been found by then."""
MOST_SETS = 8
"""After so many searches of a set, the rest is left to HiGHS."""
WHOLE, SLACK = 1e-6, 1e-6
"""So near to a whole number is one, and a bound must be so far above the best plan to cut off a branch."""


class Node(NamedTuple):
    bound: float
    number: int
    low: Floats
    high: Floats
    searches: int = 0


class _Stopped(Exception):
    """The time is up, or HiGHS failed."""


def solve(model: Path, deadline: float, found: Callable[[Values], None], *, presolve: bool) -> Answer:
    """The second try, with `presolve`, is HiGHS's own search. So is that of a model with no other decisions."""
    if presolve or not (milp := highs.loaded(model, LEAN | {"presolve": "off"})):
        return highs.solve(model, deadline, found, presolve=presolve)
    first = [line.partition(",")[0] for line in model.with_suffix(".csv").read_text().split()[1:]]
    if sum(kind == highspy.HighsVarType.kInteger for kind in milp.getLp().integrality_) <= len(first):
        return highs.search(milp, deadline, found)
    lp = highs.loaded(model, {"solve_relaxation": True, "presolve": "off"})
    return _Tree(milp, lp, first, deadline, found).search()


class _Tree:
    def __init__(self, milp: Any, lp: Any, first: list[str], deadline: float, found: Callable[[Values], None]) -> None:
        """`first` are the count of open facilities, and then each one's x."""
        self._milp, self._lp, self._deadline, self._found = milp, lp, deadline, found
        self._whole = whole = lp.getLp()
        self._costs = dict(zip(whole.col_names_, whole.col_cost_, strict=True))
        self._first = np.array([lp.getColByName(name)[1] for name in first], np.int32)
        self._best, self._numbers, self._sets = math.inf, count(0, -1), 0
        low, high = (np.array(limits)[self._first] for limits in (whole.col_lower_, whole.col_upper_))
        self._waiting = [Node(-math.inf, next(self._numbers), low, high)]

    def search(self) -> Answer:
        """The lowest bound first, and from there down to a leaf."""
        while self._waiting and self._waiting[0].bound < self._best + SLACK:
            if self._sets >= MOST_SETS:
                return self._leave_it_to_highs()
            node: Node | None = heapq.heappop(self._waiting)
            try:
                while node:
                    node = self._expand(node)
            except _Stopped:
                return Answer(False, min(self._best, *(other.bound for other in (node, *self._waiting[:1]) if other)))
        return Answer(True, self._best)

    def _leave_it_to_highs(self) -> Answer:
        """Where many sets get so far, the LP is weak, and HiGHS's cuts on the whole model do better."""
        self._milp.passModel(self._whole)
        self._milp.setOptionValue("objective_bound", self._best + SLACK)
        self._milp.setOptionValue("mip_max_nodes", NODES[-1])
        answer = highs.search(self._milp, self._deadline, self._hear)
        return Answer(answer.finished, min(self._best, max(answer.bound, self._waiting[0].bound)))

    def _expand(self, node: Node) -> Node | None:
        """Returns the child to go on with."""
        if node.searches:
            self._search_a_set(node)
            return None
        if (bound := self._relaxed(node)) >= self._best + SLACK:
            return None
        solution = self._lp.getSolution()
        values, duals = (np.array(column)[self._first] for column in (solution.col_value, solution.col_dual))
        is_lost = abs(duals) > self._best + SLACK - bound  # a step away from its value would cost too much
        low, high = (np.where(is_lost, values.round(), limit) for limit in (node.low, node.high))
        node = Node(bound, next(self._numbers), low, high)
        doubt = np.where(low < high, abs(values - values.round()), -1)
        if doubt.max() <= WHOLE:
            self._split_off(node, values.round(), abs(duals))
            return None
        k = 0 if doubt[0] > WHOLE else int(doubt.argmax())
        below, above = (
            node._replace(high=_with(high, k, values[k] // 1)),
            node._replace(low=_with(low, k, values[k] // 1 + 1)),
        )
        nearer, other = (below, above) if values[k] % 1 < 0.5 else (above, below)
        heapq.heappush(self._waiting, other)
        return nearer

    def _split_off(self, node: Node, values: Floats, duals: Floats) -> None:
        """Search this set. Each other one of the node differs from it first at some facility."""
        low, high = node.low, node.high
        free = [k for k in np.argsort(-duals).tolist() if k and low[k] < high[k]]
        for k in free:
            flipped = _with(low, k, 1 - values[k]), _with(high, k, 1 - values[k])
            heapq.heappush(self._waiting, Node(node.bound + duals[k], next(self._numbers), *flipped))
            low, high = _with(low, k, values[k]), _with(high, k, values[k])
        self._search_a_set(node._replace(low=values, high=values))

    def _relaxed(self, node: Node) -> float:
        lp = self._lp
        lp.changeColsBounds(len(self._first), self._first, node.low, node.high)
        lp.setOptionValue("objective_bound", self._best + SLACK)
        lp.setOptionValue("time_limit", lp.getRunTime() + max(self._deadline - time.perf_counter(), 1e-6))
        highs.run_here(lp)
        if (status := lp.getModelStatus()) in (Status.kInfeasible, Status.kObjectiveBound):
            return math.inf
        if status != Status.kOptimal or time.perf_counter() > self._deadline:
            raise _Stopped
        return float(lp.getObjectiveValue())

    def _search_a_set(self, node: Node) -> None:
        self._sets += 1
        self._milp.passModel(self._whole)
        self._milp.changeColsBounds(len(self._first), self._first, node.low, node.high)
        _drop_the_idle(self._milp)
        self._milp.setOptionValue("objective_bound", self._best + SLACK)
        self._milp.setOptionValue("mip_max_nodes", NODES[node.searches])
        if not (answer := highs.search(self._milp, self._deadline, self._hear)).finished:
            if node.searches or time.perf_counter() > self._deadline:
                raise _Stopped
            heapq.heappush(self._waiting, node._replace(bound=max(node.bound, answer.bound), searches=1))

    def _hear(self, values: Values) -> None:
        if (objective := sum(self._costs[name] * value for name, value in values.items())) < self._best:
            self._best = objective
            self._found(values)


def _drop_the_idle(milp: Any) -> None:
    """The variables that a row holds at 0, as it does the moves to what is closed. This needs no tolerance."""
    model = milp.getLp()
    weights, rows = np.array(model.a_matrix_.value_), np.array(model.a_matrix_.index_)
    columns = np.repeat(np.arange(model.num_col_), np.diff(model.a_matrix_.start_))
    low, high, limits = np.array(model.col_lower_), np.array(model.col_upper_), np.array(model.row_upper_)
    for _ in range(3):  # from x to the ways, the moves and their amounts
        least = np.bincount(rows, weights * np.where(weights > 0, low[columns], high[columns]), len(limits))
        held = columns[(least == limits)[rows] & (weights > 0) & (low[columns] == 0)]
        high[held] = 0
    idle = np.flatnonzero(high == 0).astype(np.int32)
    milp.deleteCols(len(idle), idle)
    is_empty = np.bincount(rows, high[columns] != 0, len(limits)) == 0
    empty = np.flatnonzero(is_empty & (limits >= 0) & (np.array(model.row_lower_) <= 0)).astype(np.int32)
    milp.deleteRows(len(empty), empty)


def _with(values: Floats, k: int, value: float) -> Floats:
    changed = values.copy()
    changed[k] = value
    return changed
