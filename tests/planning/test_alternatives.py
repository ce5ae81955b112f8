"""Runners-up, destinations, the cheapest plan and conflicts, against enumeration, in each model."""

from itertools import product

import numpy as np
import pytest

import frp
from benchmarks.fuller import firm
from frp.api.solving import causes

KINDS = ["paper", "whole", "make_less", "split"]


def small(kind, seed=0, ratio=0.85):
    instance = firm("whole" if kind == "paper" else kind, 5, ratio, seed)
    return instance.replace(freight=None, closing_cost=None) if kind == "paper" else instance


def each_set(instance):
    for is_open in product([True, False], repeat=instance.n):
        names = np.array(instance.names)
        yield instance.with_decisions(names[[*is_open]].tolist(), names[np.logical_not(is_open)].tolist())


@pytest.mark.parametrize("kind", KINDS)
def test_the_runners_up_are_the_next_best_sets_of_closures(kind):
    instance = small(kind)
    plans = filter(None, (frp.solve(case, "brute-force").plan for case in each_set(instance)))
    ranked = sorted(plans, key=lambda plan: (-round(plan.ofv, 6), plan.cost))
    found = frp.runners_up(frp.solve(instance), 4)
    assert [(other.status, other.plan.x.tolist()) for other in found] == [
        ("optimal", p.x.tolist()) for p in ranked[1:5]
    ]
    assert [other.plan.ofv for other in found] == pytest.approx([plan.ofv for plan in ranked[1:5]])


@pytest.mark.parametrize("kind", KINDS)
def test_the_cheapest_plan_that_keeps_a_share_and_its_runner_up(kind):
    instance = small(kind, seed=1)
    floor, best = 0.8 * instance.output.sum(), frp.cheapest(instance, 0.8)
    assert (best.status, best.plan.feasible, best.plan.ofv >= floor * (1 - 1e-9)) == ("optimal", True, True)
    assert frp.solve(instance.with_budget(best.plan.cost * (1 - 1e-5)), "brute-force").plan.ofv < floor
    plans = filter(None, (frp.cheapest(case, 0.8, solver="brute-force").plan for case in each_set(instance)))
    assert frp.runners_up(best, 1)[0].plan.cost == pytest.approx(sorted(plan.cost for plan in plans)[1])
    assert frp.cheapest(instance.replace(capacity=instance.output / 2), 0.9).status == "infeasible"


def test_there_are_no_more_runners_up_than_sets_and_a_heuristics_are_not_proven(plants):
    result = frp.solve(plants.with_budget(9000))
    assert len(frp.runners_up(result, 99)) == 6
    assert {other.status for other in frp.runners_up(result, solver="fast", max_evals=99)} == {"feasible"}


@pytest.mark.parametrize("kind", KINDS[1:])
def test_the_frontier_has_the_optimum_at_each_budget(kind):
    instance = small(kind).with_counts(keep_at_least=2)
    *_, bottom = points = list(frp.frontier(instance, budget_ratio=[1, 0.8]))
    for point in points:
        assert point.plan.ofv == pytest.approx(frp.solve(point.instance, "brute-force").plan.ofv, abs=1e-3)
    assert frp.solve(instance.with_budget(bottom.instance.budget * 0.9999), "brute-force").status == "infeasible"


def test_a_destination_is_set_against_the_nearest_and_the_best_rate(plants):
    instance = plants.replace(budget=4400, distance=[[0, 5, 9], [5, 0, 3], [9, 3, 0]]).with_decisions(["North", "East"])
    reasons = frp.why(instance, "South")
    (other,) = reasons.to_dict()["decisions"][0]["elsewhere"]
    assert (other["target"], other["merits"], other["status"]) == ("North", ["best rate"], "infeasible")
    text = " ".join(str(reasons).split())
    assert "Its work goes to East, which is the nearest" in text
    assert "loses output on purpose. South moves to East, though North would make 38 more" in text
    (other,) = frp.why(instance.with_budget(4500), "South").to_dict()["decisions"][0]["elsewhere"]
    assert (other["target"], other["merits"], other["output_lost"], other["cost_change"]) == (
        "East",
        ["nearest"],
        38,
        -380,
    )


def test_why_takes_a_share_to_keep(plants):
    (decision,) = frp.why(plants, "East", keep_output=0.95).to_dict()["decisions"]
    assert (decision["cost_change"], decision["proven"]) == (4480 - 3864, True)


def test_the_counts_that_leave_no_plan_are_named(plants):
    coast = plants.replace(
        open_counts=[{"name": "coast", "facilities": ["North", "East"], "at_least": 2}, {"at_least": 1}]
    )
    assert causes(frp.solve(coast.with_budget(4000)), None).endswith(
        "costs too much:\n  just 2 of the 2 in coast must stay open"
    )
    never = coast.with_decisions(close=["East"])
    expected = (
        "no plan at any budget. None keeps these rules:\n  East must close; just 2 of the 2 in coast must stay open"
    )
    assert causes(frp.solve(never), None).endswith(expected)
    with pytest.raises(frp.InputError, match=expected):
        frp.frontier(never)


def test_why_tries_any_move_that_is_named(plants):
    def outcome(instance):
        reasons = frp.why(instance, "East", to="North")
        return reasons.to_dict()["decisions"][0]["elsewhere"][0], " ".join(str(reasons).split())

    other, text = outcome(plants)
    assert (other["assignment"], other["proven"], "North closes in this plan" in text) == ([0, 0, 0], True, True)
    other, text = outcome(plants.with_decisions(forbid=["East>North"]))
    assert (other["assignment"], "A rule keeps its work from North" in text) == (None, True)


def test_ctrl_c_gives_a_plan_that_keeps_the_share(plants):
    def stopped(instance, run):
        run.offer([0, 1, 2])
        raise KeyboardInterrupt

    stopped.features = {"freight"}
    with pytest.raises(frp.Interrupted) as stop:
        frp.cheapest(plants.replace(freight=1), 0.9, solver=stopped)
    assert (stop.value.result.status, stop.value.result.plan.ofv, stop.value.result.keep_output) == (
        "feasible",
        300,
        0.9,
    )
