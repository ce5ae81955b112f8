"""One firm, as accounts and ERP systems print it. The optima are from enumeration in exact fractions."""

import json
from pathlib import Path

import pytest

import frp

ACCOUNTS = Path(__file__).with_name("accounts")
WITH_RATES = ("receivers-in-rows.xlsx", "plant-codes.xlsx")
PLAIN = (469.2, 113_082)


def optimum(file, **answers):
    instance = frp.read(ACCOUNTS / file, budget_ratio=0.85, transfer=None if file in WITH_RATES else 0.9, **answers)
    assert not instance.reading.questions
    plan = frp.solve(instance).plan
    return pytest.approx((plan.ofv / (1000 if instance.origin.output_unit == "t" else 1), plan.cost))


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        *((file, PLAIN) for file in ("plain.csv", "per-t-eur.csv", "utilisation-only.csv", "one-measure-a-row.csv")),
        ("parts-and-totals.xlsx", PLAIN),
        ("merged-rule.xlsx", (444.4, 111_558)),
        *((file, (471.6, 113_586)) for file in WITH_RATES),
    ],
)
def test_it_is_read_with_no_question(file, expected):
    assert optimum(file) == expected


@pytest.mark.parametrize(
    ("file", "about", "stops"),
    [
        ("profit-and-loss.xlsx", "rises in step with the output", True),
        ("fixed-cost-in-parts.csv", "more of the same money", False),
        ("struck-out.xlsx", "(Gdansk) is struck out", False),
        ("entity-totals.xlsx", "(Northmill Ltd) is the sum of Leeds, Derby", True),
        ("year-to-date.csv", "9M YTD", True),
        ("actual-and-budget.csv", "FY26", True),
        (
            "index-column.csv",
            'row 1: there is no column fixed_cost, variable_cost, output, capacity. The headings found are "Depot"',
            True,
        ),
    ],
)
def test_its_first_answer_leads_to_the_optimum(file, about, stops):
    (question,) = frp.reading(ACCOUNTS / file).questions
    assert (about in question.text, question.stops) == (True, stops)
    assert optimum(file, **question.answers[0].keywords) == PLAIN


@pytest.mark.parametrize(
    ("file", "named"),
    [
        ("currency-column.csv", "Leeds, Derby.* is in GBP"),
        ("japanese-date.xlsx", 'cell C3: "2026-01-10" is not a number'),
        ("error-as-zero.ods", 'cell B3: "#REF!" is not a number'),
    ],
)
def test_it_is_refused(file, named):
    with pytest.raises(frp.InputError, match=named):
        optimum(file)


@pytest.mark.parametrize(
    ("file", "answers"),
    [
        ("currency-column.csv", {"units": {"£": "1.25 EUR"}}),
        ("fixed-cost-in-parts.csv", {"columns": {"B+C + D+Overheads": "fixed_cost"}}),
        ("fixed-cost-in-parts.csv", {"columns": dict.fromkeys("BCDE", "fixed_cost")}),
        ("parts-and-totals.xlsx", {"columns": {"Fixed costs (EUR k) Total": "fixed_cost", "G": "variable_cost"}}),
        ("parts-and-totals.xlsx", {"columns": {"Labour+Other": "fixed_cost"}}),
        ("profit-and-loss.xlsx", {"columns": {"7": "total_variable_cost"}}),
        ("actual-and-budget.csv", {"columns": {"Fixed cost BUD FY26": "fixed_cost", "F": "output"}}),
        ("struck-out.xlsx", {"leave_out": "row 8"}),
        ("year-to-date.csv", {"units": {"9M YTD": "9 months"}}),
    ],
)
def test_an_answer_can_be_put_in_other_ways(file, answers):
    assert optimum(file, **answers) == PLAIN


def test_read_shows_the_totals_and_where_each_field_is_from(cli):
    found = json.loads(
        cli("read", ACCOUNTS / "profit-and-loss.xlsx", "--column", "7=total_variable_cost", "--json").stdout
    )
    expected = {"cost": 133_800, "fixed_cost": 27_000, "output": 504_000, "capacity": 766_000}
    assert found["totals"] == pytest.approx(expected | {"fixed_share": 27_000 / 133_800, "load": 504 / 766})
    assert ["variable_cost", "B7:G7", "Variable costs", "divided by the output"] in [
        [*s.values()] for s in found["sources"]
    ]
    assert any(what.startswith("column H (Group), a total") for what in found["left_out"])
    text = cli("read", ACCOUNTS / "profit-and-loss.xlsx", status=2).stdout
    assert text.startswith("Question: ")
    assert "Today's cost is 10,617,147,000 EUR k" in text


@pytest.mark.parametrize(("budget", "answer"), [({"budget": 113_730_000}, 113_730), ({"budget_ratio": 85}, 0.85)])
def test_a_budget_far_above_the_cost_is_asked_about(budget, answer):
    (question,) = frp.read(ACCOUNTS / "plain.csv", transfer=0.9, **budget).reading.questions
    assert question.answers[0].keywords == dict.fromkeys(budget, answer)
