import pickle

import numpy as np
import pytest

import frp
from frp.problem.plan import violations


def test_a_plan_is_scored_as_by_hand(plants):
    plan = frp.evaluate(plants, [2, 2, 2])
    assert (plan.ofv, plan.cost, plan.feasible) == (120 + 100 + 80 * 0.95, 1200 + 9 * 296, True)


def test_supply_above_capacity_is_neither_made_nor_paid_for(plants):
    plan = frp.evaluate(plants, [1, 1, 1])
    assert (plan.supply[1], plan.ofv, plan.cost) == (80 + 90 + 84, 150, 700 + 1500)


def test_x_and_y_are_the_papers(plants):
    plan = frp.evaluate(plants, [0, 0, 2])
    assert plan.x.tolist() == [1, 0, 1]
    assert plan.y.tolist() == [[0, 0, 0], [1, 0, 0], [0, 0, 0]]


def test_a_target_must_be_open(plants):
    plan = frp.evaluate(plants, [1, 2, 2])
    assert not plan.feasible
    assert [v.facility for v in violations(plan)] == ["North"]


@pytest.mark.parametrize(("share", "feasible"), [(1, True), (1 - 5e-10, True), (1 - 2e-9, False)])
def test_the_budget_has_a_relative_tolerance(plants, share, feasible):
    assert frp.evaluate(plants.with_budget(3864 * share), [2, 2, 2]).feasible is feasible


@pytest.mark.parametrize(
    "assignment", [[0, 1], [0, 1, 3], [0, 1, -1], [0, 1, 1.5], [0, 1, True], "012", None, [[0], 1, 2]]
)
def test_a_malformed_assignment_is_refused(plants, assignment):
    with pytest.raises(frp.InputError, match="assignment"):
        frp.evaluate(plants, assignment)


def test_a_plan_keeps_its_assignment_when_the_callers_array_changes(plants):
    assignment = np.array([2, 2, 2])
    plan = frp.evaluate(plants, assignment)
    assignment[0] = 0
    assert plan.assignment.tolist() == [2, 2, 2]


def test_an_instance_and_its_copies_cannot_be_changed(plants):
    for instance in (plants, pickle.loads(pickle.dumps(plants))):
        with pytest.raises(ValueError, match="read-only"):
            instance.output[0] = 1
        with pytest.raises(AttributeError):
            instance.budget = 1


def test_the_budget_ratio_is_a_share_of_todays_cost(plants):
    assert plants.with_budget_ratio(0.5).budget == (2800 + 1000 + 800 + 1080) / 2
    assert plants.with_budget(5680).budget_ratio == 1
