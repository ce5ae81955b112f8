import shutil

import pytest

import frp

TABLE = "Plant,Rent 2026,Wages 2026,Unit cost,Output,Capacity\n"
TABLE += "North,500,400,10,100,260\nEast,300,400,10,80,150\nOld,5,9,10,9,90\n"
ANSWERS = {"columns": {"B+C": "fixed_cost"}, "leave_out": ["row 4"], "transfer": 0.9}


def read(path, **options):
    return frp.read(path, budget_ratio=0.8, **options)


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "q1.csv").write_text(TABLE)
    read(path, **ANSWERS, save_answers=True)
    return path


def test_saved_answers_need_no_options_and_are_named(table):
    instance = read(table)
    assert (instance.names, instance.fixed_cost.tolist(), instance.transfer[0, 1]) == (
        ("North", "East"),
        [900, 700],
        0.9,
    )
    assert "the answers in q1.answers.toml are used." in instance.reading.remarks


def test_a_saved_letter_follows_its_heading_and_a_row_number_hits_no_other_row(table):
    rows = [line.split(",") for line in table.read_text().replace("Old", "New").splitlines()]
    table.with_name("q2.csv").write_text("\n".join(",".join([row[0], *row[3:], *row[1:3]]) for row in rows))
    assert read(table.with_name("q2.csv")).fixed_cost.tolist() == [900, 700, 14]


def test_an_answer_that_no_longer_fits_brings_its_question_back(table):
    table.write_text(table.read_text().replace("Wages 2026", "Pay"))
    with pytest.raises(frp.InputError, match="no column fixed_cost"):
        read(table)


def test_a_given_column_replaces_the_saved_ones_and_is_not_added_to_them(table):
    assert read(table, columns={"C": "fixed_cost"}).fixed_cost.tolist() == [400, 400]


def test_another_table_in_the_folder_is_left_alone(table):
    (other := table.with_name("other.csv")).write_text("name,cf,cv,q,qmax\nOld,1,1,1,1\nB,1,1,1,1")
    assert read(other, transfer=1).n == 2
    assert not frp.reading(other).remarks


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "newer than this release"),
        ("colums = {}", "Did you mean columns"),
        ("columns = 3", "columns: expected texts"),
        ("leave_out = [3]", "leave_out: 3 is not text"),
        ('rates = "sideways"', "no choice of --rates"),
        ("[columns", "not valid TOML"),
    ],
)
def test_a_wrong_file_of_answers_is_named(table, text, message):
    table.with_suffix(".answers.toml").write_text(text)
    with pytest.raises(frp.InputError, match=rf"q1\.answers\.toml: .*{message}"):
        read(table)


def test_format_1_opens(samples, tmp_path):
    shutil.copy(samples / "answers-format-1.toml", tmp_path / "plants.answers.toml")
    (tmp_path / "plants.csv").write_text(
        "Plant;Year;Rent (GBP);Wages (GBP);Unit cost (EUR/t);Output (t);Capacity (t/day)\n"
        "North;2026;1.000;600;10;100;1\nNorth;2025;1;1;1;1;1\nEast;2026;300;500;10;80;2\nOld;2026;1;1;1;1;1\n"
    )
    instance = read(tmp_path / "plants.csv")
    assert (instance.fixed_cost.tolist(), instance.capacity.tolist()) == ([2000, 1000], [250, 500])
