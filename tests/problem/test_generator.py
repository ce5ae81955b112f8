import numpy as np
import pytest

import frp
from frp.problem.generator import GENERATORS, SHAPES


def within(values, low, high):
    return bool(np.all((values >= low - 1e-9) & (values <= high + 1e-9)))


@pytest.mark.parametrize("family", GENERATORS)
def test_the_seed_fixes_the_instance(family):
    first, again, other = (frp.generate(family, 9, seed=seed).output for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_the_paper_family():
    made = frp.generate("paper", 200)
    assert within(made.output, 50, 160)
    assert within(made.capacity, 300, 1100)
    assert within(made.fixed_cost, 700, 1800)
    assert set(made.variable_cost) == {10}
    shares = [np.mean(made.transfer == rate) for rate in (1, 0.95, 0.9, 0.8, 0.7, 0.6)]
    assert shares == pytest.approx([0.12, 0.12, 0.22, 0.22, 0.17, 0.15], abs=0.015)


def test_the_tight_family():
    made = frp.generate("tight", 200)
    assert within(made.output, 60, 160)
    assert within(made.capacity / made.output, 1.2, 2.6)
    assert within(made.fixed_cost, 750, 2250)
    assert within(made.variable_cost, 7, 13)
    assert set(made.transfer.flat) == {k / 100 for k in range(60, 101, 5)}


def test_the_regional_family():
    made = frp.generate("regional", 200)
    assert within(made.capacity, 200, 800)
    assert within(made.output / made.capacity, 0.15, 0.35)
    assert within(made.fixed_cost / (500 + 1.7 * made.capacity), 0.8, 1.2)
    assert within(made.variable_cost - (13 - made.capacity / 150), -1, 1)
    assert within(made.transfer, 0.36, 1)
    assert np.array_equal(made.transfer, made.transfer.T)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_shape_has_what_sets_it_apart(shape):
    made = frp.generate(shape, 200)
    rates = set(made.transfer[~np.eye(200, dtype=bool)])
    designs = set(zip(made.capacity, made.fixed_cost, made.variable_cost, strict=True))
    assert {
        "flat": rates == {0.9},
        "lossless": rates == {1} and within(made.output / made.capacity, 0.3, 0.7),
        "chain": rates == {0.95} and len(designs) == 3,
        "groups": len(rates) <= 6 and max(rates) >= 0.9 and min(rates) <= 0.6,
        "skewed": made.capacity.max() > 5 * np.median(made.capacity),
        "materials": made.fixed_cost.sum() < 0.15 * made.current_cost,
        "like-plants": rates == {0} and len(designs) == 3,
    }[shape]
