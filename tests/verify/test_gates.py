"""Gap gates for GA/TS and GA/SA against CBC. docs/verification.md lists what they were set from."""

from dataclasses import replace
from itertools import product

import pytest

import frp
from frp.bench.cases import Case
from frp.bench.comparison import Comparison
from frp.bench.optimum import Optimum
from frp.bench.record import Gap
from frp.bench.statistics.summary import GapGate, summarise
from frp.problem.generator import FAMILIES
from frp.running.lookup.catalogue import find
from frp.solvers.genetic.annealing import simulated_annealing
from frp.solvers.genetic.inner import load_inner_searches
from frp.solvers.genetic.kernels import annealing, enumeration, tabu
from frp.solvers.genetic.tabu import tabu_search

pytestmark = [pytest.mark.verify, pytest.mark.xdist_group("gates")]

WHOLE = {"ga-ts": GapGate(0.5, 0.005), "ga-sa": GapGate(0.4, 0.009)}
INNER = {"ga-ts": GapGate(0.6, 0.005), "ga-sa": GapGate(0.88, 0.001)}
SEARCHES = {"ga-ts": tabu_search, "ga-sa": simulated_annealing}
ANNEAL, SEARCH = annealing.anneal, tabu.search


@pytest.fixture(scope="module")
def optima():
    load_inner_searches()
    grid = product(range(16, 5, -2), FAMILIES, (0.8, 0.6))
    cases = [Case(frp.generate(family, n, budget_ratio=ratio, seed=1)) for n, family, ratio in grid]
    results = {case: frp.solve(case.instance, "cbc", time_limit=600) for case in cases}
    assert {result.status for result in results.values()} == {"optimal"}
    return {replace(c, known=Optimum("optimal", r.plan.ofv, r.plan.cost, "cbc")): r.plan for c, r in results.items()}


@pytest.fixture(autouse=True)
def _stop_at_a_hit(optima, stop_at):
    stop_at({case.instance: case.known for case in optima})


def failures(gate, solver, optima, **limits):
    """The largest cases come first, and it stops once not even hits on all the rest would pass."""
    comparison, runs = Comparison(cases=list(optima), reference=find("cbc"), **limits), []
    for run in comparison.run(find(solver)):
        assert not run.failure
        runs.append(run)
        at_best = [*runs, *[run._replace(gap=Gap(0, 0, True))] * (len(comparison.jobs) - len(runs))]
        if found := gate.failures(summarise(at_best)):
            print(f"It fails after {len(runs)} of {len(at_best)} runs.")
            return found
    summary = summarise(runs)
    print(f"Hit rate {summary.hit_rate:.2f}, mean OFV gap {summary.mean_ofv_gap:.5f}.")
    return []


def whole_gate(solver, optima):
    return failures(WHOLE[solver], solver, optima, seeds=1, max_evals=10**6)


def inner_gate(solver, optima):
    """The GA's own misses hide much of an inner search's, so here it is handed the optimum's x."""
    is_open = {case.instance: plan.x == 1 for case, plan in optima.items()}

    def search(instance, run):
        run.offer(SEARCHES[solver](instance, is_open[instance], run))

    return failures(INNER[solver], search, optima, seeds=10, max_evals=10**4)


@pytest.mark.parametrize("gate", [whole_gate, inner_gate])
@pytest.mark.parametrize("solver", SEARCHES)
def test_the_published_solvers_pass(gate, solver, optima):
    assert gate(solver, optima) == []


def never_restarts(state, memory, steps):
    for _ in range(min(steps, 3)):
        SEARCH(state, memory, 1)


@pytest.mark.parametrize(
    ("gate", "solver", "module", "name", "broken"),
    [
        pytest.param(whole_gate, "ga-ts", tabu, "search", lambda *_: None, id="ts-does-nothing"),
        pytest.param(whole_gate, "ga-sa", annealing, "anneal", lambda *_: None, id="sa-does-nothing"),
        pytest.param(whole_gate, "ga-sa", enumeration, "explore", lambda *_: 0, id="t0-does-nothing"),
        pytest.param(inner_gate, "ga-ts", tabu, "search", never_restarts, id="ts-stops-early"),
        pytest.param(
            inner_gate, "ga-sa", annealing, "anneal", lambda w, n, *_: ANNEAL(w, n, 1e9, 1e9), id="sa-never-cools"
        ),
        pytest.param(
            inner_gate, "ga-sa", annealing, "anneal", lambda w, n, *_: ANNEAL(w, n, 1e-9, 1e-9), id="sa-starts-cold"
        ),
    ],
)
def test_a_broken_inner_search_fails(gate, solver, module, name, broken, optima, monkeypatch):
    monkeypatch.setattr(module, name, broken)
    assert gate(solver, optima)
