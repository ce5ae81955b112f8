"""Budgets at the cost of the cheapest plan, and just above it: `auto` beside `fast` and the MILPs, 10 s each."""

from collections.abc import Iterator
from itertools import product

import numpy as np

import frp
from benchmarks.plain_milp import seconds_to_a_proof
from benchmarks.suites import FRESH_SEED
from frp.planning.cheapest import cheapest_plan
from frp.problem.plan import cost_ceiling
from frp.report.text import table

LIMIT = 10.0


def warehouses(sites: int, customers: int, seed: int) -> frp.Instance:
    """Uncapacitated warehouse location: customers must close, and what arrives is the cost of serving them."""
    rng, n = np.random.default_rng([seed, sites]), sites + customers
    place, is_site = rng.random((n, 2)), np.arange(n) < sites
    output = np.rint(rng.lognormal(10.5, 1.2, n)) * ~is_site
    return frp.Instance(
        name=f"warehouses, n = {n}",
        fixed_cost=7500 * is_site,
        variable_cost=1.0 * is_site,
        output=output,
        capacity=np.where(is_site, output.sum(), output),
        transfer=np.round(0.2 + 0.5 * np.linalg.norm(place[:, None] - place, axis=2), 3),
        allowed=np.tile(is_site, (n, 1)),
        budget=0,
    )


def with_few_moves(family: str, n: int, seed: int) -> frp.Instance:
    """Each plant may move to about a sixth of the others, so that several must stay open."""
    allowed = (np.random.default_rng([seed, n]).random((n, n)) < 1 / 6) | np.eye(n, dtype=bool)
    return frp.generate(family, n, seed=seed).replace(name=f"{family} with few moves, n = {n}", allowed=allowed)


def cases(seed: int, sizes: tuple[int, ...] = (28, 60)) -> Iterator[tuple[frp.Instance, float]]:
    firms = [warehouses(16, 50, seed), warehouses(50, 50, seed)]
    firms += [with_few_moves(family, n, seed) for family, n in product(("paper", "tight", "regional"), sizes)]
    for firm in firms:
        cheapest = cheapest_plan(firm.with_budget(cost_ceiling(firm)), LIMIT)
        assert cheapest
        yield from ((firm.with_budget(ratio * cheapest.plan.cost), ratio) for ratio in (1, 1.02))


def row(case: frp.Instance, ratio: float) -> list[str]:
    """`fast` gets as long as `auto` took, and at least a second."""
    auto, highs = (frp.solve(case, solver, time_limit=LIMIT) for solver in ("auto", "highs"))
    fast = frp.solve(case, "fast", time_limit=max(auto.seconds, 1)).plan
    times = [run.seconds if run.status == "optimal" else LIMIT for run in (auto, highs)]
    shown = [f"{time:.2f}" if time < LIMIT else "-" for time in (*times, seconds_to_a_proof(case, "highs", LIMIT))]
    kept = f"{fast.ofv / auto.plan.ofv:.3%}" if fast and auto.plan else "no plan" if auto.plan else "auto has no plan"
    return [case.name, f"{ratio:g}", *shown, kept]


if __name__ == "__main__":
    head = ["", "budget / cheapest", "auto s", "highs s", "plain MILP s", "fast's output / auto's"]
    print(table(head, [row(*case) for case in cases(FRESH_SEED)], as_markdown=True))
