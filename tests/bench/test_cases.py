import shutil

import pytest

from frp.bench.cases import load


@pytest.fixture
def suite(samples, tmp_path):
    return shutil.copytree(samples, tmp_path / "suite", ignore=shutil.ignore_patterns("plan*", "runs*"))


def test_the_built_in_suites_ship_whole():
    assert [len(load(name)) for name in ("small", "edge", "full-size")] == [9, 12, 90]


def test_optima_csv_lists_the_cases(samples):
    cases = [(case.instance.budget_ratio, case.known.status, case.known.cost) for case in load(str(samples))]
    assert cases == [(0.8, "optimal", 3864), (0.2, "infeasible", None)]


def test_without_optima_csv_each_file_is_a_case(suite):
    (suite / "optima.csv").unlink()
    names = ["three-plants", "instance-format-2", "three-plants", *(f"instance-layout-{k}" for k in (1, 1, 2, 2, 3, 3))]
    assert [(case.instance.name, case.known) for case in load(str(suite))] == [(name, None) for name in names]
