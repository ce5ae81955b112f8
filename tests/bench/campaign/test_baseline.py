"""The gate on a baseline, with runs that are made up."""

import csv
from dataclasses import replace
from itertools import product

import pytest

import frp
from frp.bench.campaign import baseline, runs_file, settings
from frp.bench.campaign.store import StoredCampaign
from frp.bench.gaps import judged
from frp.bench.optimum import Optimum
from frp.bench.record import Record, Score
from frp.bench.statistics import regression
from frp.report.gap.findings.overview import Findings
from frp.report.gap.runs_csv import rows

POOR, GOOD, BEST = [1, 1, 1], [0, 1, 0], [2, 2, 2]
A, B = "sequential", "ga-ga"


@pytest.fixture
def campaign_of(plants):
    """Each instance has the same optimum, and a capacity of its own that no plan uses."""

    def of(*solvers, instances=7, seeds=1, **limits):
        cases = [plants.replace(name=f"firm {k}", capacity=[260, 150, 900 + k]) for k in range(instances)]
        return settings.campaign(
            settings.gather(cases, solvers, (limits or {"max_evals": 100}) | {"seeds": seeds}), {}, ""
        )

    return of


def runs_of(campaign, plans, seconds=1.0, evaluations=100):
    """`plans` has each solver's assignment on every instance, or a list with one for each."""
    records = []
    for k, case in enumerate(campaign.outline.cases):
        for solver, seed in product(campaign.outline.solvers, campaign.outline.seeds):
            given = plans[solver.label]
            assignment = given if isinstance(given[0], int) else given[k]
            record = Record(case, solver.label, seed, campaign.outline.allowance(case, solver), seconds=seconds)
            if assignment == "crash":
                record = record.failed("crash")
            elif assignment:
                plan = frp.evaluate(campaign.instances[case.key], assignment)
                score = Score(plan.ofv, plan.cost, " ".join(map(str, assignment)))
                record = record._replace(status="feasible", plan=score, evaluations=evaluations)
            records.append(judged(record, Optimum("optimal", 296, 3864, "hand")))
    return StoredCampaign(campaign.outline, records, [])


