from hypothesis import given
from hypothesis import strategies as st

from milp.digits import LARGEST, on_grid, split


@given(st.lists(st.tuples(st.integers(-(10**14), 10**14), st.booleans()), min_size=1, max_size=8), st.integers(-2, 2))
def test_the_split_rows_hold_just_when_the_whole_row_does(terms, slack):
    counts, values = [count for count, _ in terms], [int(on) for _, on in terms]
    *lower, (top, top_limit) = rows = list(split(counts, sum(count for count, on in terms if on) + slack))
    for (*row, minus_base), limit in lower:
        excess = sum(a * v for a, v in zip(row, values, strict=True)) - limit
        values.append(max(-(excess // minus_base), 0))  # the least carry that satisfies this row
    assert (sum(a * v for a, v in zip(top, values, strict=True)) <= top_limit) == (slack >= 0)
    assert all(abs(a) <= LARGEST for row, _ in rows for a in row)
    assert max(values) <= len(terms) + 1


def test_round_data_gives_small_numbers():
    assert on_grid([0.1 * 3, 76 * 0.95, 100], 300).counts == [3, 722, 1000]
