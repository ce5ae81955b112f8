"""An exact search over y, for the x of a run's best plan. Importing this imports Numba."""

from collections.abc import Iterator
from itertools import count

from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.solvers.compiled.sites import SMALL, Sites
from frp.solvers.tree.stages import TwoStageSearch

FIRST_TURN = 5
"""Until then the best x changes too often."""


def exact_y_turns(instance: Instance, sites: Sites, run: Run) -> Iterator[None]:
    """A slice of the branch and bound for each. Annealing can miss the one y that spends almost exactly the budget."""
    searched_x: list[int] = []
    for turn in count(1):
        if (best := run.best) and turn >= FIRST_TURN and instance.n <= SMALL:
            if searched_x != best.x.tolist():
                search, searched_x = TwoStageSearch(instance, sites, run, best.x), best.x.tolist()
            search.consider(best)
            search.advance(search.slice)
        yield
