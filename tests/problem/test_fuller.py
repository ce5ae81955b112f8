"""The fuller model's evaluator, on the three plants, worked by hand."""

import pickle

import numpy as np
import pytest

import frp
from frp.problem.instance import FEATURES, enough_of, with_enough
from frp.problem.plan import cost_ceiling, output_ceiling, targets
from frp.problem.saving import cost_at, lost_on_purpose, saving_of

FREIGHT = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
SPLIT = [[100, 0, 0], [0, 80, 0], [20, 100, 0]]
"""South closes. 18 reach North and 70 reach East, which is then full."""


@pytest.fixture
def firm(plants):
    return plants.replace(closing_cost=[100, 200, 600], spread_over=2, freight=FREIGHT, budget=6000)


@pytest.fixture
def split(firm):
    return firm.replace(split=True, capacity=[260, 140, 300], extra_capacity=[0, 10, 0], extra_cost=[0, 3, 0])


def test_closing_costs_and_freight_are_charged_on_all_that_is_sent(firm):
    plan = frp.evaluate(firm, [0, 0, 0])  # 272 reach North, which makes 260
    assert (plan.ofv, plan.cost, plan.feasible) == (260, 900 + 2600 + (200 + 600) / 2 + 80 * 3 + 120 * 5, True)
    assert plan.sent.tolist() == [[100, 0, 0], [80, 0, 0], [120, 0, 0]]
    assert cost_at(plan).tolist() == [3500, 100 + 240, 300 + 600]


def test_amounts_are_scored_with_extra_capacity(split):
    plan = frp.evaluate(split, [0, 1, 0], SPLIT)
    assert (plan.ofv, plan.cost, plan.feasible) == (268, 1600 + 300 + 2680 + 10 * 3 + 20 * 5 + 100 * 6, True)
    assert plan.assignment.tolist() == [0, 1, 1]
    assert [plan.extra.tolist(), plan.received.tolist(), plan.given_up.tolist()] == [[0, 10, 0], [18, 70, 0], [0, 0, 0]]
    assert plan.lost_in_move == pytest.approx([0, 0, 32])
    assert frp.evaluate(split.with_budget(5000), plan).violations == [
        "eq. 2: the cost, 5,310, is 310 over the budget of 5,000."
    ]


def test_the_saving_has_its_parts(split):
    saving = saving_of(frp.evaluate(split, [0, 1, 1], SPLIT))
    assert saving[:8] == pytest.approx((1200, 32 * 9, -88, -700, -30, -300, 5680 - 5310, 600))
    assert saving.payback == pytest.approx(600 / 670)
    assert saving_of(frp.evaluate(split.replace(freight=50), [0, 1, 1], SPLIT)).payback is None


def test_an_overflow_is_output_that_is_no_longer_made(plants):
    saving = saving_of(frp.evaluate(plants, [0, 0, 0]))  # 160 of the 172 that arrive are made
    made = np.array([64, 108]) * 160 / 172
    assert saving[:3] == pytest.approx((1900, ([80, 120] - made) @ [10, 9], -made[1]))


def test_an_assignment_alone_sends_all_that_there_is_room_for(split):
    assert frp.evaluate(split, [0, 1, 1]).sent == pytest.approx(np.array([[100, 0, 0], [0, 80, 0], [0, 100, 0]]))
    assert frp.evaluate(split.replace(output=[300, 80, 120]), [0, 1, 2]).given_up.tolist() == [40, 0, 0]


