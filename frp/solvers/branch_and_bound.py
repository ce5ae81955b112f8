"""The dedicated exact solver: the branch and bound, taking turns with `fast`, which feeds it plans."""

from collections import deque
from collections.abc import Iterator
from typing import Annotated

import numpy as np

from frp.contract.parameters import About
from frp.contract.run import Run, ledger
from frp.problem.instance import Instance
from frp.problem.plan import Plan, broken_rules, stranded, widest
from frp.solvers.compiled.sites import SMALL, at_the_margin, sites_of
from frp.solvers.greedy import greedy
from frp.solvers.loading import load_searches
from frp.solvers.selection import best_selection

HUGE = 200
"""Above this, where money is scarce, the facilities that are the best value are a better start than the greedy plan."""
LONGEST = 2.0
"""Slices of the annealing in one turn. To give it more, the tree gets less."""


def branch_and_bound(
    instance: Instance,
    run: Run,
    *,
    heuristic: Annotated[
        float, About("work for `fast`, over work for the proof; 0 for none", most=100, tuned_in=(0.1, 10.0, "log"))
    ] = 1.0,
) -> Plan | None:
    """A compiled search with Lagrangian bounds. Proves OFV, then cost."""
    latest = deque(turns(instance, run, heuristic), maxlen=1)
    return latest[0] if latest else None


def turns(instance: Instance, run: Run, heuristic: float = 1.0) -> Iterator[Plan | None]:
    """The best plan after each turn of a few milliseconds, until a proof or the limit. Claims what gets proven.

    A turn is a fixed amount of work, so the plan that is proven optimal doesn't depend on the machine's load.
    """
    if len(stranded(instance)):
        run.claim("infeasible")
        return
    sites = sites_of(instance)
    if heuristic and (plan := best_selection(instance, sites, run)):
        run.claim("optimal")
        yield run.offer(plan)
        return
    with run.untimed():
        load_searches()
    from frp.solvers.neighbourhood.annealing import Annealing
    from frp.solvers.neighbourhood.swapping import nearest, swap_from
    from frp.solvers.tree.stages import TwoStageSearch

    is_large, start, shares = instance.n > SMALL, run.offer(widest(instance)), _Shares(instance.n)
    search, guess = TwoStageSearch(instance, sites, run), None
    if heuristic and instance.n > HUGE and at_the_margin(sites, np.inf, instance.budget)[0] < sites.on_offer:
        search.advance(1)
        guess = run.offer(nearest(sites, search.favoured)) if search.favoured.any() else None
        shares.ratio = shares.most
    if heuristic and is_large:
        start = guess if guess and not broken_rules(guess) else run.offer(greedy(instance, sites, run))
    annealing = Annealing(instance, sites, run, (run.start or start).assignment) if heuristic else None
    search.consider(run.best)
    run.claim(bound=search.bound)
    best_annealed = run.best
    while not search.is_done and run.keep_going(0):
        before = run.best
        if annealing and (moves := int(min(shares.of_moves * heuristic * annealing.slice, run.evaluations_left / 2))):
            annealing.advance(moves)
        if run.best is not before:
            best_annealed = run.best
        steps = shares.steps_of(search.slice) if annealing else search.slice
        if annealing and is_large and steps:
            swap_from(instance, sites, run, search.favoured)
        shares.after_the_heuristic(has_improved=run.best is not before, leads=run.best is best_annealed)
        search.consider(run.best)
        gap = search.gap
        search.advance(steps)
        if search.gap < 0.99 * gap:
            shares.after_a_better_bound()
        run.claim(bound=search.bound)
        ledger(run).cost_bound = search.cost_bound
        if not search.is_done:
            yield search.best
    if search.is_done:
        run.claim("optimal" if search.best else "infeasible")
        yield search.best


class _Shares:
    """How a turn is divided. A small search soon finds the best plan by itself, and a large one may never end."""

    def __init__(self, n: int) -> None:
        self._is_large, self._steps_due = n > SMALL, 0.0
        self.ratio, self.most = 1.0, max(LONGEST, n / 25)
        """Slices of the annealing for each slice of the tree."""

    @property
    def of_moves(self) -> float:
        return min(self.ratio, LONGEST)

    def steps_of(self, whole_slice: int) -> int:
        steps, self._steps_due = divmod(self._steps_due + whole_slice * min(LONGEST / self.ratio, 1), 1)
        return int(steps)

    def after_the_heuristic(self, *, has_improved: bool, leads: bool) -> None:
        if not self._is_large:
            self.ratio = self.ratio if has_improved else max(self.ratio / 2, 0.1)
        elif leads:
            self.ratio = min(self.ratio * (1 + self.most / 200), self.most)
        else:
            self.ratio = max(self.ratio * 0.9, 0.2)

    def after_a_better_bound(self) -> None:
        self.ratio = min(self.ratio, max(self.ratio / 2, LONGEST))
