import re
import sys

import numpy as np
import pytest
from hypothesis import given, settings

import frp
from frp.bench.cases import load
from frp.bench.gaps import contradiction
from frp.files.instance_json import to_json
from frp.proof.search import NoProof
from frp.solvers.loading import load_proofs
from frp.solvers.tree.kernels import journal, relaxation, search
from frp.verify.strategies import instances


@pytest.mark.verify
@pytest.mark.parametrize(("suite", "every"), [("edge", 1), ("full-size", 1), ("shapes", 6)])
def test_the_optima_of_a_suite_are_certified(proofs, suite, every):
    for case in load(suite)[::every]:
        result = frp.solve(case.instance, max_evals=10**6)
        assert not (case.known and contradiction(result, case.known))
        assert proofs.refusal(case.instance, result.plan, proofs.write(case.instance, result.plan)) is None


@pytest.mark.verify
@pytest.mark.parametrize("with_rules", [False, True])
def test_each_proof_is_accepted_even_with_17_digits_in_the_file(proofs, with_rules):
    @settings(max_examples=150)
    @given(instances(max_n=9, with_rules=with_rules))
    def check(instance):
        plan = frp.solve(instance, "branch-and-bound", max_evals=10**6).plan
        longer = re.sub(r"(?<=[ \[])\d+\.\d+(e-?\d+)?", lambda found: f"{float(found[0]):.17g}", to_json(instance))
        proof = proofs.write(instance, plan)
        assert [proofs.refusal(file, plan, proof) for file in (instance, longer)] == [None, None]

    check()


@pytest.mark.parametrize("claimed", [[0, 1, 0], None])
def test_a_false_claim_gets_a_better_plan_in_place_of_a_proof(proofs, plants, claimed):
    plan = claimed and frp.evaluate(plants, claimed)
    with pytest.raises(NoProof, match="plan exists") as caught:
        proofs.write(plants, plan)
    assert caught.value.better.better_than(plan)


def test_a_search_that_is_cut_short_gives_no_proof(proofs):
    instance = frp.generate("tight", 20)
    with pytest.raises(NoProof, match="cut short"):
        proofs.write(instance, frp.solve(instance).plan, max_evals=3)


def a_bound_too_tight(monkeypatch):
    right = search.relax
    monkeypatch.setattr(search, "relax", lambda s, n, r: right(s, n, r) - 0.02 * r.multipliers[-2] * n.limits[0])


def a_knapsack_too_small(monkeypatch):
    right = relaxation.fill
    monkeypatch.setattr(relaxation, "fill", lambda *arguments: 0.5 * right(*arguments))


def fixing_too_much(monkeypatch):
    right = journal.rule_out
    monkeypatch.setattr(journal, "rule_out", lambda *arguments: right(*arguments[:-1], 0.0))


def a_skipped_branch(monkeypatch):
    right = search._descend

    def descend(current, multipliers, path):
        right(current, multipliers, path)
        path.rows[path.counts[search.DEPTH] - 1, search.IS_LAST] = True

    monkeypatch.setattr(search, "_descend", descend)


def an_overlooked_plan(monkeypatch):
    monkeypatch.setattr("frp.proof.claims.Claim.is_refuted_by", lambda *_: False)


@pytest.mark.verify
@pytest.mark.parametrize(
    "fault", [a_bound_too_tight, a_knapsack_too_small, fixing_too_much, a_skipped_branch, an_overlooked_plan]
)
def test_the_checker_catches_a_faulty_search_that_proves_the_second_best_plan(proofs, monkeypatch, fault):
    load_proofs()
    cases = [frp.generate("tight", 5, budget_ratio=0.8, seed=seed) for seed in range(8)]
    for module in [module for name, module in sys.modules.items() if name.startswith("frp.solvers.tree.kernels.")]:
        for name, value in vars(module).items():
            if hasattr(value, "py_func"):  # as plain Python, a fault needs no compiling
                monkeypatch.setattr(module, name, value.py_func)
    fault(monkeypatch)
    refusals = []
    for instance in cases:
        scores = proofs.feasible_plans(instance)
        second = max((plan for plan in scores if scores[plan][0] < max(scores.values())[0]), key=scores.get)
        try:
            with np.errstate(all="ignore"):
                proof = proofs.write(instance, frp.evaluate(instance, second))
        except NoProof:
            continue
        refusals.append(proofs.refusal(instance, list(second), proof))
    assert refusals
    assert all(re.match(r"line \d+ of the proof", refusal or "") for refusal in refusals)
