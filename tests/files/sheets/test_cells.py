"""Cells as the formats define them. LibreOffice made the xls and the ods from the xlsx."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

import frp

TABLES = Path(__file__).with_name("tables")
ENDINGS = ["xlsx", "xls", "ods"]
HEADER = ["Plant", "Fixed cost", "Variable cost", "Output", "Capacity"]
ROWS = [["North", 900, 10, 100, 260], ["East", 700, 10, 80, 150], ["South", 1200, 9, 120, 300]]


def workbook(edit=lambda sheet: None):
    sheet = (book := openpyxl.Workbook()).active
    for row in (HEADER, *ROWS):
        sheet.append(row)
    edit(sheet)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def sample(ending, sheet):
    return frp.read(TABLES / f"cells.{ending}", sheet=sheet, transfer=0.9, budget_ratio=0.8)


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_merged_cell_holds_for_all_that_it_covers(ending):
    instance = sample(ending, "Merged")
    assert instance.rules.must_stay_open.tolist() == [True, True, False]
    assert instance.variable_cost.tolist() == [10, 10, 9]
    assert not instance.reading.questions


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_name_is_what_its_cell_shows(ending):
    assert sample(ending, "Codes").names == ("0010", "P-07", "1.10")


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize(
    ("sheet", "question"), [("Struck", "(East) is struck out"), ("Shared", "(East) is merged with another")]
)
def test_what_a_sheet_shows_beside_its_values_is_asked_about(ending, sheet, question):
    (found,) = sample(ending, sheet).reading.questions
    assert question in found.text


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize(
    ("sheet", "cause"), [("Error", '"#DIV/0!" is not'), ("Empty", "is missing"), ("Date", '"2026-01-10" is not')]
)
def test_an_error_an_empty_result_and_a_date_are_no_numbers(ending, sheet, cause):
    with pytest.raises(frp.InputError, match=f"cell B3.*{cause}"):
        sample(ending, sheet)


@pytest.mark.parametrize("code", [*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59), *range(71, 82)])
def test_no_built_in_date_format_gives_a_number(read, code):
    def edit(sheet):
        sheet["B3"].font = openpyxl.styles.Font(bold=True)
        sheet["B3"]._style.numFmtId = code

    with pytest.raises(frp.InputError, match=r'cell B3: "1901-11-30" is not a number'):
        read(workbook(edit), "plants.xlsx", transfer=0.9)


@pytest.mark.parametrize(
    ("number_format", "value", "name"),
    [("0000", 12345, "12345"), ("00\\-00", 307, "03-07"), ('"Werk "0', 12, "Werk 12"), ("0", 1.5, "1.5")],
)
def test_a_code_keeps_every_digit(read, number_format, value, name):
    def edit(sheet):
        sheet["A3"], sheet["A3"].number_format = value, number_format

    assert read(workbook(edit), "plants.xlsx", transfer=0.9).names[1] == name


def test_a_damaged_sheet_does_not_refuse_the_workbook(read):
    whole = zipfile.ZipFile(io.BytesIO(workbook(lambda sheet: sheet.parent.create_sheet("Pivot").append(["x"]))))
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as damaged:
        for name in whole.namelist():
            damaged.writestr(name, whole.read(name)[: 200 if name.endswith("sheet2.xml") else None])
    (question,) = read(stream.getvalue(), "plants.xlsx", transfer=0.9).reading.questions
    assert '"Pivot" can\'t be read' in question.text
    assert not read(stream.getvalue(), "plants.xlsx", transfer=0.9, **question.answers[0].keywords).reading.questions


def test_a_comma_file_is_not_split_at_its_spaces(read):
    text = "Name of site,Upkeep and fixed charges,Unit rate,Goods made output,Max capacity\nNew York,900,10,100,260\n"
    with pytest.raises(frp.InputError, match="Upkeep and fixed charges"):
        read(text)


def test_a_cell_can_be_corrected_and_that_is_never_saved(read, tmp_path):
    def edit(sheet):
        sheet["B3"] = "#REF!"
        sheet.parent.create_sheet("Notes")

    instance = read(workbook(edit), "plants.xlsx", transfer=0.9, cells={"Sheet!b3": "750"}, save_answers=True)
    assert (instance.fixed_cost[1], 'though the file has "#REF!"' in instance.reading.remarks[1]) == (750, True)
    assert "750" not in (tmp_path / "plants.answers.toml").read_text()
    for cell, message in (("B3", "name the sheet too"), ("Sheet!3", "expected a cell"), ("Sheet!B9", "row 9 is empty")):
        with pytest.raises(frp.InputError, match=message):
            read(workbook(edit), "plants.xlsx", cells={cell: "1"})
