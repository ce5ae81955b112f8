"""The fuller model, from the data that a planner has."""

import numpy as np
import pytest

import frp
from frp.problem.instance import additions

HEADER = "Plant,Fixed cost (EUR k),Unit cost (EUR/t),Output (kt),Capacity (kt)"
ROWS = ["North,900,10,100,260", "East,700,10,80,150", "South,1200,9,120,300", "West,800,11,90,140"]
PLACES = ["53.55,9.99", "52.41,16.93", "45.76,4.84", "50.63,3.06"]
SQUARE = "North,East,South,West\nNorth,0,2,3,4\nEast,2,0,5,6\nSouth,3,5,0,7\nWest,4,6,7,0"
NUMBERS = np.array([[0, 2, 3, 4], [2, 0, 5, 6], [3, 5, 0, 7], [4, 6, 7, 0]])
NAMES = ["North", "East", "South", "West"]
PAIRS = [(i, j) for i in range(4) for j in range(4) if i != j]


def table(heading="", cells=(), header=HEADER):
    return "\n".join(
        ",".join(filter(None, row)) for row in zip([header, *ROWS], [heading, *(cells or [""] * 4)], strict=True)
    )


def book(read, sheets, **options):
    return read({"Plants": table(), **sheets}, "plants.xlsx", **{"transfer": 0.9} | options)


@pytest.mark.parametrize(
    ("header", "heading", "factor"),
    [
        (HEADER, "Closing cost (EUR k)", 1),
        (HEADER, "Closure costs (EUR m)", 1000),
        (HEADER, "One-off exit cost (EUR)", 0.001),
        (HEADER, "closing_cost", 1),
        (HEADER.replace("(kt)", "(t)"), "Cost of closing", 1000),
        (HEADER.replace("EUR k", "EUR k/month"), "Closing cost (k€)", 1),
    ],
)
def test_a_closing_cost_is_converted_and_changes_no_other_unit(read, header, heading, factor):
    instance = read(table(heading, ["400", "", "-", "900"], header), transfer=0.9)
    assert instance.closing_cost == pytest.approx(factor * np.array([400, 0, 0, 900]))
    assert instance.origin[:2] == read(table(header=header), transfer=0.9).origin[:2]


@pytest.mark.parametrize(
    ("header", "headings", "expected"),
    [
        (HEADER, "Extra capacity (kt),Extra cost (EUR/t)", (20, 3)),
        (HEADER, "Overtime capacity (t),Overtime premium (EUR/kg)", (0.02, 3000)),
        (HEADER, "Additional capacity (kt/month),Cost of extra capacity (ct/t)", (240, 0.03)),
        (HEADER.replace("EUR k", "EUR"), "Extra capacity,Extra cost", (20, 3000)),
    ],
)
def test_extra_capacity_and_its_price_are_converted(read, header, headings, expected):
    instance = read(table(headings, ["20,3"] * 4, header), transfer=0.9, make_less=True)
    assert (instance.extra_capacity[0], instance.extra_cost[0]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("heading", "cell", "options", "question"),
    [
        ("Closing cost", "tbd", {}, '"tbd" is not a number. So the closing cost is not used'),
        ("Closing cost (GBP k)", "5", {}, "has GBP where the other columns have EUR"),
        ("Closing cost (EUR/t)", "5", {}, "which is paid once"),
        ("Extra capacity (kt)", "5", {}, "needs --make-less"),
        ("Extra capacity (%)", "5", {"split": True}, "is not understood"),
        ("Extra capacity (kt),Expansion cost (EUR k)", "5,700", {"split": True}, "which is paid for each unit"),
    ],
)
def test_a_column_that_cannot_be_used_is_asked_about(read, heading, cell, options, question):
    instance = read(table(heading, [cell] * 4), transfer=0.9, **options)
    assert question in instance.reading.questions[0].text
    assert not {"closing_cost", "extra_capacity"} & {*instance.features}


def test_the_advice_on_extra_capacity_and_a_currency_leads_on(controller, tmp_path):
    (path := tmp_path / "a.csv").write_text(table("Extra capacity,Extra cost,Closing cost (GBP k)", ["5,2,8"] * 4))
    found, _, options = controller(path, blanks={"GBP=": "1.25"})
    assert "--make-less" in options
    assert [found["facilities"][0][key] for key in ("closing_cost", "extra_capacity", "extra_cost")] == [10, 5, 2]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Latitude,Longitude", ["53.55,-9.99"]),
        ("Lng (°),Lat (°)", ['"-9,99","53,55"']),
        ("Lat,Long", ["53°33' N,9°59'24'' W"]),
        ("Coordinates", ['"53.55, -9.99"']),
    ],
)
def test_coordinates_are_read(read, heading, cells):
    instance = read(table(heading, cells * 4), transfer=0.9)
    assert (instance.latitude[0], instance.longitude[0], instance.features) == (
        pytest.approx(53.55),
        pytest.approx(-9.99),
        (),
    )


