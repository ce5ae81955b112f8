import itertools
import os
import shutil
import subprocess
import sys

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import frp
from frp.solvers.compiled import caches, jit
from frp.solvers.genetic.inner import enumerate_all, load_inner_searches
from frp.solvers.genetic.kernels import annealing, tabu, walk
from frp.solvers.genetic.kernels.walk import BEST_COST, BEST_OFV, COST, OFV, make, neighbour
from frp.verify.strategies import instances


@st.composite
def walks(draw, max_n=28):
    instance = draw(instances(min_n=3, max_n=max_n))
    is_open = np.array(draw(st.permutations(range(instance.n)))) < draw(st.integers(2, instance.n - 1))
    return instance, is_open, walk.start(instance, is_open, draw(st.integers(0, 2**63)))


@numba.njit(**jit.OPTIONS)
def move(state, bits):
    make(state, neighbour(state, bits))


def assert_totals_agree(instance, is_open, state):
    now, best = (frp.evaluate(instance, walk.assignment(is_open, t)) for t in (state.target, state.best_target))
    assert state.totals[OFV] == pytest.approx(now.ofv, abs=1e-11 * instance.output.sum())
    assert state.totals[COST] == pytest.approx(now.cost, rel=1e-11, abs=1e-11 * state.unit_cost @ state.capacity)
    assert state.totals[[BEST_OFV, BEST_COST]] == pytest.approx([best.ofv, best.cost], rel=1e-13, abs=0)


@pytest.mark.verify
@given(walks(), st.lists(st.integers(0, 2**64 - 1), max_size=60))
def test_the_running_totals_equal_the_evaluators_after_any_moves(start, moves):
    for bits in moves:
        move(start[2], np.uint64(bits))
        assert_totals_agree(*start)


@pytest.mark.verify
@given(walks(), st.integers(1, 5000), st.sampled_from([1e-3, 10.0, 1e12]))
def test_the_running_totals_equal_the_evaluators_after_each_search(start, steps, temperature):
    annealing.anneal(start[2], steps, temperature, temperature)
    assert_totals_agree(*start)
    tabu.search(start[2], tabu.new_memory(5), steps)
    assert_totals_agree(*start)


@pytest.mark.verify
@settings(max_examples=200)
@given(walks(max_n=7), st.integers(1, 50))
def test_pruning_never_loses_the_best_y(start, evaluations):
    instance, is_open, state = start
    enumerate_all(state, frp.Run(instance, max_evals=10**6 + evaluations))
    found = frp.evaluate(instance, walk.assignment(is_open, state.best_target))
    for target in itertools.product(range(is_open.sum()), repeat=(~is_open).sum()):
        assert not frp.evaluate(instance, walk.assignment(is_open, np.array(target))).better_than(found)


@pytest.mark.parametrize("temperature", [5.0, 20.0])
def test_annealing_visits_plans_as_boltzmann_says(temperature):
    rates = [[1] * 4, [1] * 4, [1] * 4, [1, 0.9, 0.8, 1]]
    free = {"fixed_cost": [0] * 4, "variable_cost": [0] * 4, "budget": 1}
    instance = frp.Instance(output=[100] * 4, capacity=[999] * 4, transfer=rates, **free)
    state, visits = walk.start(instance, np.arange(4) < 3, seed=0), np.zeros(3)
    for _ in range(20_000):
        annealing.anneal(state, 3, temperature, temperature)
        visits[state.target[0]] += 1
    weights = np.exp(-np.array([0, 10, 20]) / temperature)
    assert visits / visits.sum() == pytest.approx(weights / weights.sum(), abs=0.015)


def test_the_kernels_run_where_no_cache_can_be_written(cli, plants_file, tmp_path):
    (tmp_path / "file").touch()
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache")}
    done = cli("solve", plants_file, "--solver", "ga-sa", "--max-evals", 500, env=environment)
    assert "Compiling" in done.stderr
    assert "Output kept: 296" in done.stdout


def test_a_cached_file_that_was_cut_off_is_compiled_again(cli, plants_file, tmp_path):
    load_inner_searches()
    copy = shutil.copytree(caches.folder(), tmp_path / "cache" / caches.folder().name)
    for file in (next(copy.rglob("walk*.nbi")), next(copy.rglob("tabu*.nbc"))):
        file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    environment = os.environ | {"NUMBA_CACHE_DIR": str(copy.parent)}
    first, second = (cli("solve", plants_file, "--solver=ga-ts", "--max-evals=500", env=environment) for _ in range(2))
    assert ("Compiling" in first.stderr, "Compiling" in second.stderr) == (True, False)


def test_another_processor_gets_another_cache_folder():
    code = "from frp.solvers.compiled import caches; print(caches.folder())"
    theirs = subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"NUMBA_CPU_NAME": "generic"})
    assert theirs.decode().strip() != str(caches.folder())
