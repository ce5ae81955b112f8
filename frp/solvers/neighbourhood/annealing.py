"""The rounds of `fast`'s annealing, a slice at a time. Importing this imports Numba."""

import numpy as np

from frp.contract.run import Run, charge
from frp.problem.instance import Instance, enough_of
from frp.problem.numbers import TOLERANCE, IntArray, at_most
from frp.problem.plan import output_ceiling
from frp.solvers.compiled.sites import SMALL, Sites
from frp.solvers.neighbourhood.kernels.layout import layout_of
from frp.solvers.neighbourhood.kernels.search import (
    BEST_COST,
    BEST_OFV,
    FINE_TEMPERATURE,
    TEMPERATURE,
    Search,
    Style,
    anneal,
    exchange,
)

FIRST_ROUND, GROWTH, THOROUGH = 100, 1.3, 3000
"""Moves a facility in the first round; how each round grows; and, once fewer are left, one round takes them all."""
FIRST_RATE, LAST_RATE = 0.04, 0.0003
"""The share of worse moves that is accepted, as a round begins and as it ends."""
EXCHANGES, EXCHANGE_RATE = 50, 0.015
"""A large instance gets so many small moves for each ruin, or n/3, and they are accepted so much less often."""


class Annealing:
    """Each round goes on from the last one's plan, reheated, and weighs money in another way."""

    def __init__(self, instance: Instance, sites: Sites, run: Run, start: IntArray) -> None:
        self.instance, self.run = instance, run
        self.slice = 2000 if instance.n <= 100 else 1000
        """A few milliseconds of moves."""
        self._ceiling = output_ceiling(instance)
        worth = min(self._ceiling / (instance.current_cost or 1.0), 1e200) or 1.0
        self._search = Search(
            layout=layout_of(sites, start, run.rng),
            random=run.rng.integers(2**63, size=1, dtype=np.uint64),
            budget=instance.budget / (1 - TOLERANCE),
            tolerance=TOLERANCE,
            exchange=worth,
            enough=enough_of(instance),
            state=np.array([0.0, 0.0, worth, -1.0, np.inf]),
            best=np.zeros(instance.n, np.uint32),
        )
        self._length = self._done = 0  # the moves of the round in hand, and how many of them are made
        self._moves = 0  # in all rounds
        self._last_round_from: float | None = None  # the run's progress as the last round began

    def advance(self, moves: int) -> None:
        """Make up to this many moves, and charge the run for each."""
        if self._done == self._length and self._last_round_from is None:
            self._begin_round()
        if self._last_round_from is not None:  # keep its cooling in step with the limit, whatever the pace of the moves
            used = (self.run.progress - self._last_round_from) / (1 - self._last_round_from)
            self._done = min(int(used * self._length), self._length - self.slice)
        moves = int(min(moves, self._length - self._done, self.run.evaluations_left))
        if not self.run.keep_going(moves):
            return
        ends = (self._done / self._length, (self._done + moves) / self._length)
        state = self._search.state
        before = state[BEST_OFV], state[BEST_COST]
        first_rate, last_rate = (FIRST_RATE ** (1 - end) * LAST_RATE**end for end in ends)
        anneal(self._search, self._style(), moves, first_rate, last_rate)
        if self.instance.n > SMALL and (left := self.run.evaluations_left):
            exchanges = int(min(max(EXCHANGES, self.instance.n // 3) * moves, left))
            charge(self.run, exchanges)
            exchange(self._search, self._style(), exchanges, last_rate * EXCHANGE_RATE)
        self._done, self._moves = self._done + moves, self._moves + moves
        if (state[BEST_OFV], state[BEST_COST]) != before:
            self.run.offer(self._search.best)

    def _begin_round(self) -> None:
        n, rng, progress = self.instance.n, self.run.rng, self.run.progress
        self._length = int(self._length * GROWTH) if self._length else FIRST_ROUND * n
        self._done = 0
        if self._moves and 0 < progress < 1:
            moves_left = self._moves * (1 - progress) / progress
            if moves_left < max(2.5 * self._length, THOROUGH * n):
                self._length, self._last_round_from = max(int(moves_left), 2 * self.slice), progress
        self._search.state[[TEMPERATURE, FINE_TEMPERATURE]] = 0.05 * self._ceiling / n
        self._cost_weight = 10 ** rng.uniform(-1, 0)
        is_last = self._last_round_from is not None
        self._rebate = 0.5 if is_last or rng.random() < 0.6 else 0.0
        aims_under_the_best = rng.random() < 0.5 or is_last
        saving = float(np.median(self.instance.fixed_cost)) * 10 ** rng.uniform(-2, 0)
        self._saving = saving if aims_under_the_best else 0.0

    def _style(self) -> Style:
        """Once all output is kept, only cost is left to improve: it weighs more, and some rounds aim under the best."""
        best = self.run.best
        keeps_all = best is not None and at_most(self._ceiling, best.ofv)
        return Style(
            aim=best.cost - self._saving if best and keeps_all and self._saving else self._search.budget,
            cost_weight=self._search.exchange * self._cost_weight * (0.03 if keeps_all else 0.001),
            rebate=self._rebate,
            pace=min(max(100 / self._length, 3e-4), 0.01),
        )
