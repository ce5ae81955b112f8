"""The gate on a baseline, with runs that are made up."""

import csv

import pytest

import frp
from frp.bench.campaign import baseline, settings
from frp.bench.campaign.store import StoredCampaign
from frp.bench.gaps import judged
from frp.bench.optimum import Optimum
from frp.bench.record import Record, Score
from frp.report.gap.findings.overview import Findings
from frp.report.gap.runs_csv import rows

POOR, GOOD, BEST = [1, 1, 1], [0, 1, 0], [2, 2, 2]
A, B = "sequential", "ga-ga"


@pytest.fixture
def campaign_of(plants):
    """Each instance has the same optimum, and a capacity of its own that no plan uses."""

    def of(*solvers, instances=7, **limits):
        cases = [plants.replace(name=f"firm {k}", capacity=[260, 150, 900 + k]) for k in range(instances)]
        return settings.campaign(settings.gather(cases, solvers, limits or {"max_evals": 100}), {}, "")

    return of


def runs_of(campaign, plans, seconds=1.0, evaluations=100):
    """`plans` has each solver's assignment on every instance, or a list with one for each."""
    records = []
    for k, case in enumerate(campaign.outline.cases):
        for solver in campaign.outline.solvers:
            given = plans[solver.label]
            assignment = given if isinstance(given[0], int) else given[k]
            record = Record(case, solver.label, 0, campaign.outline.allowance(case, solver), seconds=seconds)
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


@pytest.mark.parametrize("from_a_file", [False, True])
@pytest.mark.parametrize(
    ("plans", "passes"),
    [(POOR, False), (GOOD, True), (BEST, True), ([POOR] * 4 + [BEST] * 3, True), ([None] * 7, False)],
    ids=["worse", "equal", "better", "mixed", "no plans"],
)
def test_only_a_solver_that_is_worse_fails(campaign_of, saved, plans, passes, from_a_file):
    if from_a_file:
        campaign = campaign_of(A)
        gate = baseline.of_a_file(saved(runs_of(campaign_of(B), {B: GOOD})), campaign)
    else:
        campaign = campaign_of(A, B)
        gate = baseline.of_a_solver(B, campaign.outline)
    findings = Findings(runs_of(campaign, {A: plans, B: GOOD}), gate)
    assert ([test.first for test in findings.gate], findings.passed) == ([A], passes)


def test_each_solver_is_held_to_the_stored_runs_of_its_name_and_the_tests_are_corrected(campaign_of, saved):
    campaign = campaign_of(A, B)
    gate = baseline.of_a_file(saved(runs_of(campaign, {A: POOR, B: BEST})), campaign)
    tests = gate.tests(runs_of(campaign, {A: GOOD, B: GOOD}).records)
    assert [(baseline.fails(test), test.p) for test in tests] == [(False, 4 / 2**7), (True, 4 / 2**7)]
    with pytest.raises(frp.InputError, match="no runs of ga-hls, and several solvers"):
        baseline.of_a_file(saved(runs_of(campaign, {A: POOR, B: BEST})), campaign_of("ga-hls"))


def test_a_stored_run_that_failed_or_has_no_plan_is_a_miss(campaign_of, saved):
    campaign = campaign_of(A, instances=8)
    gate = baseline.of_a_file(saved(runs_of(campaign, {A: ["crash", None] + [BEST] * 6})), campaign)
    assert [(run.failure, run.status) for run in gate.stored[A][:3]] == [
        ("failed", "unknown"),
        (None, "unknown"),
        (None, "feasible"),
    ]
    assert gate.tests(runs_of(campaign, {A: BEST}).records)[0].tally == (2, 0, 6)


def test_a_gate_that_could_never_fail_is_refused(campaign_of, saved):
    def refusal(make, *arguments):
        with pytest.raises(frp.InputError) as caught:
            make(*arguments)
        return str(caught.value)

    six, five = campaign_of(A, B, instances=6), campaign_of(A, B, instances=5)
    assert "the only solver" in refusal(baseline.of_a_solver, A, campaign_of(A).outline)
    assert "there are too few instances for the gate ever to fail: 5, where it needs at least 6" in refusal(
        baseline.of_a_solver, B, five.outline
    )
    assert "there are too few" in refusal(baseline.of_a_file, saved(runs_of(six, {A: BEST, B: BEST})), six)
    one_without = [None] + [BEST] * 5
    gate = baseline.of_a_solver(B, six.outline)
    assert "has a plan on too few" in refusal(gate.tests, runs_of(six, {A: BEST, B: one_without}).records)
    alone = campaign_of(A, instances=6)
    assert "has a plan on too few" in refusal(baseline.of_a_file, saved(runs_of(alone, {A: one_without})), alone)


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
    file = saved(runs, without=("instance_key", "time_limit", "max_evals"), seconds=0, evaluations=0)
    if fits:
        assert len(baseline.of_a_file(file, campaign).stored[A]) == 7
        assert "doesn't state its limits" in caplog.text
    else:
        with pytest.raises(frp.InputError, match="seems to be of other limits"):
            baseline.of_a_file(file, campaign)
