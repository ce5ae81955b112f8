"""A planner with twenty plants, coordinates, costs and no rates."""

import json
from pathlib import Path

import openpyxl
import pytest

import frp

FIRM = Path(__file__).parents[2] / "examples" / "twenty-plants.csv"
OPTIONS = ("--budget-ratio=0.92", "--split", "--loss-per-100km=0.5%", "--freight-per-km=0.06", "--years=5")


def test_the_rules_of_the_command_line_hold_and_the_saving_adds_up(cli):
    rules = ("--close-at-most=5", "--keep-at-least=Country=1", "--forbid=Vigo>Porto", "--longest-move=700")
    found = json.loads(cli("solve", FIRM, *OPTIONS, *rules, "--runners-up=1", "--json").stdout)
    firm = frp.read(FIRM, budget=0, transfer=1)
    moves = [(i, j) for i, row in enumerate(found["sent"]) for j, amount in enumerate(row) if amount and i != j]
    closed = {firm.names[i] for i, j in enumerate(found["assignment"]) if i != j}
    assert (found["format"], found["status"], len(closed)) == (2, "optimal", 5)
    assert all({*members} - closed for members in firm.reading.groups["Country"].values())
    assert max(firm.distance[move] for move in moves) <= 700
    assert (firm.index("Vigo"), firm.index("Porto")) not in moves
    assert sum([*found["saving"].values()][:6]) == pytest.approx(firm.current_cost - found["cost"])
    assert found["runners_up"][0]["output_lost"] >= 0


def test_a_plan_with_amounts_is_edited_in_a_workbook_and_checked_again(cli, samples, tmp_path):
    firm = samples / "instance-format-3.json"
    cli("solve", firm, "-o", "plan.xlsx", "--plot=plan.png")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    rows = [row for row in book["Plan"].iter_rows(min_row=2) if row[1].value == "close"]
    assert (book["Plan"]["D1"].value, len(rows)) == ("sent", 2)
    rows[0][3].value, rows[1][3].value = 50, None
    book.save(tmp_path / "plan.xlsx")
    edited = frp.check(frp.read(firm), tmp_path / "plan.xlsx").plan
    assert sorted(edited.sent[2]) == [0, 50, 70]
    rows[0][3].value = 500
    book.save(tmp_path / "plan.xlsx")
    assert "South gives 500 in all, though its output is 120" in cli("check", firm, "plan.xlsx", status=1).stdout


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (("--proof=proof",), 2, "a proof is for the paper's model"),
        (("--solver=fast",), 2, "fast doesn't take closing_cost, freight, make_less, split, extra_capacity"),
        (("--close-at-most=three",), 2, "--close-at-most: expected a whole number"),
        (("--forbid=Porto",), 2, "--forbid: expected two facilities"),
        (("--keep-at-least=UK=3",), 2, "UK: at least 3 must stay open, but the group has only 2"),
        (("--keep-at-least=UK=2", "--close=Bristol"), 1, "Bristol must close; just 2 of the 2 in UK must stay open"),
    ],
)
def test_what_cannot_be_done_is_said(cli, arguments, status, message):
    done = cli("solve", FIRM, *OPTIONS, *arguments, status=status)
    assert message in done.stdout + done.stderr


@pytest.mark.parametrize(
    ("options", "message"), [((), "ga-ts doesn't take"), (("--solver=cbc", "--certify"), "a proof is for the paper's")]
)
def test_a_campaign_refuses_before_any_run(cli, samples, tmp_path, options, message):
    assert message in cli("gap", samples / "instance-format-3.json", *options, status=2).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["solve", "frontier"])
def test_a_results_workbook_is_no_instance(cli, samples, tmp_path, command):
    cli(command, samples / "instance-layout-3.csv", "-o", "result.xlsx")
    with pytest.raises(frp.InputError, match="a plan or another result"):
        frp.read(tmp_path / "result.xlsx")
