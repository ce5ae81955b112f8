"""The two searches that may finish a node without splitting it: amounts, and patterns. Importing this imports Numba."""

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels import amounts, filling, patterns, states
from frp.solvers.tree.kernels.node import ALL
from frp.solvers.tree.kernels.search import Tree

HEAD_START, SHARE, REWARD = 10_000_000, 0.3, 2.0
"""Amounts are tested once the tree has done so much work. They get this share of its work from then on, and a test
that discards a node earns a multiple of its own. So where they are of no use they cost little."""
LEAST_WORK, LEAST_EFFORT = 10_000, 5_000_000
"""What a test counts for at least, and after how much it may give up. That grows with all their work so far."""


class AmountsTest:
    def __init__(self, sites: Sites) -> None:
        self._sites, self._found = sites, amounts.new_amounts(states.new_lists(), len(sites.capacity))
        self._credit, self._spent = -SHARE * HEAD_START, 0

    @property
    def is_due(self) -> bool:
        return self._credit > 0

    def earn(self, work: int) -> None:
        self._credit += SHARE * work

    def passes(self, tree: Tree) -> bool:
        """False if the node in hand holds no plan."""
        (fewest, most), work, effort = tree.node.open_range[ALL], 0, max(LEAST_EFFORT, self._spent // 3)
        setting = self._sites, tree.node, tree.relaxed, self._found, tree.path.surplus[0]
        for is_counted in (False, True) if fewest == most else (False,):
            may_add_up = amounts.may_add_up(*setting, is_counted, effort)
            work += int(self._found.lists.work[0]) + LEAST_WORK
            if not may_add_up:
                break
        self._credit, self._spent = self._credit + (-work if may_add_up else REWARD * work), self._spent + work
        return may_add_up


class PatternSearch:
    def __init__(self, sites: Sites) -> None:
        self._sites, self._patterns = sites, patterns.new_patterns()
        self._filling = filling.new_filling(len(sites.capacity))

    @property
    def work(self) -> int:
        """Of the last search."""
        return int(self._filling.work[0])

    def search(self, tree: Tree, rise: FloatArray) -> tuple[bool, IntArray | None]:
        """Whether the node in hand is shown to hold no plan, and else the best one that was found."""
        setting = self._patterns, self._filling, tree.path.surplus[0], rise
        outcome = filling.fill_all(self._sites, tree.node, tree.relaxed, *setting)
        return outcome == filling.EXHAUSTED, self._filling.plan if outcome == filling.FOUND else None
