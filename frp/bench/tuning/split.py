"""The instances to tune on, and those that are held out for the verdict."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product

import numpy as np

from frp.bench.cases import Case, CaseId, case_id
from frp.problem.errors import InputError
from frp.problem.generator import FAMILIES, generate

SIZES, RATIOS, FIRST_SEED = (16, 24), (0.8, 0.7, 0.6, 0.5), 10_000


def generated(seed: int) -> tuple[list[Case], list[Case]]:
    """Each has an instance of its own for every family, size and budget ratio. None is in a suite."""
    kinds = list(product(FAMILIES, SIZES, RATIOS))
    first = FIRST_SEED + 2 * len(kinds) * seed
    cases = [Case(generate(f, n, budget_ratio=r, seed=first + k)) for k, (f, n, r) in enumerate(2 * kinds)]
    return cases[: len(kinds)], cases[len(kinds) :]


def split(cases: Sequence[Case], seed: int) -> tuple[list[Case], list[Case]]:
    """All the budgets of an instance go to one side. Of each two instances that are most alike, one is held out."""
    by_instance = defaultdict[str, list[Case]](list)
    for case in cases:
        by_instance[case_id(case.instance).instance].append(case)
    if len(by_instance) < 2:
        raise InputError(
            "tuning needs two instances or more: some to tune on, and others to judge on. The budgets of one instance "
            "count as one. Name more, or name no cases to have them generated."
        )
    instances = sorted(by_instance.values(), key=lambda own: _kind(case_id(own[0].instance)))
    rng, training, held_out = np.random.default_rng(seed), list[Case](), list[Case]()
    for k in range(0, len(instances), 2):
        pair = instances[k : k + 2]
        held_out += pair.pop(rng.integers(len(pair)))
        training += pair[0] if pair else []
    return training, held_out


def _kind(case: CaseId) -> tuple[str, int, str]:
    return case.family, case.n, case.instance
