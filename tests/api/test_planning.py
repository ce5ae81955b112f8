"""`frp.why`, `frp.cheapest`, `frp.prove` and `frp.check`, beside the commands that call them."""

import json
import pickle
import re
from dataclasses import replace

import pytest

import frp


def timeless(record):
    return {key: value for key, value in record.items() if key != "seconds"}


def test_why_gives_what_its_command_prints(cli, plants, plants_file):
    found = frp.why(plants, "east")
    assert timeless(found.to_dict()) == timeless(json.loads(cli("why", plants_file, "East", "--json").stdout))
    assert f"{found}\n" == cli("why", plants_file, "East").stdout
    (east,) = found.to_dict()["decisions"]
    assert (east["name"], east["decision"], east["output_lost"], east["proven"]) == ("East", "close", 8, True)


@pytest.mark.parametrize(
    ("names", "explained"),
    [((), "North East South"), (("South", "North", "south"), "South North"), ((["South", "East"],), "South East")],
)
def test_why_explains_the_named_facilities_or_else_all(plants, names, explained):
    assert [decision["name"] for decision in frp.why(plants, *names).to_dict()["decisions"]] == explained.split()


def test_where_no_plan_fits_why_says_what_would(plants):
    found = frp.why(plants.with_budget(100))
    assert (found.result.status, found.to_dict()["decisions"]) == ("infeasible", [])
    assert all("The cheapest possible plan costs 2,200" in shown for shown in (str(found), found._repr_html_()))


@pytest.mark.parametrize(("share", "ofv", "cost"), [(0, 150, 2200), (0.5, 150, 2200), (0.9, 296, 3864), (1, 300, 4680)])
def test_cheapest_gives_the_least_that_keeps_a_share(plants, share, ofv, cost):
    result = frp.cheapest(plants.with_budget(0), keep_output=share)
    assert isinstance(result, frp.Result)
    assert (result.status, result.plan.ofv, result.plan.cost, result.instance.budget) == ("optimal", ofv, cost, cost)


def test_cheapest_gives_what_its_command_prints(cli, plants, plants_file):
    printed = json.loads(cli("solve", plants_file, "--keep-output=90%", "--json").stdout)
    assert timeless(frp.cheapest(plants, 0.9).to_dict()) == timeless(printed)
    assert frp.cheapest(plants.replace(capacity=[1, 1, 1]), 0.9).status == "infeasible"


def interrupts_after(solves):
    calls = iter(range(solves))

    def solver(instance, run):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return frp.solve(instance).plan

    return solver


def test_ctrl_c_gives_the_answer_so_far_and_never_that_to_another_question(plants):
    with pytest.raises(frp.Interrupted) as stop:
        frp.cheapest(plants, 0.9, solver=interrupts_after(1))
    assert (stop.value.result.status, stop.value.result.plan.cost) == ("feasible", 4680)
    with pytest.raises(KeyboardInterrupt) as stop:
        frp.cheapest(plants, 0.9, solver=interrupts_after(0))
    assert not isinstance(stop.value, frp.Interrupted)
    with pytest.raises(frp.Interrupted) as stop:
        frp.why(plants, solver=interrupts_after(2))
    assert (stop.value.result.plan.ofv, len(stop.value.reasons.to_dict()["decisions"])) == (296, 1)


def test_a_proof_is_written_and_checked_for_each_form_of_a_plan(plants, tmp_path):
    proven = frp.prove(frp.solve(plants, lambda instance, run: [2, 2, 2]), proof := str(tmp_path / "plan.proof"))
    assert (proven.status, proven.bound) == ("optimal", 296)
    (tmp_path / "plan.json").write_text(json.dumps(proven.to_dict()))
    for plan in (proven, proven.plan, [2, 2, 2], proven.plan.assignment, tmp_path / "plan.json"):
        found = frp.check(plants, plan, proof=proof)
        assert (bool(found), found.proven, found.feasible, found.violations) == (True, True, True, [])
    for instance, plan in [(plants, [0, 1, 0]), (plants.with_budget(9999), proven.plan), (plants, None)]:
        found = frp.check(instance, plan, proof=proof)
        assert (bool(found), found.proven, found.feasible) == (False, False, plan is not None)


def test_that_no_plan_fits_is_proven_and_checked(plants, tmp_path):
    poor = plants.with_budget(2000)
    assert frp.prove(frp.solve(poor, lambda instance, run: None), tmp_path / "proof").status == "infeasible"
    assert frp.check(poor, None, proof=tmp_path / "proof").proven


