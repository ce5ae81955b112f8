"""Questions about rates, lists and rows, each followed to the reading that was meant."""

import pytest

import frp
from frp.problem.generator import GENERATORS

HEADER = "Plant,Fixed cost,Variable cost,Output,Capacity"
ROWS = "North,900,10,100,260\nEast,700,10,80,150\nSouth,1200,9,120,300"
PLANTS = f"{HEADER}\n{ROWS}"
TURNED = "North,East,South\nNorth,1,0.8,0.9\nEast,0.9,1,0.7\nSouth,1,0.95,1"


def test_rates_under_a_label_that_is_not_understood_are_asked_about(read, plants):
    book = {"Plants": PLANTS, "Macierz": f"Dokąd \\ Skąd,{TURNED}"}
    (question,) = read(book, "plants.xlsx").reading.questions
    assert ("Dokąd" in question.text, question.stops) == (True, False)
    turned = read(book, "plants.xlsx", **question.answers[1].keywords)
    assert (turned.transfer.tolist(), turned.reading.questions) == (plants.transfer.tolist(), [])


@pytest.mark.parametrize("label", ["km", "Freight (EUR/t)", "Entfernung", "Vrachtprijs"])
def test_distances_and_freight_never_pass_for_rates(read, label):
    book = {"Plants": PLANTS, "Sheet2": f"{label},North,East,South\nNorth,0,62,85\nEast,62,0,71\nSouth,85,71,0"}
    assert read(book, "plants.xlsx", transfer=0.9).transfer[0].tolist() == [1, 0.9, 0.9]
    if label != "Vrachtprijs":
        with pytest.raises(frp.InputError, match='"transfer" is missing'):
            read(book, "plants.xlsx")
    else:
        assert label in read(book, "plants.xlsx").reading.questions[0].text


def test_a_list_of_two_years_is_read_for_the_one_that_is_chosen(controller, tmp_path):
    measures = [("Fixed cost", "EUR k"), ("Variable cost", "EUR/t"), ("Output", "kt"), ("Capacity", "kt")]
    lines = [
        f"{name},{year},{measure},{unit},{float(value) * factor}"
        for year, factor in ((2025, 0.5), (2026, 1))
        for name, *values in (row.split(",") for row in ROWS.splitlines())
        for (measure, unit), value in zip(measures, values, strict=True)
    ]
    (path := tmp_path / "list.csv").write_text("\n".join(["Site,Year,Measure,Unit,Value", *lines]))
    found, _, options = controller(path, ["2026"])
    assert (found["totals"]["cost"], found["cost_unit"], options) == (5680, "EUR k", ["--only", "Year=2026"])


@pytest.mark.parametrize(("knows", "fixed_cost"), [("is 1900", 4800), ("is 1.9", 4.8)])
def test_the_decimal_mark_can_be_given(controller, tmp_path, knows, fixed_cost):
    rows = "North;1.900;10;100;260\nEast;1.700;10;80;150\nSouth;1.200;9;120;300"
    (path := tmp_path / "plants.csv").write_text(f"{HEADER.replace(',', ';')}\n{rows}")
    assert controller(path, [knows, "is right"])[0]["totals"]["fixed_cost"] == pytest.approx(fixed_cost)


def test_a_row_of_eliminations_can_be_left_out(controller, tmp_path):
    (path := tmp_path / "plants.csv").write_text(f"{PLANTS}\nEliminations,-40,0,-12,0")
    found, _, options = controller(path)
    assert (found["totals"]["cost"], options) == (5680, ["--leave-out", "Eliminations"])


def test_two_columns_can_name_a_facility(controller, tmp_path):
    rows = [f"{line},{row}" for row in ROWS.splitlines() for line in ("L1", "L2")]
    (path := tmp_path / "lines.csv").write_text("\n".join([f"Line,{HEADER}", *rows]))
    found = controller(path, ["of its own"])[0]
    assert [row["name"] for row in found["facilities"]][:3] == ["L1 North", "L2 North", "L1 East"]
    assert not found["left_out"]


@pytest.mark.parametrize("family", GENERATORS)
def test_a_generated_firm_raises_no_question(tmp_path, family):
    for n in (3, 8, 28):
        frp.write(frp.generate(family, n, seed=n), tmp_path / "firm.csv")
        assert not frp.reading(tmp_path / "firm.csv").questions


def test_a_list_may_end_in_a_total(read):
    lines = [
        f"{name},{measure},{value}"
        for name, *values in (row.split(",") for row in ROWS.splitlines())
        for measure, value in zip(HEADER.split(",")[1:], values, strict=True)
    ]
    instance = read("\n".join(["Plant,Measure,Value", *lines, "Total,,3839"]), transfer=0.9)
    assert (instance.current_cost, instance.reading.left_out) == (5680, ['row 14 ("Total 3839")'])
