import csv
import shutil
import sqlite3
from contextlib import closing

import pytest

SOLVERS = """
def to(instance, run, *, site=0):
    return [site] * instance.n

def crash(instance, run):
    raise ValueError("oops")
"""


@pytest.fixture(autouse=True)
def _solvers(tmp_path):
    (tmp_path / "mine.py").write_text(SOLVERS)


@pytest.fixture
def runs(tmp_path):
    return lambda: list(csv.DictReader((tmp_path / "gap-report" / "runs.csv").read_text().splitlines()))


def test_with_no_arguments_the_published_solvers_meet_cbc(cli, runs, tmp_path):
    printed = cli("gap", "--max-evals", 500, "--seeds", 1).stdout
    assert "9 of 9 proven (9 by cbc)" in printed
    assert [row["solver"] for row in runs()] == ["ga-ts", "ga-sa"] * 9
    assert "| ga-ts " in (tmp_path / "gap-report" / "README.md").read_text()


def test_each_run_gets_a_row_with_its_gaps(cli, plants_file, runs):
    cli("gap", plants_file, "--solver", "mine.py:to,site=1", "--solver", "mine.py:to,site=2", "--seeds", 2)
    rows = [(row["seed"], float(row["ofv_gap"]), row["cost_gap"], row["hit"]) for row in runs()]
    miss = (296 - 150) / 296
    assert rows == [("0", miss, "", "0"), ("1", miss, "", "0"), ("0", 0, "0.0", "1"), ("1", 0, "0.0", "1")]


def test_a_plan_better_than_the_optimum_is_a_failed_verification(cli, plants_file, tmp_path, runs):
    shutil.copy(plants_file, tmp_path / "a.json")
    (tmp_path / "optima.csv").write_text("file,budget_ratio,status,ofv\na.json,,optimal,290\n")
    assert "Failed verification" in cli("gap", ".", "--solver", "mine.py:to,site=2", status=1).stdout
    assert {(row["status"], row["ofv"], row["hit"]) for row in runs()} == {("failed", "", "0")}


def test_a_crash_is_shown_and_the_other_runs_go_on(cli, plants_file, runs):
    printed = cli("gap", plants_file, "--solver", "mine.py:crash", "--solver", "cbc", "--seeds", 1, status=1).stdout
    assert "ValueError: oops" in printed
    assert [row["status"] for row in runs()] == ["failed", "optimal"]


def test_an_unproven_optimum_gives_gaps_that_are_at_most(cli, plants_file, runs):
    printed = cli("gap", plants_file, "--solver", "mine.py:to,site=2", "--reference-time-limit", 1e-9).stdout
    assert "at most 1.33%" in printed
    assert {(row["optimum_proven"], row["hit"]) for row in runs()} == {("0", "0")}


def test_a_users_own_readme_is_not_replaced(cli, plants_file, tmp_path):
    (tmp_path / "README.md").write_text("Mine")
    assert "left alone" in cli("gap", plants_file, "--out", ".", status=2).stderr
    assert (tmp_path / "README.md").read_text() == "Mine"


def test_a_dry_run_counts_and_writes_nothing(cli, plants_file, tmp_path):
    printed = cli("gap", plants_file, "--seeds", 10, "--time-limit-per-facility", 60, "--jobs", 2, "--dry-run").stdout
    assert "20 runs (1 case x 2 solvers x 10 seeds): 0 stored, 20 to do." in printed
    assert "60 minutes on one core, or 30 minutes with 2 jobs" in printed
    assert not (tmp_path / "gap-report").exists()


@pytest.mark.parametrize(
    ("version", "optima"),
    [
        (1, "Optima: 4 of 4 proven (4 by brute-force)."),
        (2, "Optima: 4 of 4 proven (4 by brute-force)."),
        (3, "Optima: 4 certified, 0 proven in floating point, 0 just listed."),
        (4, "Optima: 4 certified, 0 proven in floating point, 0 just listed."),
    ],
)
def test_a_released_store_is_drawn_again_without_its_instances(cli, samples, tmp_path, runs, version, optima):
    (tmp_path / "gap-report").mkdir()
    shutil.copy(samples / f"store-format-{version}.sqlite", tmp_path / "gap-report" / "results.sqlite")
    assert optima in cli("gap", "--redraw").stdout
    stored = list(csv.DictReader((samples / f"runs-format-{version}.csv").read_text().splitlines()))
    assert [{key: row[key] for key in stored[0]} for row in runs()] == stored


def test_a_store_of_format_1_takes_new_runs_and_keeps_its_own(cli, samples, plants_file, tmp_path):
    def rows():
        with closing(sqlite3.connect(tmp_path / "results.sqlite")) as store:
            return [row[:19] for row in store.execute("SELECT * FROM runs ORDER BY rowid")]

    shutil.copy(samples / "store-format-1.sqlite", tmp_path / "results.sqlite")
    before = rows()
    cli("gap", plants_file, "--solver=mine.py:to", "--seeds=1", "--out=.")
    assert rows()[:-1] == before


def test_exact_solvers_and_heuristics_get_a_table_each_and_misses_count_in_the_times(cli, plants_file):
    solvers = ("--solver=brute-force", "--solver=mine.py:to,site=1")
    heuristics, exact, _ = cli("gap", plants_file, *solvers, "--seeds=1").stdout.split("\n\n")
    assert heuristics.splitlines()[2].split()[::7] == ["mine.py:to,site=1", "-"]
    assert exact.splitlines()[2].split()[:3] == ["brute-force", "1", "1"]


UNFAIR = """
import time

def guess(instance, rng):
    return [int(rng.integers(instance.n))] * instance.n

def fair(instance, run):
    while run.keep_going():
        run.offer(guess(instance, run.rng))

def in_batches(instance, run):
    while run.keep_going():
        for _ in range(25):
            run.offer(guess(instance, run.rng))

def late(instance, run):
    with run.untimed():
        time.sleep(0.1)
    time.sleep(0.3)
    return [2] * 3
"""


def test_uncharged_work_gains_nothing_and_is_named(cli, tmp_path, runs):
    (tmp_path / "unfair.py").write_text(UNFAIR)
    printed = cli("gap", "edge", "--solver=unfair.py:in_batches", "--solver=unfair.py:fair", "--max-evals=2").stdout
    assert [line.split()[0] for line in printed.splitlines()[2:4]] == ["unfair.py:fair", "unfair.py:in_batches"]
    assert "in_batches overran its limit in 36 of 36 runs, by up to 48 evaluations" in printed
    plans = [[row["assignment"] for row in runs() if row["overran"] == flag] for flag in "01"]
    assert plans[0] == plans[1]


def test_a_late_plan_is_not_credited_and_the_report_shows_the_time(cli, plants_file, tmp_path, runs):
    (tmp_path / "unfair.py").write_text(UNFAIR)
    printed = cli("gap", plants_file, "--solver=unfair.py:late", "--time-limit=0.05", "--seeds=1").stdout
    assert all(words in printed for words in ("overran its limit in 1 of 1 run", "with the clock stopped"))
    (row,) = runs()
    assert (row["status"], row["overran"], float(row["untimed_seconds"]) >= 0.1) == ("unknown", "1", True)
    assert "| Time per evaluation |" in (tmp_path / "gap-report" / "README.md").read_text(encoding="utf-8")
