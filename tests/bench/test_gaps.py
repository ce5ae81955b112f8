import pytest

import frp
from frp.bench.cases import CaseId
from frp.bench.gaps import contradiction, gap, judged
from frp.bench.optimum import Optimum
from frp.bench.record import Gap, Record, Score


@pytest.fixture
def result(plants):
    """OFV 296 for 3,864."""
    return frp.solve(plants, lambda instance, run: [2, 2, 2])


@pytest.mark.parametrize(
    ("status", "ofv", "cost", "expected"),
    [
        ("optimal", 296, 3864, Gap(0, 0, True)),
        ("optimal", 296 * (1 + 1e-10), 3864 * (1 + 1e-10), Gap(0, 0, True)),
        ("optimal", 296, 1932, Gap(0, 1, False)),
        ("optimal", 296, 0, Gap(0, float("inf"), False)),
        ("optimal", 592, 1, Gap(0.5, None, False)),
        ("optimal", 296, None, Gap(0, None, True)),
        ("feasible", 296, None, Gap(0, None, False)),
        ("unknown", 592, None, Gap(0.5, None, False)),
    ],
)
def test_gaps_follow_their_definitions(result, status, ofv, cost, expected):
    optimum = Optimum(status, ofv, cost, "hand")
    assert (gap(result, optimum), contradiction(result, optimum)) == (expected, None)


def test_no_plan_is_a_miss_unless_none_exists(plants):
    nothing = frp.solve(plants, lambda instance, run: None)
    assert gap(nothing, Optimum("optimal", 296, 3864, "hand")) == Gap(1, None, False)
    assert gap(nothing, Optimum("infeasible", None, None, "hand")).hit


@pytest.mark.parametrize(
    "figures", [("optimal", 295, 1), ("optimal", 296, 3865), ("feasible", 295, None), ("infeasible", None, None)]
)
def test_a_plan_better_than_the_optimum_is_a_contradiction(result, figures):
    assert "yet by hand" in contradiction(result, Optimum(*figures, "hand"))


@pytest.mark.parametrize(("budget", "ofv", "cost"), [(4544, 297, 1), (4544, 296, 3863), (1, 1, 1)])
def test_a_false_proof_is_a_contradiction(plants, budget, ofv, cost):
    assert contradiction(frp.solve(plants.with_budget(budget), "brute-force"), Optimum("optimal", ofv, cost, "hand"))


PROVEN, UNPROVEN, NONE = (
    Optimum(*x, "") for x in [("optimal", 100, 10), ("unknown", 100, None), ("infeasible", None, None)]
)


@pytest.mark.parametrize(
    ("claims", "optimum", "gap"),
    [
        ({}, NONE, (0, None, True)),
        ({"status": "infeasible"}, NONE, (0, None, True)),
        ({"status": "infeasible"}, UNPROVEN, (1, None, False)),
        ({"status": "optimal"}, PROVEN, (1, None, False)),
        ({"bound": 100}, PROVEN, (1, None, False)),
        ({"bound": 99}, PROVEN, None),
        ({"bound": 99}, UNPROVEN, (1, None, False)),
        ({"status": "optimal", "plan": Score(90, 10, "")}, UNPROVEN, (0.1, None, False)),
    ],
)
def test_a_claim_fails_a_run_only_where_the_optimum_refutes_it(claims, optimum, gap):
    run = judged(Record(CaseId("key", "case", 3, 1, None), "", 0, **claims), optimum)
    assert (None if run.failure else run.gap) == gap
