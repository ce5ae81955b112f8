import math

import numpy as np
import pytest

import frp
from frp.problem.numbers import at_most, number, same, whole_number


def test_values_within_one_in_a_billion_are_the_same():
    assert [same(1e9, other) for other in (1e9 - 1.1, 1e9 - 0.9, 1e9 + 0.9, 1e9 + 1.1)] == [False, True, True, False]
    assert [at_most(0, 0), at_most(1, 2), at_most(1e-300, 0)] == [True, True, False]


@pytest.mark.parametrize(
    ("value", "limits", "cause"),
    [
        (True, {}, "true is not a number"),
        ("1", {}, '"1" is not a number'),
        (10**400, {}, "the number is too large"),
        (math.nan, {}, "nan is not a finite number"),
        (-0.5, {}, "-0.5 is negative"),
        (1.5, {"least": 2}, "1.5 is below 2"),
        (1.5, {"most": 1}, "1.5 is above 1"),
        (0, {"zero": False}, "must be more than 0"),
    ],
)
def test_what_is_no_number_in_range_is_refused(value, limits, cause):
    with pytest.raises(frp.InputError, match=f"^here: {cause}"):
        number(value, "here", **limits)


def test_a_number_in_range_is_taken_as_it_is():
    assert [number(1, "", least=1, most=1, zero=False), number(np.float32(0.5), "")] == [1, 0.5]
    assert str(number(-0.0, "")) == "0.0"
    assert [repr(whole_number(value, "")) for value in (0, 2.0, 2**53 + 1)] == ["0", "2", str(2**53 + 1)]
    with pytest.raises(frp.InputError, match="not a whole number"):
        whole_number(1.5, "")


def test_a_whole_number_may_be_given_as_a_float_and_a_negative_one_is_called_so():
    assert repr(whole_number(3.0, "x")) == "3"
    with pytest.raises(frp.InputError, match=r"is negative\.$"):
        whole_number(-1, "x")
