"""Rounds of annealing, a slice at a time. Importing this imports Numba."""

import numpy as np

from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE, at_most
from frp.problem.plan import output_ceiling
from frp.solvers.kernels.rebuild.layout import all_open
from frp.solvers.kernels.rebuild.search import AIM, BEST_COST, BEST_OFV, COST_WEIGHT, TEMPERATURE, Search, anneal
from frp.solvers.kernels.sites import Sites
from frp.solvers.run import Run

PARAMS = np.array([0.35, 0.1, 0, 0.04, 0.3, 3, 3, 1.5, 0.8, 2, 0.0, 0.05, 0.01, 0.25, 0.04, 0.003, 100, 1.3, 0, 0, 0.03, 0.5, 0.001])


class Rebuilder:
    def __init__(self, instance: Instance, sites: Sites, run: Run, share: float = 1.0) -> None:
        self.instance, self.run = instance, run
        self._exchange = output_ceiling(instance) / (instance.current_cost or 1.0) or 1.0
        state = np.array([1.0, self._exchange, 0, 0, -1, np.inf])
        random = run.rng.integers(2**63, size=1, dtype=np.uint64)
        budget = instance.budget / (1 - TOLERANCE)
        P = PARAMS.copy(); P[18] = self._exchange * 1e-3; P[19] = self._exchange * 1e3
        self._search = Search(all_open(sites), random, budget, TOLERANCE, state, np.zeros(instance.n, np.uint32), P)
        self._length = self._done = self._moves = 0
        self.slice = 100_000 // (instance.n + 20)

    def advance(self, moves: int) -> None:
        """Make up to this many moves, and charge the run for each."""
        state = self._search.state
        if self._done == self._length:
            self._begin_round()
        moves = int(min(moves, self._length - self._done, self.run.evaluations_left))
        if not self.run.keep_going(moves):
            return
        first, last = (PARAMS[14] * (PARAMS[15] / PARAMS[14]) ** (done / self._length) for done in (self._done, self._done + moves))
        before = state[BEST_OFV], state[BEST_COST]
        anneal(self._search, moves, first, last)
        self._done, self._moves = self._done + moves, self._moves + moves
        if (state[BEST_OFV], state[BEST_COST]) != before:
            self.run.offer(self._search.best)
            self._aim()

    def _begin_round(self) -> None:
        state, rng = self._search.state, self.run.rng
        self._length, self._done = int(self._length * PARAMS[17]) or int(PARAMS[16] * self.instance.n), 0
        if progress := self.run.progress * (self._moves > 0):
            left = self._moves * (1 - progress) / progress
            if left < 2.5 * self._length:
                self._length = max(int(0.97 * left), self.slice)
        state[TEMPERATURE] = 0.05 * float(self.instance.output.mean())
        self._for_cost = rng.random() < PARAMS[21]
        self._weight = 10 ** rng.uniform(-1, 0)
        self._aim()

    def _aim(self) -> None:
        state, best = self._search.state, self.run.best
        at_ceiling = best and at_most(output_ceiling(self.instance), best.ofv)
        state[AIM] = best.cost * (1 - 2 * TOLERANCE) if best and at_ceiling and self._for_cost else self._search.budget
        state[COST_WEIGHT] = self._exchange * self._weight * (PARAMS[20] if at_ceiling else PARAMS[22])
