"""The two stages of the branch and bound, OFV and then cost, a slice at a time. Importing this imports Numba."""

import math

import numpy as np

from frp.contract.run import Run, charge
from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE, BoolArray, IntArray, at_most
from frp.problem.plan import Plan, output_ceiling
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels import filling, patterns, search
from frp.solvers.tree.kernels.node import BUDGET, FLOOR
from frp.solvers.tree.kernels.search import DEPTH, PHASE
from frp.solvers.tree.steps import steps_of

STEP = 1e-11
"""More OFV means at least this share more: far below the tolerance, and above the search's allowance for rounding."""
AIM_HIGH_AFTER = 15
"""Slices below the root. A search for just any better plan that takes longer may be lost among the poor ones."""
AIMS = (0.8, 0.5)
"""So the next searches ask for this share of the way from the best plan to the bound."""
PATIENCE, MORE_PATIENCE = 100, 1.2
"""Slices without a plan, after which such a search dives afresh; and how that grows each time."""


class TwoStageSearch:
    """Asks "is there a plan with more OFV?" until there is none, and then "is there one with as much for less?"."""

    def __init__(self, instance: Instance, sites: Sites, run: Run, x: IntArray | None = None) -> None:
        """With an x, it searches only the plans that keep those facilities open, and its `bound` is theirs alone."""
        self.instance, self.sites, self.run = instance, sites, run
        self.best: Plan | None = None
        self.bound = output_ceiling(instance)
        self.is_done = False
        self._aims, self._aim = list(AIMS), 0.0  # the OFV that is asked for; within one search it only rises
        self._slices, self._fruitless, self._patience = 0, 0, float(PATIENCE)
        self._output_step, self._cost_step = steps_of(sites)
        self._floor: float | None = None  # the OFV to keep; set once the first stage is over
        self._patterns, self._filling = patterns.new_patterns(), filling.new_filling(instance.n)
        self._tree = search.new_tree(sites, *self._limits(), x)

    @property
    def slice(self) -> int:
        return search.slice_of(self._tree)

    @property
    def favoured(self) -> BoolArray:
        """The facilities that the last relaxation opened."""
        return np.asarray(self._tree.relaxed.opening.is_open == 1)

    @property
    def _is_first_stage(self) -> bool:
        return self._floor is None

    def consider(self, plan: Plan | None) -> None:
        """A plan from anywhere narrows the search."""
        if plan and plan.feasible:
            if self._floor is None:
                is_better = self.best is None or (plan.ofv, -plan.cost) > (self.best.ofv, -self.best.cost)
            else:
                is_better = plan.ofv >= self._floor and self.best is not None and plan.cost < self.best.cost
            if is_better:
                self.best, self._fruitless = plan, 0
                self._tree.node.limits[:] = self._limits()

    def advance(self, steps: int) -> None:
        """Go on for about the work of this many relaxations, and charge the run for each that is made."""
        while steps > 0 and not self.is_done and self.run.evaluations_left:
            done = search.explore(self.sites, *self._tree, int(min(steps, self.run.evaluations_left)))
            charge(self.run, done)
            steps -= done + search.simplex_work(self._tree)
            counts = self._tree.path.counts
            if counts[PHASE] == search.HAS_PLAN:
                self.consider(self.run.offer(self._tree.node.target))
                counts[PHASE] = search.BACKTRACKING
            elif counts[PHASE] == search.HAS_X:
                counts[PHASE] = self.search_patterns()
                steps -= int(self._filling.work[0]) // (self.instance.n + 5) ** 2
            self._take_stock()
        if self._is_first_stage and not self.is_done:
            self._aim_high()

    def search_patterns(self) -> int:
        """Returns the node's next phase. After a new best plan, that is to search it again under the new limits."""
        node, relaxed, path, best = self._tree.node, self._tree.relaxed, self._tree.path, self.best
        ofv, cost = (best.ofv, best.cost) if best else (self.bound, 0.0)
        rise = np.zeros(2)  # from a plan that is found to the limit that the next must meet
        if self._is_first_stage:
            rise[FLOOR] = max(STEP * ofv, math.ulp(0.0))
        else:
            rise[BUDGET] = self._limits()[BUDGET] - cost
        outcome = filling.fill_all(self.sites, node, relaxed, self._patterns, self._filling, path.surplus[0], rise)
        if outcome == filling.EXHAUSTED:
            return search.BACKTRACKING
        if outcome == filling.FOUND:
            self.consider(self.run.offer(self._filling.plan))
        return search.BRANCHING if self.best is best else search.ENTERING

    def _take_stock(self) -> None:
        """Update the bound and, if the search in hand is over, begin the next."""
        asked_for = self._limits()[FLOOR]
        if not search.is_exhausted(self._tree.path):
            if self._is_first_stage:  # what has been discarded is only known to be under the floor
                self._lower_bound(max(search.open_bound(self._tree.path), asked_for))
        elif self._is_first_stage and self._aim and self._aim == asked_for:  # it was too high, so it is a bound
            self._lower_bound(self._aim)
            self._aim, self._aims = 0.0, self._aims[1:]
            self._start_again()
        elif self._is_first_stage and self.best and self.best.cost > 0:  # the OFV is proven, and cost is next
            self.bound, self._floor = self.best.ofv, self.best.ofv * (1 - TOLERANCE)
            self.consider(self.run.best)
            self._start_again()
        else:
            self.is_done = True
        if not self._is_first_stage and self.best and self.best.cost == 0:
            self.is_done = True

    def _lower_bound(self, bound: float) -> None:
        self.bound = self._output_step.down_from(min(self.bound, bound))

    def _start_again(self) -> None:
        """Cost leads the multipliers only once all output is kept. Until then the root's last ones serve as a start."""
        self._tree.node.limits[:] = self._limits()
        keeps_all = not self._is_first_stage and at_most(self.sites.on_offer, self.bound)
        self._tree = search.start_again(self.sites, self._tree, for_cost=keeps_all)

    def _aim_high(self) -> None:
        """Once the search has taken long, ask for a much better plan."""
        path = self._tree.path
        if path.counts[DEPTH] == 0:  # the root is still settling the bound
            return
        self._slices += 1
        if self._aims and self.best and self._slices > AIM_HIGH_AFTER:
            self._aim = max(self._aim, self.best.ofv + self._aims[0] * (self.bound - self.best.ofv))
            self._tree.node.limits[:] = self._limits()
            self._fruitless += 1
            if self._fruitless > self._patience:
                self._fruitless, self._patience = 0, self._patience * MORE_PATIENCE
                search.dive_afresh(path)

    def _limits(self) -> tuple[float, float]:
        """The least OFV and the most cost of a plan that would be news."""
        budget = self._cost_step.down_from(self.instance.budget / (1 - TOLERANCE))
        if self.best is None:
            return 0.0, budget
        if self._floor is not None:
            return self._floor, self._cost_step.down_from(self.best.cost * (1 - 0.99 * TOLERANCE))
        more = max(self.best.ofv * (1 + STEP), math.ulp(0.0))
        return max(self._output_step.up_from(more), self._aim), budget
