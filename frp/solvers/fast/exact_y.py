"""An exact search over y, for the x of a run's best plan. Importing this imports Numba."""

from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.stages import TwoStageSearch

FIRST_TURN = 5
"""Until then the best x changes too often."""
MOST_FACILITIES = 40
"""With more, the time is better spent on annealing."""


class ExactY:
    """Annealing soon has the right x, but can miss the one y that spends almost exactly the budget."""

    def __init__(self, instance: Instance, sites: Sites, run: Run) -> None:
        self.instance, self.sites, self.run = instance, sites, run
        self._search: TwoStageSearch | None = None
        self._x, self._turns = list[int](), 0

    def advance(self) -> None:
        """One slice of the branch and bound, unless it has finished with this x."""
        best, self._turns = self.run.best, self._turns + 1
        if best is None or self._turns < FIRST_TURN or self.instance.n > MOST_FACILITIES:
            return
        if self._search is None or self._x != best.x.tolist():
            self._search, self._x = TwoStageSearch(self.instance, self.sites, self.run, best.x), best.x.tolist()
        self._search.consider(best)
        self._search.advance(self._search.slice)