@pytest.fixture
def saved(tmp_path):
    def save(runs, without=(), **first_row):
        table = [{key: value for key, value in row.items() if key not in without} for row in rows(runs)]
        table[0] |= first_row
        with (tmp_path / "runs.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, table[0])
            writer.writeheader()
            writer.writerows(table)
        return tmp_path / "runs.csv"

    return save


def gated(campaign, gate, plans):
    """The findings, and the sizes of the campaigns that the gate asked for."""

    def run(outline):
        asked.append((len(outline.cases), len(outline.solvers), list(outline.seeds)))
        every = runs_of(replace(campaign, outline=replace(outline, cases=campaign.outline.cases)), plans).records
        return [one for one in every if one.case in outline.cases]

    asked, results = [], runs_of(campaign, plans)
    return Findings(results, gate.name, gate.tests(campaign.outline, results.records, run)), asked


@pytest.mark.parametrize("from_a_file", [False, True])
@pytest.mark.parametrize(("instances", "seeds"), [(1, 1), (2, 3), (7, 1), (7, 3)])
@pytest.mark.parametrize(
    ("first", "others", "words"),
    [
        (GOOD, GOOD, "Gate passed"),
        (BEST, BEST, "Gate passed"),
        (POOR, POOR, "Gate FAILED"),
        (POOR, BEST, " on firm 0 (output -46.62%)"),
        (None, GOOD, "It lost its plan on firm 0 ("),
        ("crash", GOOD, "It lost its plan on firm 0 ("),
    ],
)
def test_only_a_solver_that_is_worse_fails(campaign_of, saved, first, others, words, instances, seeds, from_a_file):
    size = {"instances": instances, "seeds": seeds}
    if from_a_file:
        campaign = campaign_of(A, **size)
        gate = baseline.of_a_file(saved(runs_of(campaign_of(B, **size), {B: GOOD})), campaign)
    else:
        campaign = campaign_of(A, B, **size)
        gate = baseline.of_a_solver(B, campaign.outline)
    findings, _ = gated(campaign, gate, {A: [first, *[others] * 6], B: GOOD})
    (verdict,) = findings.gate
    assert (verdict.solver, findings.passed) == (A, words == "Gate passed")
    assert words in str(verdict)


def test_a_case_in_doubt_gets_twice_the_seeds_until_it_is_settled(campaign_of, saved):
    both, alone, plans = campaign_of(A, B, seeds=3), campaign_of(A, seeds=3), {A: [POOR, *[BEST] * 6], B: GOOD}
    findings, asked = gated(both, baseline.of_a_solver(B, both.outline), plans)
    assert asked == [(1, 2, [3, 4, 5])]
    assert "clearly worse on firm 0 (output -46.62%). To settle this, it was given 3 more runs" in str(findings.gate[0])
    file = baseline.of_a_file(saved(runs_of(campaign_of(B, seeds=3), plans)), alone)
    assert gated(alone, file, plans)[1] == [(1, 1, [*range(k, 2 * k)]) for k in (3, 6, 12)]
    alone = campaign_of(A)
    file = baseline.of_a_file(saved(runs_of(campaign_of(B), plans)), alone)
    assert [len(seeds) for *_, seeds in gated(alone, file, plans)[1]] == [1, 2, 4, 8, 16, 8]


def test_a_small_loss_on_many_gets_four_times_the_seeds_and_a_tolerance_allows_it(campaign_of, monkeypatch):
    monkeypatch.setattr(regression, "CLEAR_LOSS", 0.5)
    campaign, plans = campaign_of(A, B, instances=3, seeds=[4, 7]), {A: [POOR, POOR, GOOD], B: GOOD}
    gate = baseline.of_a_solver(B, campaign.outline)
    findings, asked = gated(campaign, gate, plans)
    assert (findings.passed, asked) == (False, [(3, 2, [8, 9, 10, 11, 12, 13])])
    assert "It is worse over all the cases: on average output -31.08%, behind in 16 of 24" in str(findings.gate[0])
    findings, asked = gated(campaign, replace(gate, tolerance=0.5), plans)
    assert (findings.passed, asked) == (True, [])


def test_a_solver_that_is_held_to_its_own_stored_runs_adds_none_to_them(campaign_of, saved):
    campaign = campaign_of(A, seeds=3)
    gate = baseline.of_a_file(saved(runs_of(campaign, {A: BEST})), campaign)
    (verdict,) = gated(campaign, gate, {A: [POOR, *[BEST] * 6]})[0].gate
    assert (verdict.passed, len(verdict.test.ours), len(verdict.test.theirs)) == (False, 42, 21)


def test_each_solver_is_held_to_the_stored_runs_of_its_name(campaign_of, saved):
    campaign = campaign_of(A, B)
    gate = baseline.of_a_file(saved(runs_of(campaign, {A: POOR, B: BEST})), campaign)
    verdicts = gated(campaign, gate, {A: GOOD, B: GOOD})[0].gate
    assert [(verdict.passed, verdict.test.solvers) for verdict in verdicts] == [(True, 2), (False, 2)]
    with pytest.raises(frp.InputError, match="no runs of ga-hls, and several solvers"):
        baseline.of_a_file(saved(runs_of(campaign, {A: POOR, B: BEST})), campaign_of("ga-hls"))


def test_a_stored_run_keeps_its_seed_and_count_and_one_that_failed_or_has_no_plan_is_a_miss(campaign_of, saved):
    campaign = campaign_of(A, instances=3, seeds=[0, 7])
    gate = baseline.of_a_file(saved(runs_of(campaign, {A: ["crash", None, BEST]})), campaign)
    assert [(run.seed, run.failure, run.status, run.evaluations) for run in gate.stored[A]] == [
        (seed, *rest)
        for rest in [("failed", "unknown", 0), (None, "unknown", 0), (None, "feasible", 100)]
        for seed in (0, 7)
    ]
    assert (gate.stored[A][-1].solver, gate.stored[A][-1].plan) == (A, (296, 3864, "2 2 2"))


def test_a_gate_that_could_never_fail_is_refused(campaign_of, saved):
    alone, both, none = campaign_of(A), campaign_of(A, B), [None] * 7
    with pytest.raises(frp.InputError, match="the only solver"):
        baseline.of_a_solver(A, alone.outline)
    with pytest.raises(frp.InputError, match="none of its runs has a plan"):
        baseline.of_a_file(saved(runs_of(alone, {A: none})), alone)
    with pytest.raises(frp.InputError, match="none of its runs has a plan"):
        gated(both, baseline.of_a_solver(B, both.outline), {A: BEST, B: none})


@pytest.mark.parametrize(
    ("first_row", "cause"),
    [
        ({"budget": 4544.01}, "other cases: it has no run of sequential on .firm 0"),
        ({"instance_key": "other"}, "other cases"),
        ({"max_evals": 101}, "other limits: 101 evaluations, where this campaign has 100 evaluations"),
        ({"time_limit": 1}, "other limits: 1 s and 100 evaluations,"),
        ({"max_evals": None}, "other limits: none,"),
        ({"ofv": 296.001}, "its plan doesn't have that OFV"),
        ({"assignment": "0 1 2", "ofv": 300}, "its plan doesn't have that OFV"),
        ({"seconds": "soon"}, "row 2.*seconds"),
        *(({column: None}, "is missing") for column in ("budget", "solver", "status", "ofv", "assignment")),
    ],
)
def test_runs_of_other_cases_or_limits_are_no_baseline(campaign_of, saved, first_row, cause):
    campaign = campaign_of(A)
    with pytest.raises(frp.InputError, match=cause):
        baseline.of_a_file(saved(runs_of(campaign, {A: BEST}), **first_row), campaign)


def test_a_baseline_survives_a_spreadsheets_rounding_and_new_names(campaign_of, saved):
    campaign = campaign_of(A)
    file = saved(runs_of(campaign, {A: BEST}), budget=4544.0001, ofv=296.00001, instance="renamed")
    assert {run.plan.ofv for run in baseline.of_a_file(file, campaign).stored[A]} == {296}
    file.write_text(file.read_text().splitlines()[0])
    with pytest.raises(frp.InputError, match="lists no run"):
        baseline.of_a_file(file, campaign)


@pytest.mark.parametrize(
    ("limits", "seconds", "evaluations", "fits"),
    [
        ({"max_evals": 100}, 9, 89, False),
        ({"max_evals": 100}, 9, 90, True),
        ({"max_evals": 100}, 0, 101, True),
        ({"max_evals": 100}, 9, 102, False),
        ({"time_limit": 0.1}, 0.1, 5, True),
        ({"time_limit": 10}, 8.9, 5, False),
        ({"time_limit": 10}, 9, 0, True),
        ({"time_limit": 10}, 10.75, 5, True),
        ({"time_limit": 10}, 10.76, 5, False),
    ],
)
def test_runs_of_format_1_serve_if_they_used_up_the_same_limits(
    campaign_of, saved, caplog, limits, seconds, evaluations, fits
):
    campaign = campaign_of(A, **limits)
    runs = runs_of(campaign, {A: BEST}, seconds, evaluations)
    file = saved(runs, without=("instance_key", "time_limit", "max_evals"), seconds=None, evaluations=0)
    if fits:
        assert len(baseline.of_a_file(file, campaign).stored[A]) == 7
        assert "doesn't state its limits" in caplog.text
    else:
        with pytest.raises(frp.InputError, match="seems to be of other limits"):
            baseline.of_a_file(file, campaign)


def test_runs_of_format_1_are_held_to_the_limit_of_the_largest_case(plants, saved):
    cases = [plants, frp.generate("paper", 9, budget_ratio=1)]
    campaign = settings.campaign(settings.gather(cases, [A], {"time_limit_per_facility": 1, "seeds": 1}), {}, "")
    runs = runs_of(campaign, {A: [BEST, None]}, seconds=9)
    file = saved(runs, without=("instance_key", "time_limit", "max_evals"), evaluations=None)
    assert len(baseline.of_a_file(file, campaign).stored[A]) == 2


@pytest.mark.parametrize(("ofv", "cost", "expected"), [(250, 3450, (250, 3450)), (296, "", (296, 3864))])
def test_a_plan_with_amounts_has_the_figures_of_its_row(plants, tmp_path, ofv, cost, expected):
    campaign = settings.campaign(settings.gather([plants.replace(split=True)], ["cbc"], {"max_evals": 9}), {}, "")
    header = "instance,budget,solver,status,ofv,cost,assignment,seconds,evaluations,max_evals"
    (tmp_path / "runs.csv").write_text(f"{header}\nthree-plants,4544,cbc,feasible,{ofv},{cost},2 2 2,1,9,9")
    found = runs_file.rows_by_solver(tmp_path / "runs.csv")["cbc"]
    (record,) = runs_file.records_of(found, campaign.outline.solvers[0], campaign)
    assert record.plan[:2] == expected
