from dataclasses import replace

import pytest

import frp
from frp.files.sheets.delimited import as_plain_text
from frp.report.planning.plan import describe_result
from frp.report.text import amount, markdown, one_line, percent, share


@pytest.mark.parametrize(
    ("value", "text"), [(0, "0"), (1200, "1,200"), (0.1 + 0.2, "0.3"), (1234567.891, "1,234,567.89"), (3e-9, "3e-09")]
)
def test_amounts(value, text):
    assert amount(value) == text


@pytest.mark.parametrize(
    ("share", "text"), [(0, "0%"), (1e-8, "<0.01%"), (0.5, "50.00%"), (1 - 1e-8, ">99.99%"), (1, "100%")]
)
def test_a_percentage_is_not_rounded_to_all_or_nothing(share, text):
    assert percent(share) == text


def test_users_text_stays_text():
    assert markdown("<b>A|B</b> [x](y) _a_b_") == r"\<b>A\|B\</b> \[x\](y) \_a_b\_"
    assert as_plain_text("=1+1") == "'=1+1"
    assert one_line("大阪\x1b[2J\n") == r"大阪\x1b[2J\n"


@pytest.mark.parametrize(
    ("bound", "cost_bound", "words"),
    [
        (None, None, "a better one may exist"),
        (296, None, "a cheaper one may"),
        (296, 3800, "for less than 3,800, so the gap in cost is at most 1.66%"),
        (320, None, "gap is at most 7.50%"),
        (300, None, "gap is at most 1.34%"),
    ],
)
def test_an_unproven_plan_says_what_is_known(plants, bound, cost_bound, words):
    result = replace(frp.solve(plants, "brute-force"), status="feasible", bound=bound, cost_bound=cost_bound)
    text = describe_result(result)
    assert words in text
    assert "Proven optimal" not in text


@pytest.mark.parametrize(
    ("value", "text"), [(0, "0%"), (0.0123, "1.23%"), (1e-4, "0.01%"), (3.2e-5, "0.003%"), (1e-9, "0.0000001%")]
)
def test_a_size_that_may_get_a_sign_is_never_given_as_less_than(value, text):
    assert share(value) == text
