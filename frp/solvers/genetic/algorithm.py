"""The genetic algorithm over x, steps S0–S9. The search over y is an argument."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import accumulate, count, takewhile

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from frp.contract.run import Run, hand_over, has_uncharged_plans
from frp.problem.errors import InputError
from frp.problem.instance import Instance
from frp.problem.numbers import BoolArray, number, whole_number
from frp.problem.plan import AssignmentError, Plan, stranded, usable, widest

InnerSearch = Callable[[Instance, BoolArray, Run], ArrayLike | Plan]
"""Given which facilities stay open, and a share of the run, returns an assignment with just those open."""
Selection = Callable[[Sequence[Plan], Generator], tuple[Plan, Plan]]
Crossover = Callable[[BoolArray, BoolArray, Generator], Sequence[BoolArray]]
Mutation = Callable[[BoolArray, Generator], BoolArray]

POPULATION, MUTATION, TIME_SHARE = 4, 1.0, 0.01
SHORTEST_SEARCH = 2.5e-4
"""Seconds. Breeding an individual, setting its search up and scoring the result take up to about as long."""


def random_individual(n: int, rng: Generator) -> BoolArray:
    """S0. Each number of open facilities from 1 to n − 1 is as likely, so that any budget has its candidates."""
    return rng.permutation(n) < rng.integers(1, n)


def elite(population: Sequence[Plan]) -> Plan:
    """S1. The best within the budget, or else the cheapest."""
    return reduce(lambda best, plan: plan if plan.better_than(best) else best, population)


def selection_chances(population: Sequence[Plan]) -> list[float]:
    """Eqs. 14–15. Cmax cancels out. Plans that make something for nothing share all the chance, as in the limit."""
    weights = [_output_for_money(plan) for plan in population]
    most = max(weights)
    weights = [weight / most if 0 < most < math.inf else float(weight == most) for weight in weights]
    total = sum(weights)
    return [weight / total for weight in weights]


def _output_for_money(plan: Plan) -> float:
    if plan.cost == 0:
        return math.inf if plan.ofv else 0.0
    return plan.ofv / plan.cost


def roulette(population: Sequence[Plan], rng: Generator) -> tuple[Plan, Plan]:
    """S2."""
    wheel = list(accumulate(selection_chances(population)[:-1]))
    return population[bisect_right(wheel, rng.random())], population[bisect_right(wheel, rng.random())]


def one_point_crossover(first: BoolArray, second: BoolArray, rng: Generator) -> Sequence[BoolArray]:
    """S3."""
    head = np.arange(len(first)) < rng.integers(1, len(first))
    return np.where(head, first, second), np.where(head, second, first)


def flip_or_swap(is_open: BoolArray, rng: Generator) -> BoolArray:
    """S4: flip one bit, or swap two, with even odds."""
    child = is_open.copy()
    i, j = rng.permutation(len(child))[:2]
    if rng.random() < 0.5:
        child[i] = not child[i]
    else:
        child[i], child[j] = child[j], child[i]
    return child


def repaired(is_open: BoolArray, rng: Generator) -> BoolArray:
    """S4: all-open gets one closed, and all-closed gets one opened."""
    child = np.array(is_open, dtype=bool)
    if np.count_nonzero(child) in (0, len(child)):
        child[rng.integers(len(child))] ^= True
    return child


def within_the_rules(is_open: BoolArray, choices: BoolArray, rng: Generator) -> BoolArray:
    """Close those that must close. Then, for each facility that has nowhere to go, open it or one of its targets."""
    child = is_open & choices.diagonal()
    for i in rng.permutation(np.flatnonzero(~(choices & child).any(axis=1))):
        if not (choices[i] & child).any():
            child[rng.choice(np.flatnonzero(choices[i]))] = True
    return child


def genetic_algorithm(
    instance: Instance,
    run: Run,
    inner_search: InnerSearch,
    *,
    population_size: int = POPULATION,
    mutation_rate: float = MUTATION,
    time_share: float = TIME_SHARE,
    select: Selection = roulette,
    crossover: Crossover = one_point_crossover,
    mutate: Mutation = flip_or_swap,
) -> Plan | None:
    """The paper's GA around `inner_search`, which gets `time_share` of the run's limit for each individual."""
    rng, population_size = run.rng, whole_number(population_size, "population_size", least=2)
    time_share = number(time_share, "time_share", most=1, zero=False)
    if run.time_limit and run.max_evals is None:
        time_share = min(max(time_share, SHORTEST_SEARCH / run.time_limit), 1.0)

    if len(stranded(instance)):
        return None
    choices = usable(instance) if instance.has_rules else None

    def searched(individuals: list[BoolArray]) -> list[Plan]:
        if choices is not None:
            individuals = [within_the_rules(x, choices, rng) for x in individuals]
        return [_search(instance, run, inner_search, x, time_share) for x in individuals if run.keep_going(0)]

    run.keep_going()
    run.offer(widest(instance))  # S4 hides the all-open plan
    if instance.n == 1:
        return run.best
    population = [run.start] if run.start else []
    population += searched([random_individual(instance.n, rng) for _ in range(population_size - len(population))])  # S0
    for _ in _generations(run, population_size, time_share):  # S8
        best = elite(population)  # S1
        children: list[BoolArray] = []
        while len(children) < population_size - 1:  # S5
            first, second = select(population, rng)  # S2
            for child in _individuals(crossover(first.x == 1, second.x == 1, rng), instance.n, "crossover"):  # S3
                mutated = mutate(child, rng) if rng.random() < mutation_rate else child  # S4
                children.append(repaired(_individuals([mutated], instance.n, "mutate")[0], rng))
        population = [best, *searched(children[: population_size - 1])]  # S6–S7
    return run.best  # S9


def _generations(run: Run, population_size: int, time_share: float) -> Iterator[int]:
    """An enumeration can be over after a few evaluations. A cap on individuals keeps such a run from crawling."""
    individuals = math.inf if run.max_evals is None else 3 / time_share + run.max_evals / 1000
    return takewhile(lambda done: done * (population_size - 1) < individuals and run.keep_going(0), count())


def _individuals(children: Sequence[BoolArray], n: int, part: str) -> BoolArray:
    array = np.array(children, dtype=bool, ndmin=2)
    if array.shape[1:] != (n,) or not len(array):
        raise InputError(f"{part} must give individuals, each an array of {n} truth values.")
    return array


def _search(instance: Instance, run: Run, inner_search: InnerSearch, is_open: BoolArray, share: float) -> Plan:
    part, kept = run.share(share), is_open.nonzero()[0].tolist()
    plan = hand_over(run, inner_search(instance, is_open.copy(), part))
    if set(plan.assignment.tolist()) != set(kept) or plan.x.tolist() != is_open.tolist():
        gave = plan.assignment.tolist()
        raise AssignmentError(f"the inner search gave {gave}, but must keep open just {kept}, and send the rest there.")
    if part.evaluations == 0 or has_uncharged_plans(run):  # an inner search needn't charge for its starting plan
        run.keep_going()
    return plan