def test_a_check_scores_the_plan_on_the_instance_that_it_is_given(cli, plants, plants_file, tmp_path):
    plan = frp.solve(plants).plan
    assert (bool(frp.check(plants, plan)), frp.check(plants, plan).proven) == (True, False)
    found = frp.check(plants.with_budget(3000), plan)
    assert (bool(found), found.violations) == (False, ["eq. 2: the cost, 3,864, is 864 over the budget of 3,000."])
    (tmp_path / "plan.json").write_text('{"assignment": [2, 2, 2]}')
    command = ("check", plants_file, "plan.json", "--budget=3000")
    assert json.loads(cli(*command, "--json", status=1).stdout) == found.to_dict()
    assert cli(*command, status=1).stdout == f"{found}\n"


@pytest.mark.parametrize(("assignment", "cause"), [([0, 1, 0], "a better plan exists"), (None, "a plan exists")])
def test_a_false_claim_gets_no_proof_and_leaves_the_old_file(plants, tmp_path, assignment, cause):
    (tmp_path / "proof").write_text("old")
    with pytest.raises(frp.SolverError, match=cause):
        frp.prove(frp.solve(plants, lambda instance, run: assignment), tmp_path / "proof")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda firm: frp.why("plants.csv"), "expected an frp.Instance"),
        (lambda firm: frp.why(firm, "Eest"), "Did you mean East"),
        (lambda firm: frp.why(firm, 1), "1 is not text"),
        (lambda firm: frp.why(firm, time_limit=0), "time limit"),
        (lambda firm: frp.cheapest(firm, 95), "from 0 to 1.*95 is above 1"),
        (lambda firm: frp.cheapest(firm, "95%"), "is not a number"),
        (lambda firm: frp.cheapest(firm, 0.9, time_limit="1"), "time limit"),
        (lambda firm: frp.prove(frp.solve(firm).plan, "proof"), "expected what frp.solve gives"),
        (lambda firm: frp.prove(replace(frp.cheapest(firm, 0.5), keep_output=1), "proof"), "does not keep its share"),
        (lambda firm: frp.check(firm, frp.solve(firm), within=0.1), "within is about a proof"),
        (lambda firm: frp.check(firm, frp.solve(firm), proof="proof", keep_output=95), "from 0 to 1"),
        (lambda firm: frp.prove(replace(frp.solve(firm), instance=firm.with_budget(1)), "proof"), "breaks a rule"),
        (lambda firm: frp.prove(frp.solve(firm), None), "expected the name of a file"),
        (lambda firm: frp.prove(frp.solve(firm), "absent/proof"), "cannot write it"),
        (lambda firm: frp.check(firm, None), "only be checked with a proof"),
        (lambda firm: frp.check(firm, [2, 2]), "expected 3 entries"),
        (lambda firm: frp.check(firm, [2, 2, 2], proof=""), "proof: it is empty"),
        (lambda firm: frp.check(firm, [2, 2, 2], proof="absent"), "absent: cannot read it"),
    ],
)
def test_a_bad_argument_is_named(plants, tmp_path, monkeypatch, call, cause):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(frp.InputError, match=cause):
        call(plants)
    assert list(tmp_path.iterdir()) == []


def test_a_notebook_shows_tables_and_a_picture_with_names_as_text(plants):
    firm = plants.replace(names=["<b>North", "East", "South"], name="<i>")
    result = frp.solve(firm)
    for shown in (result, frp.cheapest(firm, 0.9), frp.why(firm), frp.check(firm, result)):
        page = shown._repr_html_()
        assert re.search(r"<table.*&lt;b&gt;North", page, re.DOTALL)
        assert not re.search("<[bi]>", page)
        assert ('src="data:image/png;base64,' in page) == isinstance(shown, frp.Result)
    assert "keeps 90% of today" in frp.cheapest(firm, 0.9)._repr_html_()
    assert "No plan fits" in frp.solve(firm.with_budget(1))._repr_html_()
    assert pickle.loads(pickle.dumps(result)).plan.ofv == 296


def test_a_changed_instance_keeps_the_rest_and_the_way_that_its_budget_was_given(plants):
    dearer = plants.with_decisions(keep=["east"]).replace(fixed_cost=[1900, 700, 1200])
    assert (dearer.budget_ratio, dearer.budget, dearer.rules.must_stay_open.tolist()) == (0.8, 5344, [0, 1, 0])
    assert plants.replace(budget=5).replace(fixed_cost=[0, 0, 0]).budget == 5
    assert (plants.index("South"), plants.has_rules) == (2, False)
