"""An exact search over y, for the x of a run's best plan. Importing this imports Numba."""

from frp.problem.instance import Instance
from frp.solvers.kernels.sites import Sites
from frp.solvers.prover import Prover
from frp.solvers.run import Run

FIRST_TURN = 5
"""Until then the best x changes too often."""
MOST_FACILITIES = 40
"""With more, the time is better spent on annealing."""


class Polisher:
    """Annealing soon has the right x, but can miss the one y that spends the budget to the last coin."""

    def __init__(self, instance: Instance, sites: Sites, run: Run) -> None:
        self.instance, self.sites, self.run = instance, sites, run
        self._prover: Prover | None = None
        self._x, self._turns = list[int](), 0

    def advance(self) -> None:
        """One slice of the branch and bound, unless it has finished with this x."""
        best, self._turns = self.run.best, self._turns + 1
        if best is None or self._turns < FIRST_TURN or self.instance.n > MOST_FACILITIES:
            return
        if self._prover is None or self._x != best.x.tolist():
            self._prover, self._x = Prover(self.instance, self.sites, self.run, best.x), best.x.tolist()
        self._prover.consider(best)
        self._prover.advance(self._prover.slice)