def test_rates_freight_and_a_longest_move_follow_from_distance(read):
    text = table("Latitude,Longitude", PLACES, HEADER.replace("EUR k", "EUR"))
    instance = read(text, loss_per_100km=0.02, freight_per_km=0.1, freight=5, longest_move=900)
    km = instance.distance[0, 1]
    assert km == pytest.approx(481.6, abs=0.5)
    assert (instance.transfer[0, 1], instance.freight[0, 1]) == pytest.approx((1 - 0.0002 * km, 1000 * (5 + 0.1 * km)))
    assert instance.rules.forbidden.tolist() == (instance.distance > 900).tolist() != np.zeros((4, 4)).tolist()


@pytest.mark.parametrize(
    ("heading", "cells", "options", "message"),
    [
        (
            "Latitude,Longitude",
            [*PLACES[:3], "139.7,35.7"],
            {},
            r"row 5 \(West\).*cell F5: 139.7 is no latitude.* swapped",
        ),
        (
            "Latitude,Longitude",
            [*PLACES[:3], "3.06,50.63"],
            {"longest_move": 9},
            "cell F5: 3.06, 50.63 is far .* swapped",
        ),
        ("Latitude,Longitude", [*PLACES[:3], "0,0"], {"longest_move": 9}, "Is it missing"),
        ("Latitude,Longitude", [*PLACES[:3], ","], {"longest_move": 9}, "There are none for West"),
        ("Latitude,Longitude", [*PLACES[:3], "?,?"], {"longest_move": 9}, 'cell F5: "\\?" is no latitude'),
        ("Closing cost", ["1", "-2", "3", "4"], {}, "cell F3: .*-2.* is negative"),
        ("closing_cost", ["1", "tbd", "3", "4"], {}, 'cell F3: "tbd" is not a number'),
        ("Country", ["DE", "PL", "FR", "FR"], {"keep_at_least": {"Country": 2}}, "--keep-at-least: DE: .* has only 1"),
        ("Country", ["DE", "PL", "FR", "FR"], {"keep_at_least": {"Contry": 1}}, "Did you mean Country"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(read, heading, cells, options, message):
    with pytest.raises(frp.InputError, match=message):
        read(table(heading, cells), transfer=0.9, **options)


def test_a_column_gives_the_groups_of_a_count(read):
    text = table("Land", ["DE", "PL", "France", "france "])
    instance = read(text, transfer=0.9, keep_at_least={"land": 1}, close_at_most={"France": 0})
    assert {*instance.open_counts} == {
        ("DE", (0,), 1, 1),
        ("PL", (1,), 1, 1),
        *(("France", (2, 3), k, 2) for k in (1, 2)),
    }
    assert not instance.reading.left_out
    assert read(text, transfer=0.9).with_counts(keep_at_least={"Land": 1}).open_counts == instance.open_counts[1:]


@pytest.mark.parametrize(("period", "periods"), [("", 5), ("/month", 60)])
def test_closing_costs_are_spread_over_years(read, period, periods):
    text = table("Closing cost", ["600"] * 4, HEADER.replace("EUR k", f"EUR k{period}"))
    assert read(text, transfer=0.9, years=5).closing_charge[0] == 600 / periods


def moves(heading, pairs=PAIRS):
    return "\n".join([f"From,To,{heading}", *(f"{NAMES[i]},{NAMES[j]},{NUMBERS[i, j]}" for i, j in pairs)])


@pytest.mark.parametrize(
    ("sheets", "options", "kind", "factor"),
    [
        ({"Freight": f",{SQUARE}"}, {}, "freight", 1),
        ({"Sheet2": f"Transport cost in EUR per 100 kg\nFrom/To,{SQUARE}"}, {}, "freight", 10),
        ({"Lanes": moves("Freight (EUR/t)")}, {}, "freight", 1),
        ({"Freight": moves("Rate")}, {}, "freight", 1),
        ({"Lanes": moves("Freight (EUR/truck)")}, {"units": {"truck": "20 t"}}, "freight", 0.05),
        ({"Lanes": moves("Vracht")}, {"columns": {"Vracht": "freight (EUR/kg)"}}, "freight", 1000),
        ({"Vracht": f",{SQUARE}"}, {"rates": ["freight"]}, "freight", 1),
        ({"Distances": f"km,{SQUARE}"}, {}, "distance", 1),
        ({"Road": f"Miles,{SQUARE}"}, {}, "distance", 1.609344),
        ({"Lanes": moves("km", [(i, j) for i, j in PAIRS if i < j])}, {}, "distance", 1),
        ({"Distances": ",North,East,South,West\nNorth\nEast,2\nSouth,3,5\nWest,4,6,7"}, {}, "distance", 1),
    ],
)
def test_freight_and_distances_are_read_from_a_matrix_or_a_list(read, sheets, options, kind, factor):
    instance = book(read, sheets, **options)
    assert getattr(instance, kind) == pytest.approx(factor * NUMBERS)
    assert (instance.transfer[0, 1], instance.has_rules, instance.reading.left_out) == (0.9, False, [])


def test_one_list_may_have_rates_freight_and_distances(read):
    rows = (f"{NAMES[i]},{NAMES[j]},0.9,{i},{100 * j + 1}" for i, j in PAIRS)
    instance = book(read, {"Moves": "\n".join(["From,To,Rate,Freight (EUR/t),Distance (km)", *rows])}, transfer=None)
    assert (instance.transfer[1, 2], instance.freight[1, 2], instance.distance[1, 2]) == (0.9, 1, 201)


def test_a_table_of_distances_comes_before_the_coordinates(read):
    sheets = {"Plants": table("Latitude,Longitude", PLACES), "Distances": f",{SQUARE}"}
    assert book(read, sheets, freight_per_km=2).freight.tolist() == (2 * NUMBERS).tolist()


def test_freight_runs_the_way_that_its_corner_says(read):
    lopsided = SQUARE.replace("North,0,2", "North,0,9")
    assert [book(read, {"Freight": f"{corner},{lopsided}"}).freight[0, 1] for corner in ("", "to \\ from")] == [9, 2]


def test_freight_that_is_negative_missing_or_unreadable_is_named(read):
    with pytest.raises(
        frp.InputError, match=r'sheet "Freight": row 3 \(East\), column South, cell D3: .*-5.* negative'
    ):
        book(read, {"Freight": "," + SQUARE.replace("2,0,5", "2,0,-5")})
    unread = book(read, {"Freight": "," + SQUARE.replace("2,0,5", "2,0,tbd")})
    assert (unread.features, "freight is not used" in unread.reading.questions[0].text) == ((), True)
    assert not book(read, {"Freight": f",{SQUARE}"}, rates=["no-freight"]).features
    lanes = book(read, {"Lanes": moves("Freight", [pair for pair in PAIRS if {*pair} != {0, 3}])})
    assert np.argwhere(lanes.rules.forbidden).tolist() == [[0, 3], [3, 0]]
    assert "taken as forbidden" in lanes.reading.questions[0].text


def contents(instance):
    arrays = (instance.fixed_cost, instance.transfer, instance.allowed, instance.budget)
    return repr([np.asarray(x, object).tolist() for x in (*arrays, *additions(instance).values())]), instance.names


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("names", [NAMES[:3], ["latitude", "Split", "freight to Gent"]])
def test_every_feature_is_written_and_read_back(samples, tmp_path, ending, names):
    instance = frp.read(samples / "instance-format-3.json").replace(names=names)
    frp.write(instance, path := tmp_path / f"firm.{ending}")
    again = frp.read(path)
    assert (contents(again), again.reading.questions) == (contents(instance), [])


@pytest.mark.parametrize("instance", ["instance-format-3.json", "instance-layout-3.csv", "instance-layout-3.xlsx"])
@pytest.mark.parametrize("plan", ["plan-format-2.json", "plan-layout-2.csv", "plan-layout-2.xlsx"])
def test_the_stored_samples_open(samples, instance, plan):
    firm = frp.read(samples / instance)
    found, best = frp.check(firm, samples / plan), frp.solve(firm, "brute-force").plan
    assert len(firm.features) == 6
    assert (found.feasible, found.plan.ofv, found.plan.cost) == (
        True,
        pytest.approx(best.ofv),
        pytest.approx(best.cost),
    )


@pytest.mark.parametrize("retype", [str.upper, lambda header: header.replace("_", " ").replace("(", "\uff08")])
def test_the_headings_of_layout_3_may_be_typed_another_way(samples, read, retype):
    header, rows = (samples / "instance-layout-3.csv").read_text().split("\n", 1)
    again, firm = read(f"{retype(header)}\n{rows}"), frp.read(samples / "instance-layout-3.csv")
    assert (again.features, again.spread_over, again.distance.tolist()) == (firm.features, 4, firm.distance.tolist())
