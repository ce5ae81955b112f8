"""Proofs of format 2: of a bound, and of the cheapest plan that keeps a share."""

import io
import json
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import frp
from frp.api.prove import gap_left
from frp.problem.plan import cost_ceiling
from frp.proof.claims import Bounds
from frp.proof.search import NoProof, write_proof
from frp.verify.strategies import instances

ALMOST = 1 - Fraction(1, 10**9)


def written(instance, plan, **question):
    write_proof(instance, plan, frp.Run(instance, max_evals=10**6), (file := io.BytesIO()).write, **question)
    return file.getvalue()


@pytest.mark.verify
@settings(max_examples=80)
@given(instances(max_n=4, with_rules=True), st.sampled_from([0, 0.5, 0.8, 0.95, 1]))
def test_the_cheapest_plan_for_a_share_is_proven_and_no_dearer_one_is(proofs, instance, share):
    plan = frp.cheapest(instance, share, solver="branch-and-bound", max_evals=10**6).plan
    proof = written(instance, plan, share=share)
    assert proofs.verdict(instance, plan and plan.assignment, proof, share=share).startswith("Proven")
    for other, (_, cost) in proofs.feasible_plans(instance.with_budget(2 * cost_ceiling(instance))).items():
        if plan is None or cost * ALMOST**2 > plan.cost:
            assert not proofs.verdict(instance, other, proof, share=share).startswith("Proven")


@pytest.mark.verify
@settings(max_examples=80)
@given(instances(max_n=4, with_rules=True), st.data())
def test_a_true_bound_is_proven_for_any_plan_and_a_lower_one_is_not(proofs, instance, data):
    if scores := proofs.feasible_plans(instance):
        most, assignment = float(max(scores.values())[0]), data.draw(st.sampled_from(sorted(scores)))
        if (plan := frp.evaluate(instance, assignment)).feasible:
            proof = written(instance, plan, bounds=Bounds(most, 0.0))
            assert proofs.verdict(instance, assignment, proof, within=1).startswith("Proven")
            if plan.ofv < 0.999 * most:
                lower = re.sub(rb"claim output \S+", f"claim output {0.9999 * most!r}".encode(), proof)
                assert proofs.verdict(instance, assignment, lower, within=1).startswith("line ")


@pytest.mark.parametrize("limit", ["evaluations", "size"])
@pytest.mark.parametrize("share", [None, 0.7])
def test_a_bound_that_takes_too_long_is_weakened_on_the_way(tmp_path, monkeypatch, limit, share):
    instance, evaluations = frp.generate("tight", 28, budget_ratio=0.6, seed=200), 10**6
    best = frp.solve(instance) if share is None else frp.cheapest(instance, share)
    if limit == "size":
        monkeypatch.setattr("frp.proof.search.CHECKERS_WORK", 28 * 2000)
        monkeypatch.setattr("frp.solvers.tree.kernels.search.slice_of", lambda _: 20)
    else:
        evaluations = 600
    unproven = type(best)(**vars(best) | {"status": "feasible"})
    result = frp.prove(unproven, tmp_path / "proof", max_evals=evaluations, or_bound=True)
    assert result.status == "feasible"
    assert 0 < gap_left(result) < 0.03
    assert frp.check(instance, result, proof=tmp_path / "proof", within=gap_left(result), keep_output=share)


def test_a_false_bound_gets_a_better_plan_in_place_of_a_proof(plants):
    with pytest.raises(NoProof, match="better plan exists"):
        written(plants, frp.evaluate(plants, [0, 1, 0]), bounds=Bounds(290.0, 0.0))


def test_a_bound_on_the_cost_is_given_and_proven(tmp_path):
    instance = frp.generate("paper", 100, budget_ratio=0.6)
    result = frp.prove(frp.solve(instance, max_evals=10**6), tmp_path / "proof", max_evals=10**4, or_bound=True)
    assert 0.95 * result.plan.cost < result.cost_bound < result.plan.cost
    assert json.loads(json.dumps(result.to_dict()))["cost_bound"] == result.cost_bound
    assert frp.check(instance, result, proof=tmp_path / "proof", within=0).verdict.endswith("in cost.")
