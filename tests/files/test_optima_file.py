import shutil

import pytest

import frp
from frp.bench.cases import load
from frp.files.optima_file import read_optima


@pytest.fixture
def suite(samples, tmp_path):
    return shutil.copytree(samples, tmp_path / "suite")


def test_a_best_known_plan_is_not_taken_for_an_optimum(suite):
    (suite / "optima.csv").write_text((suite / "optima.csv").read_text().replace("optimal", "feasible"))
    assert load(str(suite))[0].known is None


@pytest.mark.parametrize(
    ("old", "new", "encoding"), [(",", ";", "utf-8-sig"), (",", "\t", "utf-16"), ("\n", "\r\n\r\n", "ascii")]
)
def test_optima_csv_opens_as_a_spreadsheet_saves_it(suite, old, new, encoding):
    (suite / "optima.csv").write_bytes((suite / "optima.csv").read_text().replace(old, new).encode(encoding))
    assert [case.known.ofv for case in load(str(suite))] == [296, None]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("296", "many", 'row 2: column ofv: "many" is not a number'),
        ("296", "297", "row 2: column assignment: the plan has OFV 296"),
        ("296", "", "row 2: column ofv: it is empty"),
        ("2 2 2", "2 2", "row 2: assignment: expected 3 entries"),
        ("infeasible", "infeasable", "row 3: column status: .*Did you mean infeasible"),
        ("budget_ratio", "ratio", "row 1: expected one column budget_ratio"),
        ("1.json,0.2", "9.json,0.2", "row 3: .*9.json: cannot read it"),
    ],
)
def test_a_fault_in_optima_csv_is_named(suite, old, new, message):
    (suite / "optima.csv").write_text((suite / "optima.csv").read_text().replace(old, new))
    with pytest.raises(frp.InputError, match=f"optima.csv: {message}"):
        load(str(suite))


def test_a_list_of_optima_is_read_like_any_table(samples, tmp_path, caplog):
    file = samples / "instance-format-1.json"
    (tmp_path / "optima.csv").write_text(f"Our optima\nFile;Budget ratio;Status;OFV;Who\n{file};0,8;optimal;296,0;me\n")
    ((instance, listed),) = read_optima(tmp_path / "optima.csv", frp.read)
    assert (instance.budget_ratio, listed) == (0.8, ("optimal", 296, None))
    assert all(f'"{words}"' in caplog.text for words in ("Our optima", "Who"))