@pytest.mark.parametrize(
    ("changes", "assignment", "sent", "violation"),
    [
        ({}, [0, 1, 1], [[100, 0, 0], [0, 80, 0], [21, 100, 0]], "output: South gives 121 in all"),
        (
            {},
            [0, 1, 1],
            [[100, 0, 0], [0, 80, 0], [0, 101, 0]],
            "capacity: East makes 150.7, though it has room for 150",
        ),
        ({}, [0, 1, 1], [[90, 1, 0], [0, 80, 0], [0, 10, 0]], "North stays open, yet sends work to East"),
        ({}, [0, 1, 1], [[100, 0, 0], [0, 80, 0], [0, 10, 50]], "South closes, yet makes some"),
        ({}, [0, 0, 0], [[100, 0, 0], [9, 0, 0], [9, 1, 0]], "South moves to East, which is closed"),
        ({}, [0, 1, 1], [[100, 0, 0], [0, 80, 0], [0, 120, 0]], "capacity: East makes 164"),
        ({"allowed": [[1, 1, 1], [1, 1, 1], [0, 0, 1]]}, [0, 1, 1], np.diag([1, 1, 0]), "though it must stay open"),
        ({"split": False}, [0, 1, 0], SPLIT, "South sends to East beside North"),
        ({"split": False}, [0, 1, 1], SPLIT, "South sends to North beside East, which needs --split"),
        ({"allowed": [[1, 1, 1], [1, 1, 1], [0, 1, 1]]}, [0, 1, 1], SPLIT, "South moves to North, which is forbidden"),
        (
            {"open_counts": [{"at_least": 3}]},
            [0, 1, 1],
            SPLIT,
            "just 3 of the 3 facilities must stay open, but the plan keeps 2",
        ),
        (
            {"open_counts": [{"name": "coast", "facilities": ["North", "East"], "at_most": 1}]},
            [0, 1, 1],
            SPLIT,
            "open count: at most 1 of the 2 in coast must stay open",
        ),
    ],
)
def test_each_broken_rule_is_named(split, changes, assignment, sent, violation):
    plan = frp.evaluate(split.replace(**changes), assignment, sent)
    assert not plan.feasible
    assert [violation in text for text in plan.violations] == [True]


def test_the_papers_model_takes_no_amounts_but_its_own(plants):
    best = frp.solve(plants).plan
    assert frp.evaluate(plants, best.assignment, best.sent).cost == best.cost
    assert (
        "gives only 50 of its 100, which needs --make-less"
        in frp.evaluate(plants, [2, 2, 2], best.sent / 2).violations[0]
    )


def test_a_plan_keeps_its_own_amounts_unless_others_are_given(split):
    plan = frp.evaluate(split.with_counts(keep_at_least=2, keep_at_most=2), [0, 1, 1], SPLIT)
    assert (plan.feasible, frp.evaluate(split, plan).sent.tolist(), plan.sent.flags.writeable) == (True, SPLIT, False)
    assert (targets(plan, 2), targets(frp.evaluate(split.replace(extra_capacity=None), [0, 0, 2]), 1)) == ([1, 0], [0])
    less = frp.evaluate(split, plan, [[50, 0, 0], [0, 80, 0], [10, 10, 0]])
    assert (less.received.tolist(), less.assignment.tolist(), less.cost) == ([9, 7, 0], [0, 1, 1], 1900 + 1460 + 110)
    assert frp.evaluate(split, [0, 1, 2]).cost == 5680


def test_the_papers_plan_sends_all_to_its_target(plants):
    plan = frp.evaluate(plants, [2, 2, 2])
    assert (targets(plan, 0), frp.evaluate(plants, plan, plan.sent).feasible) == ([2], True)
    assert not frp.evaluate(plants, plan, np.maximum(plan.sent - 0.5, 0)).feasible
    assert len(frp.evaluate(plants, plan, plan.sent * [[0.5], [1], [1]]).violations) == 1


def test_the_ceilings_count_extra_capacity_and_only_the_allowed_moves(split):
    small = split.replace(capacity=[50, 50, 50]).with_decisions(forbid=["South>East"])
    assert (output_ceiling(small), cost_ceiling(small)) == (160, 2800 + 1550 + 30 + 200 + 320 + 600)


