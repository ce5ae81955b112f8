from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

import frp
from frp.solvers.genetic import algorithm

INSTANCE = frp.generate("paper", 12)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def first_open(instance, is_open, run):
    """An inner search that uses its whole share, and sends everything to the first open facility."""
    while run.keep_going():
        pass
    return np.where(is_open, np.arange(instance.n), is_open.argmax())


def generations(**options):
    """Each population that parents were drawn from."""
    seen = []

    def select(population, rng):
        if not seen or seen[-1] is not population:
            seen.append(population)
        return algorithm.roulette(population, rng)

    run = frp.Run(INSTANCE, max_evals=1000)
    return seen, algorithm.genetic_algorithm(INSTANCE, run, first_open, select=select, **options), run


def test_s0_starts_from_random_individuals_of_every_size(rng):
    assert {algorithm.random_individual(6, rng).sum() for _ in range(200)} == {1, 2, 3, 4, 5}
    first = generations(population_size=8)[0][0]
    assert len({tuple(plan.x) for plan in first}) == 8


def test_s1_the_best_individual_goes_on_unchanged():
    seen = generations()[0]
    for old, new in pairwise(seen):
        assert new[0] is algorithm.elite(old)


def test_s1_the_elite_respects_the_budget(plants):
    all_open, good, poor = (frp.evaluate(plants, a) for a in ([0, 1, 2], [2, 2, 2], [1, 1, 1]))
    assert algorithm.elite([all_open, poor, good]) is good


def test_s2_the_roulette_weight_is_ofv_over_cost(plants, rng):
    plans = [frp.evaluate(plants, a) for a in ([0, 1, 2], [2, 2, 2], [1, 1, 1])]
    weights = np.array([300 / 5680, 296 / 3864, 150 / 2200])
    drawn = Counter(plan for _ in range(10_000) for plan in algorithm.roulette(plans, rng))
    assert [drawn[plan] / 20_000 for plan in plans] == pytest.approx(weights / weights.sum(), abs=0.01)


@pytest.mark.parametrize(("output", "chances"), [([1, 1], [1, 0]), ([0, 0], [0.5, 0.5])])
def test_s2_a_zero_cost_or_zero_output_still_gives_chances(output, chances):
    free = frp.Instance(fixed_cost=[0, 1], variable_cost=[0, 0], output=output, capacity=[2, 2], transfer=1, budget=1)
    assert algorithm.selection_chances([frp.evaluate(free, [0, 0]), frp.evaluate(free, [1, 1])]) == chances


def test_s3_two_children_swap_tails_at_one_point(rng):
    pairs = [algorithm.one_point_crossover(np.ones(4, bool), np.zeros(4, bool), rng) for _ in range(50)]
    assert {tuple(first) for first, _ in pairs} == {(1, 0, 0, 0), (1, 1, 0, 0), (1, 1, 1, 0)}
    assert all((first ^ second).all() for first, second in pairs)


def test_s4_a_mutation_flips_one_bit_or_swaps_two(rng):
    children = {tuple(algorithm.flip_or_swap(np.array([True, True, False]), rng)) for _ in range(200)}
    assert children == {(0, 1, 0), (1, 0, 0), (1, 1, 1)} | {(1, 1, 0), (0, 1, 1), (1, 0, 1)}


@pytest.mark.parametrize(("rate", "least", "most"), [(0, 0, 0), (0.5, 0.35, 0.65), (1, 1, 1)])
def test_s4_children_are_mutated_at_the_mutation_rate(rate, least, most):
    mutated = []
    seen = generations(population_size=5, mutation_rate=rate, mutate=lambda x, rng: mutated.append(x) or x)[0]
    assert least <= len(mutated) / (4 * len(seen)) <= most


def test_s4_all_open_gets_one_closed_and_all_closed_one_opened(rng):
    assert [algorithm.repaired(np.array(x), rng).sum() for x in ([1, 1, 1], [0, 0, 0], [1, 0, 1])] == [2, 1, 2]


@pytest.mark.parametrize("size", [2, 5, 6])
def test_s5_each_generation_is_filled(size):
    assert {len(population) for population in generations(population_size=size)[0]} == {size}


def test_s6_each_individual_gets_an_inner_search_with_its_share():
    def inner(instance, is_open, run):
        shares.append(run.max_evals)
        return first_open(instance, is_open, run)

    shares = []
    algorithm.genetic_algorithm(INSTANCE, frp.Run(INSTANCE, max_evals=1000), inner, time_share=0.05)
    assert shares == [50] * 19 + [49]  # the all-open plan took one


def test_s7_the_children_replace_their_parents():
    seen = generations()[0]
    assert not any(set(old) & set(new[1:]) for old, new in pairwise(seen))


def test_s8_the_run_stops_on_its_limit():
    assert generations()[2].evaluations == 1000


def test_s8_a_tiny_instance_does_not_crawl_to_a_huge_limit(plants):
    assert frp.solve(plants, "ga-sa", max_evals=10**6).evaluations < 10**4


def test_s9_the_answer_is_the_best_plan_within_the_budget():
    seen, answer, _ = generations()
    assert answer.feasible
    assert answer.ofv >= max(plan.ofv for population in seen for plan in population if plan.feasible)


@pytest.mark.parametrize("solver", ["ga-ts", "ga-sa"])
def test_the_all_open_plan_is_not_hidden(solver):
    apart = frp.Instance(
        fixed_cost=[1] * 3, variable_cost=[1] * 3, output=[1] * 3, capacity=[9] * 3, transfer=0.5, budget=6
    )
    assert frp.solve(apart, solver, max_evals=50).plan.assignment.tolist() == [0, 1, 2]


def test_an_inner_search_may_not_change_x():
    with pytest.raises(frp.InputError, match="keep open just"):
        algorithm.genetic_algorithm(
            INSTANCE, frp.Run(INSTANCE, max_evals=99), lambda instance, x, run: range(instance.n)
        )
