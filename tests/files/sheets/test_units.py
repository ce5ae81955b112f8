"""Every size and scale that the reader converts by, against its definition."""

import pytest

from frp.files.sheets import units

IN_THE_FIRST_OF_ITS_KIND = {
    "kg": {"g": 0.001, "lb": 0.45359237, "t": 1000},
    "l": {"hl": 100, "m3": 1000},
    "kWh": {"MWh": 1e3, "GWh": 1e6, "TWh": 1e9},
}
MONTHS = {"month": 1, "quarter": 3, "year": 12}
SCALES = {
    0.01: "cent cents ct",
    100: "hundred hundreds",
    1e3: "k thousand thousands thous thsd ths tsd tys тыс tausend milliers 千",
    1e4: "万",
    1e5: "lakh lakhs",
    1e6: "m mm mn mln mio million millions 百万",
    1e7: "crore crores",
    1e8: "億",
    1e9: "bn billion billions mrd",
}
MEASURES = [(base, unit, size) for base, sizes in IN_THE_FIRST_OF_ITS_KIND.items() for unit, size in sizes.items()]


def test_none_is_left_out():
    assert {name for row in MEASURES for name in row[:2]} | set(MONTHS) == set(units.SIZES)
    assert {word for words in SCALES.values() for word in words.split()} == set(units.SCALES)


@pytest.mark.parametrize(("base", "unit", "size"), MEASURES)
def test_a_measure_is_converted_in_an_amount_and_in_a_price(read, base, unit, size):
    head = f"name,fixed cost (EUR),variable cost (EUR per {unit}),output ({base}),capacity ({unit})"
    instance = read(f"{head}\nNorth,900,7,{size:.10g},2\n")
    assert instance.capacity[0] == pytest.approx(2 * instance.output[0], rel=1e-12)
    assert instance.current_cost == pytest.approx(900 + 7, rel=1e-12)


@pytest.mark.parametrize(("period", "months"), MONTHS.items())
def test_a_period_is_converted(read, period, months):
    head = f"name,fixed cost (EUR per {period}),variable cost (EUR/t),output (t per year),capacity (t per year)"
    assert read(f"{head}\nNorth,900,7,10,20\n").fixed_cost[0] == 900 * 12 / months


@pytest.mark.parametrize(
    ("word", "scale"), [(word, scale) for scale, words in SCALES.items() for word in words.split()]
)
def test_a_scale_is_converted(read, word, scale):
    instance = read(f"name,fixed cost ({word} EUR),variable cost (EUR/t),output (t),capacity (t)\nNorth,9,7,10,20\n")
    assert instance.fixed_cost[0] / instance.variable_cost[0] == pytest.approx(9 * scale / 7, rel=1e-12)
