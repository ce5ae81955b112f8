"""The kinds of instance that `frp verify` uses, the generator's shapes, and twins, as a Hypothesis strategy."""

from typing import Any

import numpy as np
from hypothesis import strategies as st

from frp.problem.generator import SHAPES
from frp.problem.instance import COLUMNS, Instance
from frp.verify.pool import (
    BUDGETS,
    KINDS,
    RATIOS,
    SMALL,
    UNITS,
    budgeted,
    firm,
    random_data,
    random_rules,
    with_features,
    with_twins,
)


@st.composite
def instances(draw: st.DrawFn, min_n: int = 1, max_n: int = 28, *, with_rules: bool = False) -> Instance:
    """Zeros, ties, twins, full sites, very large and small numbers, and budgets on or just under a good plan's cost."""
    kind, n = draw(st.sampled_from([*KINDS, *SHAPES])), draw(st.integers(min_n, max_n))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    data = draw(_drawn(n)) if kind == "ties" and n <= SMALL else random_data(kind, n, rng)
    data = with_twins(data, rng) if draw(st.integers(0, 3)) == 3 else data
    rules = {"allowed": random_rules(n, rng)} if with_rules else {}
    made = firm(data | rules, *(draw(st.sampled_from(choices)) for choices in (UNITS, UNITS, RATIOS)))
    return budgeted(made, *draw(st.sampled_from(BUDGETS)))


def _drawn(n: int) -> st.SearchStrategy[dict[str, Any]]:
    def row(of: st.SearchStrategy[Any]) -> st.SearchStrategy[Any]:
        return st.lists(of, min_size=n, max_size=n)

    columns = {column: row(st.integers(0, 5)) for column in COLUMNS}
    return st.fixed_dictionaries(columns | {"transfer": row(row(st.sampled_from((1.0, 0.0, 0.5))))})


@st.composite
def fuller_instances(draw: st.DrawFn, kind: str, max_n: int) -> Instance:
    """Such instances, with or without rules, in the fuller model."""
    plain = draw(instances(max_n=max_n, with_rules=draw(st.booleans())))
    made = with_features(plain, np.random.default_rng(draw(st.integers(0, 2**32))), kind)
    return budgeted(made, *draw(st.sampled_from(BUDGETS)))