@pytest.mark.parametrize(
    ("sent", "message"),
    [
        (np.diag([1, -1, 1]), r"sent\[1\]\[1\] \(East to East\): -1 is negative"),
        (np.diag([1, 1, 1e200]), "is above"),
        (np.eye(3, dtype=bool), "is not a number"),
        (np.eye(2), "^sent: expected 3 entries"),
    ],
)
def test_malformed_amounts_are_refused(split, sent, message):
    with pytest.raises(frp.InputError, match=message):
        frp.evaluate(split, [0, 1, 2], sent)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"freight": [[0, 1, 2], [3, 0, -4], [5, 6, 0]]},
            r"freight, row 2 \(East\), column 3 \(South\): -4 is negative",
        ),
        ({"closing_cost": [1, 2, -3]}, r"facility 3 \(South\), closing_cost: -3 is negative"),
        ({"extra_capacity": [0, 1, 0]}, r"facility 2 \(East\): extra_capacity needs make_less"),
        ({"latitude": [35, 139.7, 34], "longitude": [135, 35.7, 130]}, r"\(East\), latitude: 139.7 is no .* swapped"),
        ({"latitude": [35, 36, 34]}, "both its latitude and its longitude"),
        ({"open_counts": [{"name": "A", "facilities": ["East"], "at_least": 2}]}, r"1 \(A\): at least 2 .* has only 1"),
        ({"open_counts": [{"at_least": 2, "at_most": 1}]}, "but at most 1 may"),
        ({"open_counts": [{"facilities": ["Est"]}]}, "Did you mean East"),
        ({"open_counts": [{"facilities": ["East", "East"]}]}, "named twice"),
        ({"open_counts": [{"least": 1}]}, "Did you mean at_least"),
        ({"split": "yes"}, "expected true or false"),
    ],
)
def test_bad_input_is_refused_with_its_place(plants, changes, message):
    with pytest.raises(frp.InputError, match=message):
        plants.replace(**changes)


def test_what_changes_no_result_is_no_feature(plants):
    idle = plants.replace(freight=0, closing_cost=[0, 0, 0], latitude=[1, 2, 3], longitude=[4, 5, 6], spread_over=5)
    assert idle.features == ()
    assert frp.solve(idle, "ga-ts", max_evals=500).plan.ofv == 296


def test_distances_are_along_the_great_circle(plants):
    world = plants.replace(latitude=[0, 0, 90], longitude=[179.5, -179.5, 0])
    assert world.distance[0] == pytest.approx([0, 111.2, 10_007.6], abs=0.1)
    assert (plants.distance, world.replace(distance=7).distance[0].tolist()) == (None, [0, 7, 7])


def test_counts_and_moves_can_be_added(plants):
    coast = plants.replace(open_counts=[{"name": "coast", "facilities": ["North", "East"]}])
    counts = coast.with_counts(close_at_most=1, keep_at_least={"Coast": 2}, keep_at_most=2).open_counts
    assert [count[1:] for count in counts[1:]] == [((0, 1, 2), 2, 3), ((0, 1), 2, 2), ((0, 1, 2), 0, 2)]
    for move in ("East>South", "East to South", ("east", "South")):
        assert np.argwhere(~plants.with_decisions(forbid=[move]).allowed).tolist() == [[1, 2]]


def test_a_copy_keeps_everything(split):
    copy = pickle.loads(pickle.dumps(with_enough(split.with_counts(close_at_most=1), 250)))
    assert (copy.features, enough_of(copy), output_ceiling(copy)) == (FEATURES, 250, 250)
    assert (frp.evaluate(copy, [0, 1, 1], SPLIT).ofv, frp.evaluate(copy, [0, 1, 1], SPLIT).cost) == (250, 5310)
    assert cost_ceiling(copy) == 2800 + 3000 + 30 + 200 + 320 + 720


def test_a_loss_on_purpose_is_found(plants):
    plan = frp.evaluate(plants.with_budget(4400), [0, 1, 1])  # East makes 70 of South's output, and North would 108
    assert lost_on_purpose(plan) == [(2, 0, 38)]
    assert lost_on_purpose(frp.evaluate(plants, plan)) == []
