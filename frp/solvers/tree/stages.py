"""The two stages of the branch and bound, OFV and then cost, a slice at a time. Importing this imports Numba."""

import math

import numpy as np

from frp.contract.run import Run, charge
from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE, FloatArray, IntArray
from frp.problem.plan import Plan, output_ceiling
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels import search
from frp.solvers.tree.kernels.node import REMOVED

STEP = 1e-11
"""More OFV means at least this share more: far below the tolerance, and above the search's allowance for rounding."""
AIM_HIGH_ABOVE = 40
"""With more facilities, a search for just any better plan gets lost among the poor ones."""
AIMS = (0.8, 0.5)
"""So the first searches ask for this share of the way from the best plan to the bound."""
PATIENCE, MORE_PATIENCE = 100, 1.2
"""Slices without a plan, after which such a search dives afresh; and how that grows each time."""


class TwoStageSearch:
    """Asks "is there a plan with more OFV?" until there is none, and then "is there one with as much for less?"."""

    def __init__(self, instance: Instance, sites: Sites, run: Run, x: IntArray | None = None) -> None:
        """With an x, it searches only the plans that keep those facilities open, and its `bound` is theirs alone."""
        self.instance, self.sites, self.run, self._x = instance, sites, run, x
        self.best: Plan | None = None
        self.bound = output_ceiling(instance)
        self.is_done = False
        self._aims = list(AIMS) if instance.n > AIM_HIGH_ABOVE else []
        self._aim = 0.0  # the OFV that is asked for; within one search it only rises
        self._fruitless, self._patience = 0, float(PATIENCE)
        self._grain, self._off_grain = grain(
            np.append(sites.gain, instance.capacity[instance.capacity < sites.gain.sum(axis=1)])
        )
        self._floor: float | None = None  # the OFV to keep; set once the first stage is over
        self._tree = self._new_tree()

    @property
    def slice(self) -> int:
        """About 2 ms of steps. They get quicker as choices are removed."""
        return max(600_000 // ((self.instance.n + 5) ** 2 - int(self._tree.node.counts[REMOVED])), 1)

    def consider(self, plan: Plan | None) -> None:
        """A plan from anywhere narrows the search."""
        if plan and plan.feasible:
            if self._floor is None:
                is_better = self.best is None or (plan.ofv, -plan.cost) > (self.best.ofv, -self.best.cost)
            else:
                is_better = plan.ofv >= self._floor and self.best is not None and plan.cost < self.best.cost
            if is_better:
                self.best = plan
                self._tree.node.limits[:] = self._limits()

    def advance(self, steps: int) -> None:
        """Go on for this many relaxations, and charge the run for each."""
        left = int(min(steps, self.run.evaluations_left))
        while left and not self.is_done:
            done = search.explore(self.sites, self._tree, left)
            charge(self.run, done)
            left -= done
            self._take_stock()

    def _new_tree(self) -> search.Tree:
        return search.new_tree(self.sites, *self._limits(), self._x, for_cost=self._floor is not None)

    def _take_stock(self) -> None:
        tree = self._tree
        if tree.counts[search.HAS_PLAN]:
            self.consider(self.run.offer(tree.plan))
        if not search.is_exhausted(tree):
            if self._floor is None:
                self.bound = min(self.bound, max(search.open_bound(tree), self._limits()[0]))
                self._aim_high()
        elif self._floor is None and self._aim and self._aim == self._limits()[0]:  # too high, so it is a bound
            self.bound, self._aim, self._aims = min(self.bound, self._aim), 0.0, self._aims[1:]
            self._tree = self._new_tree()
        elif self._floor is None and self.best and self.best.cost > 0:
            self.bound, self._floor = self.best.ofv, self.best.ofv * (1 - TOLERANCE)
            self.consider(self.run.best)
            self._tree = self._new_tree()
        else:
            self.is_done = True
        self.is_done |= self._floor is not None and self.best is not None and self.best.cost == 0

    def _aim_high(self) -> None:
        """Only below the root, which settles the bound."""
        tree = self._tree
        if self._aims and self.best and tree.counts[search.DEPTH]:
            self._aim = max(self._aim, self.best.ofv + self._aims[0] * (self.bound - self.best.ofv))
            tree.node.limits[:] = self._limits()
            self._fruitless = 0 if tree.counts[search.HAS_PLAN] else self._fruitless + 1
            if self._fruitless > self._patience:
                self._fruitless, self._patience = 0, self._patience * MORE_PATIENCE
                search.dive_afresh(tree)

    def _limits(self) -> tuple[float, float]:
        """The least OFV and the most cost of a plan that would be news."""
        budget = self.instance.budget / (1 - TOLERANCE)
        if self.best is None:
            return 0.0, budget
        if self._floor is not None:
            return self._floor, self.best.cost * (1 - 0.99 * TOLERANCE)
        ofv, least = self.best.ofv, STEP * self.best.ofv
        is_round = 2 * self.instance.n * self._off_grain <= least  # then two OFVs differ by a grain, or not at all
        more = max(least, self._grain - 2 * least if is_round else 0.0, math.ulp(0.0))
        return max(ofv + more, self._aim), budget


def grain(values: FloatArray) -> tuple[float, float]:
    """A step, and how far at most a value is from a multiple of it. For round data that is next to nothing."""
    unit = 10.0 ** max(math.floor(math.log10(values.max() or 1.0)) - 7, -300)
    counts = np.rint(values / unit)
    return unit * int(np.gcd.reduce(counts.astype(np.int64))), float(abs(values - counts * unit).max())
