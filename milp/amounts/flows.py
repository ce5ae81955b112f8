"""The amounts for given decisions. A MILP solver's are only good to about 1e-7, and the evaluator works to 1e-9."""

import highspy
import numpy as np

from milp.amounts.model import ROW, most_sent
from milp.highs import run_here
from milp.problem import Floats, Ints, Problem

LAST_PLACES = 4e-15
"""This share of the budget is left unspent, so that no order of adding up takes the cost over it."""
NOISE = 1e-12
"""An amount that is off by this share is rounded to nothing or to all."""


class Flows:
    def __init__(self, problem: Problem, assignment: Ints) -> None:
        assert problem.fuller
        self.problem, self.fuller = problem, problem.fuller
        self.is_open = assignment == np.arange(len(assignment))
        self.moves = np.eye(len(assignment), dtype=bool)[assignment] & self.is_open
        if self.fuller.split:
            self.moves |= problem.allowed & self.is_open & ~self.is_open[:, None]
        fixed = problem.cf @ self.is_open + self.fuller.closing @ ~self.is_open
        self.money = max(float(problem.budget * (1 - LAST_PLACES) - fixed), 0.0)
        self.price = self.fuller.freight + problem.r * problem.cv
        self.most = most_sent(problem, self.fuller, self.moves, self.money)
        self.assignment = assignment

    def targets(self, sent: Floats) -> Ints:
        """The one that gets most. A closed facility that sends nothing names the open one where it would lose least."""
        rates = np.where(self.problem.allowed & self.is_open, self.problem.r, -1)
        chosen = np.where(sent.any(axis=1), sent.argmax(axis=1), rates.argmax(axis=1))
        return np.where(self.is_open, self.assignment, chosen)

    def repaired(self, sent: Floats) -> Floats:
        """Cut back until they keep every limit."""
        problem, fuller = self.problem, self.fuller
        sent = np.where(sent > NOISE * self.most, np.where(sent < (1 - NOISE) * self.most, sent, self.most), 0)
        sent *= _share(problem.q, sent.sum(axis=1), NOISE)[:, None]
        sent *= _share(problem.qmax + fuller.extra, (sent * problem.r).sum(axis=0), NOISE)
        sent *= _share(fuller.enough, (sent * problem.r).sum())
        above = fuller.extra_cost * np.maximum((sent * problem.r).sum(axis=0) - problem.qmax, 0)
        paid = (self.price > 0) | (above > 0)
        return np.where(paid, sent * _share(self.money, (self.price * sent).sum() + above.sum()), sent)

    def best(self) -> Floats | None:
        """The most OFV, and then the least cost, by two small LPs. None if HiGHS fails on them."""
        problem, fuller, sent = self.problem, self.fuller, np.zeros_like(self.most)
        sources, targets = np.nonzero(self.most)
        if not len(sources):
            return sent
        most, n = self.most[sources, targets], len(sent)
        made = most * problem.r[sources, targets]
        affords = np.divide(self.money, fuller.extra_cost, out=np.full(n, np.inf), where=fuller.extra_cost > 0)
        extra = np.minimum(np.minimum(fuller.extra, affords), np.bincount(targets, made, n))
        ofv, cost = (
            np.append(made, np.zeros(n)),
            np.append(most * self.price[sources, targets], fuller.extra_cost * extra),
        )
        lp = _Shares(len(ofv))
        for i in range(n):
            lp.limit(np.append(most * (sources == i), np.zeros(n)), problem.q[i])
            lp.limit(np.append(made * (targets == i), -extra * (np.arange(n) == i)), problem.qmax[i])
        lp.limit(cost, self.money)
        lp.limit(ofv, fuller.enough)
        if (shares := lp.least(-ofv)) is None:
            return None
        lp.limit(-ofv, -float(ofv @ shares))
        cheaper = lp.least(cost)
        sent[sources, targets] = most * (shares if cheaper is None else cheaper)[: len(most)]
        return self.repaired(sent)


def _share(limit: Floats | float, used: Floats | float, leeway: float = 0.0) -> Floats:
    with np.errstate(all="ignore"):
        return np.where(np.greater(used, limit * (1 + leeway)), np.divide(limit, used), 1.0)


class _Shares:
    """An LP over variables from 0 to 1."""

    def __init__(self, size: int) -> None:
        self._highs = highspy.Highs()
        for option, value in {"output_flag": False, "threads": 1, "presolve": "off"}.items():
            self._highs.setOptionValue(option, value)
        self._highs.addVars(size, np.zeros(size), np.ones(size))

    def limit(self, weights: Floats, most: float) -> None:
        if weights[weights > 0].sum() > most:
            used, scale = np.flatnonzero(weights).astype(np.int32), ROW / abs(weights).max()
            self._highs.addRow(-np.inf, scale * most, len(used), used, scale * weights[used])

    def least(self, weights: Floats) -> Floats | None:
        scaled = ROW * weights / (abs(weights).max() or 1)
        self._highs.changeColsCost(len(weights), np.arange(len(weights), dtype=np.int32), scaled)
        run_here(self._highs)
        is_solved = self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return np.clip(self._highs.getSolution().col_value, 0, 1) if is_solved else None
