"""From a spreadsheet to a decision."""

import json
import os
import shutil

import openpyxl
import pytest
from wcwidth import wcswidth

import frp
from frp.bench import cases
from frp.bench.cases import case_id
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
    assert case_id(frp.read(tmp_path / "a.json")).key == case_id(frp.generate("regional", 6).replace(name="a")).key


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


def test_a_plan_in_a_suites_folder_is_no_case(cli, samples, tmp_path):
    for name in ("instance-format-1.json", "plan-format-1.json", "plan-layout-1.csv", "plan-layout-1.xlsx"):
        shutil.copy(samples / name, tmp_path)
    (tmp_path / "a b.csv").unlink()
    done = cli("gap", ".", "--dry-run")
    assert "(1 case " in done.stdout
    assert done.stderr.count("no case of the suite") == 3


def test_a_rule_from_the_command_line_voids_a_suites_optima():
    (case, *_) = cases.load("full-size", keep=("F1",))
    assert case.instance.has_rules
    assert case.known is None


@pytest.mark.parametrize(
    ("row", "message"),
    [("North,keep,South", "They disagree"), ("North,close,North", "They disagree"), ("North,sell,South", "neither")],
)
def test_a_decision_must_agree_with_made_at(plants, tmp_path, row, message):
    (tmp_path / "p.csv").write_text(f"name,decision,made_at\n{row}\nEast,close,South\nSouth,keep,South\n")
    with pytest.raises(frp.InputError, match=f"row 2, cell B2: .*{message}"):
        check_plan_file(plants, tmp_path / "p.csv")


def test_what_is_around_a_plan_is_named(plants, tmp_path, caplog):
    (tmp_path / "p.csv").write_text("Draft\nPlant;Moves to;Who\nNorth;South;me\nEast;South\nSouth;South\nTotal\n")
    assert check_plan_file(plants, tmp_path / "p.csv")[0].assignment.tolist() == [2, 2, 2]
    assert all(f'"{word}"' in caplog.text for word in ("Draft", "Who", "Total"))


def test_only_our_own_workbook_is_written_over(cli, samples, tmp_path):
    shutil.copy(samples / "plan-layout-1.xlsx", tmp_path / "p.xlsx")
    cli("solve", *TABLE, "-o", "p.xlsx")
    book = openpyxl.load_workbook(tmp_path / "p.xlsx")
    book.create_sheet("My notes")
    book.save(tmp_path / "p.xlsx")
    for command in ("solve", "frontier", "convert"):
        assert "--force" in cli(command, *TABLE, "-o", "p.xlsx", status=2).stderr
    assert "My notes" in openpyxl.load_workbook(tmp_path / "p.xlsx")
    cli("solve", *TABLE, "-o", "p.xlsx", "--force")
    assert openpyxl.load_workbook(tmp_path / "p.xlsx").sheetnames == ["Plan", "Summary", "Reading"]


MARKUP = ["<script>alert(1)</script>", "<img src=x onerror=alert(1)>", "$\\x$ & {{7*7}}"]


@pytest.fixture
def firm(tmp_path):
    rows = (f"{name},{x}" for name, x in zip(MARKUP, ("0.9,10,100,260", "0.7,10,80,150", "1.2,9,120,300"), strict=True))
    (tmp_path / "firm.csv").write_text("\n".join(["Site,Upkeep (EUR k),cv (EUR),q (t),qmax (t),<b>Boss</b>", *rows]))
    return "firm.csv", "--transfer", 0.9, "--budget-ratio", 0.7, "--column", "Upkeep=fixed_cost"


def test_notices_and_units_stand_in_every_output(cli, firm, tmp_path):
    done = cli("solve", *firm, "-o", "p.xlsx", "--json")
    result, book = json.loads(done.stdout), openpyxl.load_workbook(tmp_path / "p.xlsx")
    assert result["notices"] == [cell.value for cell in book["Notices"]["A"][1:]]
    (remarks,) = done.stderr.splitlines()
    assert all(notice.partition(": ")[2].removesuffix(".") in remarks for notice in result["notices"])
    read = {row[0]: row[1:] for row in book["Reading"].iter_rows(values_only=True)}
    assert read["fixed_cost"] == ("B2:B4", "Upkeep (EUR k)", "multiplied by 1,000")
    assert read["Cost today"][0] == 5680
    assert (result["cost_unit"], result["output_unit"]) == tuple(cell.value for cell in book["Plan"][2][:-3:-1])
    assert all(words in cli("check", *firm, "p.xlsx").stdout for words in ("of 300 t", "3,976 EUR"))
    assert "makes 300 t today, for 5,680 EUR" in cli("frontier", *firm).stdout


