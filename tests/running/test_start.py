import json
from itertools import pairwise

import pytest

import frp
from frp.running.lookup.catalogue import BUILT_IN


@pytest.fixture(scope="module")
def optimum():
    return frp.solve(frp.generate("tight", 8, budget_ratio=0.8), "brute-force").plan


@pytest.mark.parametrize("solver", BUILT_IN)
def test_no_solver_ends_below_its_start(optimum, solver):
    result = frp.solve(optimum.instance, solver, start=optimum, max_evals=3)
    assert not optimum.better_than(result.plan)
    assert result.trace[0][1:4] == (0, optimum.ofv, optimum.cost)


@pytest.mark.parametrize("solver", ["ga-ts", "ga-sa", "sequential", "fast"])
def test_a_heuristic_searches_on_from_its_start(solver):
    """The plan for a slightly larger budget doesn't fit, so it can help only as a starting point."""
    cold = warm = 0
    for seed in range(8):
        start = frp.solve(frp.generate("regional", 24, budget_ratio=0.6, seed=seed)).plan
        instance = start.instance.with_budget(0.98 * start.cost)
        evaluations = 20 if solver == "fast" else 300
        plans = [frp.solve(instance, solver, start=given, max_evals=evaluations).plan for given in (None, start)]
        cold, warm = (total + (plan.ofv if plan else 0) for total, plan in zip((cold, warm), plans, strict=True))
    assert warm > cold


@pytest.mark.parametrize("solver", ["auto", "branch-and-bound", "cbc", "highs"])
def test_a_poor_start_changes_no_optimum(optimum, solver):
    result = frp.solve(optimum.instance, solver, start=[0] * 8)
    assert (result.status, result.plan.ofv, result.plan.cost) == (
        "optimal",
        *map(pytest.approx, (optimum.ofv, optimum.cost)),
    )


def test_a_variant_reads_the_start_and_one_over_the_budget_is_no_result(plants):
    seen = []
    result = frp.solve(plants, lambda instance, run: seen.append((run.start.cost, run.best)), start=[2, 1, 2])
    assert (seen, result.plan) == ([(4680, None)], None)


@pytest.mark.parametrize(("start", "cause"), [([1, 2, 2], "breaks a rule"), ([0], "expected 3 entries"), (7, "a list")])
def test_a_start_that_is_no_plan_is_refused(plants, start, cause):
    with pytest.raises(frp.InputError, match=f"start: .*{cause}"):
        frp.solve(plants, start=start)


@pytest.mark.parametrize("start", [2, None, [1, 2, 2]])
def test_a_solvers_own_parameter_of_that_name_still_reaches_it(plants, start):
    seen = []
    frp.solve(plants, lambda instance, run, start=0: seen.append(start), start=start)
    frp.solve(plants, lambda instance, run, **rest: seen.append(rest["start"]), start=start)
    assert seen == [start, start]


def test_the_command_takes_a_saved_plan(cli, samples, plants_file, tmp_path):
    (tmp_path / "idle.py").write_text("def idle(instance, run): ...")
    start = f"--start={samples / 'plan-layout-1.csv'}"
    assert (
        json.loads(cli("solve", plants_file, "--solver=idle.py:idle", start, "--time-limit=9", "--json").stdout)["ofv"]
        == 296
    )
    assert "breaks a rule" in cli("solve", plants_file, start, "--close=South", status=2).stderr


@pytest.mark.parametrize("solver", ["ga-ts", "fast", "auto", "highs"])
def test_the_trace_has_each_new_best_plan(solver):
    instance = frp.generate("tight", 10)
    result = frp.solve(instance, solver, max_evals=5000)
    plans = [frp.evaluate(instance, step.assignment) for step in result.trace]
    assert [(plan.ofv, plan.cost) for plan in plans] == [(step.ofv, step.cost) for step in result.trace]
    assert all(new.better_than(old) for old, new in pairwise(plans))
    assert (result.trace[-1].seconds, result.trace[-1].ofv) == (result.seconds_to_best, pytest.approx(result.plan.ofv))


def test_the_trace_counts_plans_that_were_not_charged_for(plants):
    result = frp.solve(plants, lambda instance, run: [run.offer([j] * 3) for j in (1, 0, 2)][-1])
    assert [step.evaluations for step in result.trace] == [1, 2, 3]
