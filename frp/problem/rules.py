"""A firm's own rules: must stay open, must close, and forbidden moves."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from frp.problem.errors import InputError, shown
from frp.problem.numbers import BoolArray


class Rules(NamedTuple):
    """As they were stated, so that one can be named, lifted or written back. Solvers know only `allowed`."""

    must_stay_open: BoolArray
    must_close: BoolArray
    forbidden: BoolArray
    """[i, j]: i may not move to j. The diagonal is false."""

    @property
    def allowed(self) -> BoolArray:
        table = ~self.forbidden & ~self.must_stay_open[:, None]
        np.fill_diagonal(table, ~self.must_close)
        return table

    def with_decision(self, i: int, *, is_open: bool) -> "Rules":
        """In place of any that was stated for i."""
        stay, close = self.must_stay_open.copy(), self.must_close.copy()
        stay[i], close[i] = is_open, not is_open
        return Rules(stay, close, self.forbidden)

    def with_move(self, i: int, j: int) -> "Rules":
        """i closes, and j is its only target."""
        forbidden = self.forbidden.copy()
        forbidden[i] = ~np.isin(np.arange(len(forbidden)), (i, j))
        return self.with_decision(i, is_open=False)._replace(forbidden=forbidden)

    def check(self, names: Sequence[str]) -> None:
        for i in np.flatnonzero(self.must_stay_open & self.must_close).tolist():
            raise InputError(f"one rule says that {shown(names[i])} must stay open, and another that it must close.")


def no_rules(n: int) -> Rules:
    return Rules(np.zeros(n, bool), np.zeros(n, bool), np.broadcast_to(False, (n, n)))


def rules_of(allowed: Any, n: int) -> Rules:
    """What a table of allowed choices says."""
    try:
        table = np.array(allowed)
    except ValueError:
        table = np.array([])
    if table.shape != (n, n):
        raise InputError(f"allowed: expected {n} rows of {n} truth values, one for each choice of a target.")
    if table.dtype.kind not in "biuf" or not np.isin(table, (0, 1)).all():
        raise InputError("allowed: each entry must be True or False.")
    table = table.astype(bool)
    may_stay = table.diagonal()
    must_stay = may_stay & (table.sum(axis=1) == 1) & (n > 1)
    return Rules(must_stay, ~may_stay, ~table & ~must_stay[:, None] & ~np.eye(n, dtype=bool))
