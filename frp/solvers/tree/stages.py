"""The two stages of the branch and bound, OFV and then cost, a slice at a time. Importing this imports Numba."""

import math

import numpy as np

from frp.contract.run import Run, charge
from frp.problem.instance import Instance, enough_of
from frp.problem.numbers import TOLERANCE, BoolArray, IntArray, at_most
from frp.problem.plan import Plan, output_ceiling
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.finishing import AmountsTest, PatternSearch
from frp.solvers.tree.kernels import search
from frp.solvers.tree.kernels.node import BUDGET, FLOOR
from frp.solvers.tree.kernels.search import DEPTH, PHASE
from frp.solvers.tree.steps import steps_of

STEP = 1e-11
"""More OFV means at least this share more: far below the tolerance, and above the search's allowance for rounding."""
AIM_HIGH_AFTER = 15
"""Slices below the root. A search for just any better plan that takes longer may be lost among the poor ones."""
AIMS = (0.8, 0.5)
"""So the next searches ask for this share of the way from the best plan to the bound."""


class TwoStageSearch:
    """Asks "is there a plan with more OFV?" until there is none, and then "is there one with as much for less?".

    A *merit* is what the stage in hand wants more of: the OFV, and then the cost as its negative.
    """

    def __init__(self, instance: Instance, sites: Sites, run: Run, x: IntArray | None = None) -> None:
        """With an x, it searches only the plans that keep those facilities open, and its bounds are theirs alone."""
        self.instance, self.sites, self.run = instance, sites, run
        self.best: Plan | None = None
        self.is_done = False
        self._stage = FLOOR  # the limit that moves
        self._bounds = [output_ceiling(instance), 0.0]  # on each stage's merit
        self._output_step, self._cost_step = steps_of(sites)
        self._aims: list[float]
        self._begin_aiming()
        self._amounts, self._patterns = AmountsTest(sites), PatternSearch(sites)
        self._tree = search.new_tree(sites, *self._limits(), x)

    @property
    def bound(self) -> float:
        return self._bounds[FLOOR]

    @property
    def cost_bound(self) -> float | None:
        """Once the OFV is proven: no plan has as much for less."""
        return abs(self._bounds[BUDGET]) if self._stage == BUDGET else None

    @property
    def gap(self) -> float:
        """Between the best plan's merit and the bound on it."""
        if self.best is None:
            return math.inf
        return self._bounds[self._stage] - (self.best.ofv if self._stage == FLOOR else -self.best.cost)

    @property
    def slice(self) -> int:
        return search.slice_of(self._tree)

    @property
    def is_at_the_root(self) -> bool:
        """It is still settling the bound."""
        return bool(self._tree.path.counts[DEPTH] == 0)

    @property
    def favoured(self) -> BoolArray:
        """The facilities that the last relaxation opened."""
        return np.asarray(self._tree.relaxed.opening.is_open == 1)

    def consider(self, plan: Plan | None) -> None:
        """A plan from anywhere narrows the search."""
        if plan and plan.feasible:
            if self.best and self._stage == BUDGET:
                is_better = plan.ofv >= self.bound * (1 - TOLERANCE) and plan.cost < self.best.cost
            else:
                is_better = self.best is None or (plan.ofv, -plan.cost) > (self.best.ofv, -self.best.cost)
            if is_better:
                self.best = plan
                self._tree.node.limits[:] = self._limits()

    def advance(self, steps: int) -> None:
        """Go on for about the work of this many relaxations, and charge the run for each that is made."""
        work_a_step, steps_given = (self.instance.n + 5) ** 2, steps
        self._end_the_first_stage_at_enough()
        while steps > 0 and not self.is_done and self.run.evaluations_left:
            counts, before = self._tree.path.counts, steps
            counts[search.TESTS_AMOUNTS] = self._amounts.is_due
            done = search.explore(self.sites, self._tree, int(min(steps, self.run.evaluations_left)))
            charge(self.run, done)
            steps -= done + search.simplex_work(self._tree)
            if counts[PHASE] == search.HAS_PLAN:
                self.consider(self.run.offer(self._tree.node.target))
                counts[PHASE] = search.BACKTRACKING
            elif counts[PHASE] > search.HAS_PLAN and self._amounts.is_due and not self._amounts.passes(self._tree):
                counts[PHASE] = search.BACKTRACKING
            elif counts[PHASE] == search.HAS_X:
                counts[PHASE] = self._search_patterns()
                steps -= self._patterns.work // work_a_step
            elif counts[PHASE] == search.HAS_PRICES:
                counts[PHASE] = search.BRANCHING
            self._amounts.earn((before - steps) * work_a_step)
            self._take_stock()
            if self.run.seconds_left <= 0:
                break
        if steps_given and not (self.is_done or self.is_at_the_root):
            self._aim_high()

    def _search_patterns(self) -> int:
        """Returns the node's next phase. After a new best plan, that is to search it again under the new limits."""
        best, rise = self.best, np.zeros(2)  # from a plan that is found to the limit that the next must meet
        if best and self._stage == BUDGET:
            rise[BUDGET] = -self._just_better(best) - best.cost
        else:
            rise[FLOOR] = max(STEP * (best.ofv if best else self.bound), math.ulp(0.0))
        is_empty, found = self._patterns.search(self._tree, rise)
        if is_empty:
            return search.BACKTRACKING
        if found is not None:
            self.consider(self.run.offer(found))
        return search.BRANCHING if self.best is best else search.ENTERING

    def _take_stock(self) -> None:
        """Update the bound and, if the search in hand is over, begin the next."""
        asked_for = self._asked_for()
        if not search.is_exhausted(self._tree.path):  # what has been discarded is only known to be under what was asked
            self._lower_the_bound(max(float(search.open_bounds(self._tree.path)[self._stage]), asked_for))
        elif self.best and asked_for > self._just_better(self.best):  # the aim was too high, so it is a bound
            self._lower_the_bound(asked_for)
            self._aim, self._aims = -math.inf, self._aims[1:]
            self._start_again(for_cost=False)
        elif self._stage == FLOOR and self.best:
            self._begin_the_second_stage(self.best)
        else:
            self.is_done = True
        self._end_the_first_stage_at_enough()
        if self._stage == BUDGET and self.best and self.best.cost == 0:
            self.is_done = True

    def _end_the_first_stage_at_enough(self) -> None:
        if self._stage == FLOOR and self.best and self.best.ofv >= enough_of(self.instance):
            self._begin_the_second_stage(self.best)

    def _begin_the_second_stage(self, best: Plan) -> None:
        """Cost leads the multipliers if the budget did not limit the output. If it did, the root's last ones serve."""
        self._stage, self._bounds[FLOOR], self.is_done = BUDGET, best.ofv, best.cost == 0
        self._begin_aiming()
        self.consider(self.run.best)
        self._start_again(for_cost=at_most(min(self.sites.on_offer, enough_of(self.instance)), best.ofv))

    def _start_again(self, *, for_cost: bool) -> None:
        self._tree.node.limits[:] = self._limits()
        self._tree = search.start_again(self.sites, self._tree, for_cost=for_cost)

    def _lower_the_bound(self, merit: float) -> None:
        merit = min(self._bounds[self._stage], merit)
        is_ofv = self._stage == FLOOR
        self._bounds[self._stage] = self._output_step.down_from(merit) if is_ofv else -self._cost_step.up_from(-merit)

    def _begin_aiming(self) -> None:
        self._aims = list(AIMS)
        self._aim = -math.inf  # the merit that is asked for; within one search it only rises
        self._patience = AIM_HIGH_AFTER

    def _aim_high(self) -> None:
        """Once the search has taken long, ask for a much better plan."""
        self._patience -= 1
        if self._aims and self.best and self._patience < 0:
            self._aim = max(self._aim, self._bounds[self._stage] - (1 - self._aims[0]) * self.gap)
            self._tree.node.limits[:] = self._limits()

    def _just_better(self, plan: Plan) -> float:
        """The least merit that would be news."""
        if self._stage == FLOOR:
            return self._up_from(max(plan.ofv * (1 + STEP), math.ulp(0.0)))
        return self._up_from(-plan.cost * (1 - 0.99 * TOLERANCE))

    def _up_from(self, merit: float) -> float:
        return self._output_step.up_from(merit) if self._stage == FLOOR else -self._cost_step.down_from(-merit)

    def _asked_for(self) -> float:
        if self.best is None:
            return 0.0
        least = self._just_better(self.best)
        return self._up_from(self._aim) if self._aim > least else least

    def _limits(self) -> tuple[float, float]:
        """The least OFV and the most cost of the plans that are sought."""
        if self._stage == FLOOR:
            return self._asked_for(), self._cost_step.down_from(self.instance.budget / (1 - TOLERANCE))
        return self.bound * (1 - TOLERANCE), -self._asked_for()