def test_the_page_of_a_plan_shows_it_whole_with_names_as_text(cli, firm, tmp_path, browser):
    cli("solve", *firm, "-o", "plan.html")
    page = browser(tmp_path / "plan.html")
    assert set(MARKUP) <= set(page.locator("td").all_inner_texts())
    assert page.locator("b, script").count() == 0
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 500)") == [True]
    assert all(words in page.inner_text("body") for words in ("Proven optimal", "<b>Boss</b>", "Keeping it open loses"))
    page.set_viewport_size({"width": 700, "height": 1000})  # A4
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_an_open_question_stands_first_and_no_output_says_proven_optimal(cli, tmp_path):
    (tmp_path / "t.csv").write_text("name,cf,cv,q,qmax,Stan\nA,9,1,9,30,1a\nB,7,1,8,30,1a\nC,8,1,7,9,2b\n")
    firm = "t.csv", "--transfer", 0.9, "--budget-ratio", 0.9
    done = cli("solve", *firm, "-o", "plan.html", "--plot", "plan.svg")
    assert done.stderr.startswith('Question: t.csv: column F ("Stan")')
    assert "1 open question" in done.stdout.splitlines()[0]
    texts = [done.stdout, (tmp_path / "plan.html").read_text(), cli("why", *firm).stdout, cli("frontier", *firm).stdout]
    assert all("2b" in text and "optimal" not in text for text in texts)
    assert "(proven optimal" not in (tmp_path / "plan.svg").read_text()
    (question,) = json.loads(cli("solve", *firm, "-o", "p.xlsx", "--json").stdout)["questions"]
    assert openpyxl.load_workbook(tmp_path / "p.xlsx")["Summary"]["B2"].value == "in question"
    assert "Proven optimal" in cli("solve", *firm, *question["answers"][-1]["options"]).stdout


def test_a_plant_over_its_capacity_is_named_when_not_all_can_be_kept(cli, tmp_path):
    (tmp_path / "t.csv").write_text("name,cf,cv,q,qmax\nA,9,1,9,9\nB,7,1,8,6\nC,7,1,8,8\n")
    named = "B makes 8 with a capacity of 6"
    assert named in cli("solve", "t.csv", "--transfer", 0.9, "--keep-output", "100%", status=1).stdout
    assert named in cli("frontier", "t.csv", "--transfer", 0.9).stdout


def test_why_gives_the_loss_the_cost_and_what_closes_instead(cli, plants_file):
    (east,) = json.loads(cli("why", plants_file, "east", "--json").stdout)["decisions"]
    expected = {"output_lost": 8, "cost_change": 616, "closes_instead": ["South"], "opens_instead": ["North"]}
    assert (east["proven"], east["tie"]) == (True, False)
    assert east.items() >= expected.items()
    assert "Did you mean North" in cli("why", plants_file, "Nort", status=2).stderr


def test_why_calls_twins_a_tie(cli, tmp_path):
    (tmp_path / "t.csv").write_text("name,cf,cv,q,qmax\nA,5,1,1,2\nB,5,1,1,2\n")
    assert cli("why", "t.csv", "--transfer", 1, "--budget", 7).stdout.count("A tie") == 2


def test_keep_output_finds_the_budget(cli, plants_file):
    result = json.loads(cli("solve", plants_file, "--keep-output", "85%", "--json").stdout)
    assert (result["status"], result["ofv"], result["cost"]) == ("optimal", 260, 3500)
    assert "such as 95%" in cli("solve", plants_file, "--keep-output", "95", status=2).stderr
    assert (
        "most that can be kept is 296" in cli("solve", plants_file, "--keep-output=1", "--close=East", status=1).stdout
    )


def test_the_frontier_names_who_closes_and_has_each_budget_once(cli, tmp_path):
    lines = cli("frontier", "a b.csv", "--transfer", 0.9, "-o", "f.xlsx").stdout.splitlines()
    assert sum("1.000 " in line for line in lines) == 1
    assert any("0.700" in line and line.endswith("=1+1, 東京") for line in lines)
    book = openpyxl.load_workbook(tmp_path / "f.xlsx")
    assert "=1+1, 東京" in [cell.value for cell in book["Frontier"]["J"]]
    assert [cell.value for cell in book["Decisions"][4][:3]] == ["東京", "keep", "close, to Zürich"]


def test_rules_that_leave_no_plan_are_named(cli, samples):
    file = samples / "instance-format-2.json"
    assert "\n  East and South must stay open\n" in cli("solve", file, "--budget=3000", "--keep=South", status=1).stdout
    for command in ("solve", "frontier", "export"):
        done = cli(
            command,
            samples.parents[1] / "tests/files/sheets/tables/forbidden-move.csv",
            "--budget=9999",
            "--close=North",
            "--close=East",
            status=1,
        )
        assert "North must close, but may not move to South, and East must close too" in done.stdout + done.stderr
