"""From a spreadsheet to a decision."""

import json
import os
import shutil

import openpyxl
import pytest
from wcwidth import wcswidth

import frp
from frp.files.plan_file import check_plan_file
from frp.report import drawing


@pytest.fixture(autouse=True)
def _table(tmp_path):
    text = "name,cf,cv,q,qmax\n=1+1,900,10,100,260\n東京,700,10,80,150\nZürich,1200,9,120,300\n"
    (tmp_path / "a b.csv").write_text(text, encoding="utf-8")


TABLE = ("a b.csv", "--transfer", 0.9, "--budget-ratio", 0.7)


@pytest.mark.parametrize(
    ("plan", "plot", "mark"), [("p.xlsx", "p.png", b"PNG"), ("p.csv", "p.svg", b"<svg"), ("p.json", "p.pdf", b"PDF")]
)
def test_a_plan_is_saved_and_drawn_and_checks_out(cli, tmp_path, plan, plot, mark):
    assert not cli("solve", *TABLE, "-o", plan, "--plot", plot).stderr.count("Warning")
    assert mark in (tmp_path / plot).read_bytes()[:300]
    checked = json.loads(cli("check", *TABLE, plan, "--json").stdout)
    assert (checked["assignment"], checked["ofv"]) == ([2, 2, 2], 120 + 0.9 * 180)
    if plan == "p.xlsx":
        row = openpyxl.load_workbook(tmp_path / plan)["Plan"][2]
        assert [cell.value for cell in row[:5]] == ["=1+1", "close", "Zürich", 100, 10]
        assert row[0].data_type == "s"


@pytest.mark.parametrize("name", ["plan-layout-1.csv", "plan-layout-1.xlsx"])
def test_a_stored_plan_opens(samples, plants, name):
    assert check_plan_file(plants, samples / name)[0].assignment.tolist() == [2, 2, 2]


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
def test_names_line_up_on_any_terminal(cli, encoding):
    lines = cli("solve", *TABLE, env=os.environ | {"PYTHONIOENCODING": encoding}).stdout.splitlines()
    start = next(k for k, line in enumerate(lines) if line.startswith("Closes"))
    assert len({wcswidth(line) for line in lines[start : start + 4]}) == 1


def test_a_name_that_no_font_can_write_falls_back():
    assert (drawing.label("Zürich", "1"), drawing.label("a\U00030000", "2")) == ("Zürich", "2")


def test_the_frontier_marks_its_two_ends(cli, plants_file, tmp_path):
    printed = cli("frontier", plants_file, "--plot", "f.png", "-o", "f.json").stdout
    assert "The cheapest budget that keeps everything is 4,680 (budget ratio 0.824)." in printed
    assert "The smallest budget with any plan is 2,200 (budget ratio 0.388)." in printed
    points = json.loads((tmp_path / "f.json").read_text())["points"]
    assert [point["ofv"] for point in points if point["budget_ratio"] in (1, 0.8, 0.65)] == [300, 296, 260]
    assert (tmp_path / "f.png").exists()


def test_a_template_goes_through_every_format_unchanged(cli, tmp_path):
    cli("generate", "-o", "a.xlsx")
    cli("convert", "a.xlsx", "-o", "a.csv")
    cli("convert", "a.csv", "a.json")
    assert frp.read(tmp_path / "a.json")._digest == frp.generate("regional", 6)._changed(name="a")._digest


def test_a_table_converts_without_a_budget_and_gains_none(cli):
    cli("convert", "a b.csv", "b.xlsx", "--transfer", 0.9)
    assert "no budget" in cli("solve", "b.xlsx", status=2).stderr


def test_gap_and_export_take_a_table(cli):
    assert "6 runs" in cli("gap", *TABLE, "--dry-run").stdout
    assert "Maximize" in cli("export", *TABLE).stdout


@pytest.mark.parametrize(
    ("option", "path", "message"),
    [
        ("-o", "no/p.xlsx", "cannot write it"),
        ("--plot", "no/p.png", "cannot write it"),
        ("-o", ".", "it is a folder"),
        ("-o", "p.xls", "end the name with"),
        ("-o", "a b.csv", "this is the input file"),
    ],
)
def test_a_bad_output_path_is_found_before_solving(cli, tmp_path, option, path, message):
    (tmp_path / "never.py").write_text("def go(instance, run): open('solved', 'w')")
    assert message in cli("solve", *TABLE, "--solver", "never.py:go", option, path, status=2).stderr
    assert not (tmp_path / "solved").exists()


@pytest.mark.parametrize(("solver", "n"), [("brute-force", 11), ("cbc", 501), ("highs", 501)])
def test_each_exact_solver_refuses_what_is_too_large_for_it(solver, n):
    with pytest.raises(frp.InputError, match=f"{solver} takes up to {n - 1} facilities"):
        frp.solve(frp.generate("paper", n), solver)


def test_a_suite_may_hold_tables(cli, samples, tmp_path):
    (tmp_path / "suite").mkdir()
    for name in ("a.xlsx", "~$a.xlsx"):
        shutil.copy(samples / "instance-layout-1.xlsx", tmp_path / "suite" / name)
    assert "(1 case " in cli("gap", "suite", "--dry-run").stdout
