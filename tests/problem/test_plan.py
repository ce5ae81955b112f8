import pickle
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import frp
from frp.problem.instance import COLUMNS
from frp.problem.plan import cost_ceiling, output_ceiling, stranded, violations, widest
from frp.problem.violations import structure_violations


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


def test_every_assignment_is_scored_by_the_equations():
    rng = np.random.default_rng(0)
    for k in range(40):
        fixed, unit, output, capacity = rng.integers(0, 6, (4, 3))
        rates, allowed, budget = rng.choice([0, 0.5, 1], (3, 3)), rng.random((3, 3)) < 0.7 + k % 2, rng.integers(40)
        data = dict(zip(COLUMNS, (fixed, unit, output, capacity), strict=True))
        instance = frp.Instance(**data, transfer=rates, allowed=allowed, budget=budget)
        keep_the_rules = []
        for targets in product(range(3), repeat=3):
            plan, opened = frp.evaluate(instance, np.array(targets)), [j for j in range(3) if targets[j] == j]
            if not all(targets[j] == j and allowed[i, j] for i, j in enumerate(targets)):
                assert not plan.feasible
                assert plan.violations
                continue
            arrives = [output[i] * (1 if i == j else rates[i, j]) for i, j in enumerate(targets)]
            supply = np.bincount(targets, arrives, 3)
            made = np.minimum(supply, capacity)
            cost = sum(fixed[j] + unit[j] * made[j] for j in opened)
            assert (plan.ofv, plan.cost, plan.feasible) == (made.sum(), cost, cost <= budget)
            assert len(plan.violations) == (cost > budget)
            assert plan.lost_in_move.tolist() == (output - arrives).tolist()
            assert plan.over_capacity.tolist() == (supply - made).tolist()
            assert plan.received.tolist() == [supply[j] - output[j] * (j in opened) for j in range(3)]
            keep_the_rules.append(targets)
        assert bool(len(stranded(instance))) == (not keep_the_rules)
        assert not keep_the_rules or tuple(widest(instance)) in keep_the_rules


def test_rounding_is_no_loss(plants):
    plan = frp.evaluate(plants.replace(capacity=[260, 150, 296 * (1 - 5e-10)]), [2, 2, 2])
    assert plan.over_capacity.tolist() == [0, 0, 0]


def test_the_widest_plan_closes_only_what_it_must_and_loses_least(plants):
    assert widest(plants).tolist() == [0, 1, 2]
    assert widest(plants.with_decisions(close=["South"])).tolist() == [0, 1, 0]


@pytest.mark.parametrize(("capacity", "most_output", "most_cost"), [([9, 9], 5, 11 + 4 * 5), ([1, 2], 3, 11 + 1 + 8)])
def test_the_ceilings_are_the_lower_of_all_output_and_all_capacity(capacity, most_output, most_cost):
    instance = frp.Instance(
        fixed_cost=[5, 6], variable_cost=[1, 4], output=[2, 3], capacity=capacity, transfer=1, budget=0
    )
    assert (output_ceiling(instance), cost_ceiling(instance)) == (most_output, most_cost)


def test_plans_rank_by_feasibility_then_output_then_cost(plants):
    def plan(feasible, ofv, cost):
        return replace(frp.evaluate(plants, [2, 2, 2]), feasible=feasible, ofv=ofv, cost=cost)

    worst_first = [plan(False, 9, 5), plan(False, 1, 4), plan(True, 1, 9), plan(True, 1, 8), plan(True, 2, 9)]
    for (i, one), (k, other) in product(enumerate(worst_first), repeat=2):
        assert one.better_than(other) == (i > k)
    assert worst_first[0].better_than(None)
    assert not plan(True, 1 + 5e-10, 1 - 5e-10).better_than(plan(True, 1, 1))


@pytest.mark.parametrize(
    "values", [[0, 1, 3], [0, 1, -1], [0, 1], [[0, 1, 2]], [0, 1, 1.5], [True, True, True], [[0], [1], [2]]]
)
def test_a_malformed_array_is_refused(plants, values):
    with pytest.raises(frp.InputError, match="assignment"):
        frp.evaluate(plants, np.array(values))


def test_a_plan_cannot_be_changed_and_is_scored_afresh_when_it_is_given_again(plants):
    plan = frp.evaluate(plants, [2, 2, 2])
    assert not any(array.flags.writeable for array in (plan.assignment, plan.supply, plan.production))
    assert frp.evaluate(plants, replace(plan, ofv=999)).ofv == 296
    assert repr(plan) == "Plan(assignment=array([2, 2, 2]), ofv=296.0, cost=3864.0, feasible=True)"
    over = "violations=['eq. 2: the cost, 3,864, is 64 over the budget of 3,800.'])"
    assert repr(frp.evaluate(plants.with_budget(3800), plan)).endswith(over)


@pytest.mark.parametrize(
    ("x", "row", "rules"),
    [
        (1, [0, 0, 0], []),
        (0, [0, 1, 0], []),
        (0.5, [0, 1, 0], ["eq. 6"]),
        (1, [1, 0, 0], ["eq. 8"]),
        (1, [0, 1, 0], ["eqs. 5, 11"]),
        (0, [0, 0, 0], ["eqs. 5, 11"]),
        (0, [0, 1, 1], ["eqs. 5, 11"]),
        (0, [0, 0.5, 0], ["eq. 7"]),
    ],
)
def test_the_papers_x_and_y_are_checked_equation_by_equation(plants, x, row, rules):
    found = structure_violations(plants, np.array([x, 1, 1]), np.array([row, [0, 0, 0], [0, 0, 0]]))
    assert [(violation.rule, violation.facility, violation.is_of_the_firm) for violation in found] == [
        (rule, "North", False) for rule in rules
    ]


@pytest.mark.parametrize("target", [3, 4, 2**40, -1])
def test_an_array_with_a_target_out_of_range_is_refused(plants, target):
    for assignment in ([0, 0, target], [target] * 3):
        with pytest.raises(frp.InputError, match=r"counted from 0 to 2\.$"):
            frp.evaluate(plants, np.array(assignment))


def test_a_closed_facility_that_is_wrongly_a_target_receives_all_that_is_sent_to_it(plants):
    plan = frp.evaluate(plants, [1, 2, 2])
    assert plan.received[1] == plan.supply[1] > 0
