import re
from pathlib import Path

import pytest

import frp
from frp.bench.campaign import settings
from frp.bench.campaign.work import remaining

REPORTS = Path(__file__).parents[3] / "reports"


def load(*sources, solvers=(), reading=None, **options):
    return settings.campaign(settings.gather(list(map(str, sources)), solvers, options), reading or {}, "")


def test_a_file_of_format_1_gives_its_grids_and_sweeps(samples):
    outline = load(samples / "campaign-format-1.toml").outline
    assert [(case.name, case.budget_ratio) for case in outline.cases] == [
        ("three-plants", 0.8),
        ("instance-layout-1", 0.7),
        ("tight-5-seed1", 0.9),
        ("tight-6-seed1", 0.9),
    ]
    assert [solver.label for solver in outline.solvers] == ["sequential", "ga-ts,tabu_length=5", "ga-ts,tabu_length=10"]
    assert {(key.time_limit, key.max_evals, key.seed) for key in outline.run_keys()} == {
        (60.0 * n, 200, seed) for n in (3, 5, 6) for seed in (0, 7)
    }


def test_options_override_the_file(samples):
    file = samples / "campaign-format-1.toml"
    outline = load(file, solvers=["fast"], reading={"budget_ratio": [0.5, 1]}, seeds=3, time_limit=2).outline
    assert (outline.run_count, outline.limits) == (4 * 2 * 3, (2, None, 200))
    assert {case.budget_ratio for case in outline.cases} == {0.5, 1}


def test_the_papers_full_protocol_takes_360_hours():
    work = remaining(load(REPORTS / "paper" / "campaign.toml", time_limit_per_facility=60), None, retry_failed=False)
    assert (len(work.runs), work.seconds) == (900, 360 * 3600)


@pytest.mark.parametrize("file", sorted(REPORTS.glob("*/campaign.toml")), ids=lambda file: file.parent.name)
def test_each_of_our_reports_has_all_the_runs_of_its_campaign(file):
    assert load(file).outline.run_count == len((file.parent / "runs.csv").read_text().splitlines()) - 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_opens(encoding):
    Path("c.toml").write_bytes('name = "Köln"\r\ncases = "plants.json"\r\n'.encode(encoding))
    assert load("c.toml").outline.name == "Köln"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2\nnew = 1", "format: 2 is newer"),
        ("seed = 3", "Did you mean seeds"),
        ("seeds = [1, -1]", "seeds: -1 is negative"),
        ("seeds = []", "seeds: the list is empty"),
        ("time_limit = nan", "time_limit: nan is not a finite"),
        ("time_limit = 1\ntime_limit_per_facility = 1", "not both"),
        ("cases = [3]", "cases, entry 1: source: 3 is not text"),
        ("cases = ['edge', {family = 'paper'}]", 'cases, entry 2: "n" is missing'),
        ("cases = {family = 'paper', n = 3, budget = 1, budget_ratio = 1}", "not both"),
        ("cases = 'gone.json'", "gone.json: cannot read it"),
        ("solvers = [{name = 'ga-ts', tabu_lenth = [1]}]", "Did you mean tabu_length"),
        ("solvers = [{name = 'ga-ts', tabu_length = 2024-01-01}]", "is a date"),
        ("solvers = [{tabu_length = 1}]", '"name" is missing'),
        ("cases = [", "not valid TOML"),
        ("a = " + "[" * 5000, "nested too deeply|not valid TOML"),
    ],
)
def test_a_faulty_file_gets_a_message_with_the_place(text, message):
    Path("c.toml").write_text(text)
    with pytest.raises(frp.InputError, match=r"^c\.toml: ") as caught:
        load("c.toml")
    assert re.search(message, str(caught.value))


def test_a_plain_gap_is_limited_by_evaluations_so_that_it_repeats():
    def limits(*solvers):
        return settings.campaign(settings.gather([], solvers, {}), {}, "").outline.limits

    assert (limits(), limits("ga-ts")) == ((None, None, 10**6), (None, None, None))
