"""The two-step GA, reconstructed from the paper's one line on it."""

from typing import Annotated

import numpy as np

from frp.contract.parameters import About
from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.problem.numbers import BoolArray, IntArray
from frp.problem.plan import Plan
from frp.solvers.genetic.algorithm import elite
from frp.solvers.genetic.variant import ga_around

Size = Annotated[int, About("individuals of the GA over y", least=2, most=100_000, tuned_in=(2, 40, "log"))]


def search(instance: Instance, is_open: BoolArray, run: Run, *, inner_population_size: Size = 4) -> Plan:
    """Steady state: a child of two random parents, by uniform crossover and mutation, replaces the worse of them."""
    rng, n, kept, size = run.rng, instance.n, np.flatnonzero(is_open), inner_population_size

    def random_y() -> IntArray:
        return np.where(is_open, np.arange(n), kept[rng.integers(len(kept), size=n)])

    population = [run.offer(random_y()) for k in range(size) if run.keep_going() or k == 0]
    while len(kept) > 1 and run.keep_going():
        i, j = rng.permutation(size)[:2]
        child = np.where(rng.random(n) < 0.5, population[i].assignment, population[j].assignment)
        plan = run.offer(np.where(rng.random(n) * (n - len(kept)) < 1, random_y(), child))
        worse = j if population[i].better_than(population[j]) else i
        if not population[worse].better_than(plan):
            population[worse] = plan
    return elite(population)


ga_ga = ga_around(search, "The GA around a second GA, over y.")
