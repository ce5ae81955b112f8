import json

import pytest

import frp
from frp.files.plan_file import check_plan_file
from frp.files.raw.disk import drafted


def test_format_1_opens(plants, samples):
    assert (plants.name, plants.names, plants.budget) == ("three-plants", ("North", "East", "South"), 4544)
    assert plants.transfer[1, 2] == 0.95
    plan, broken = check_plan_file(plants, samples / "plan-format-1.json")
    assert (plan.ofv, broken) == (296, [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_on_windows_opens(plants_file, tmp_path, encoding):
    (tmp_path / "a.json").write_bytes(plants_file.read_text().replace("\n", "\r\n").encode(encoding))
    assert frp.read(tmp_path / "a.json").budget == 4544


def test_one_rate_stands_for_every_pair(plants_file, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(json.loads(plants_file.read_text()) | {"transfer": 0.5}))
    assert frp.evaluate(frp.read(tmp_path / "a.json"), [2, 2, 2]).ofv == 120 + 90


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"capacity": 150', '"capacity": "n/a"', r'facility 2 \(East\), capacity: "n/a" is not a number'),
        ('"output": 80', '"output": -80', r"facility 2 \(East\), output: -80 is negative"),
        ('"output": 80', '"output": NaN', "not a finite number"),
        ('"output": 80', '"output": true', "true is not a number"),
        ('"output": 80', '"outptu": 80', "Did you mean output"),
        ('"output": 80', '"output": 80, "output": 8', "appears twice"),
        ("0.95", "1.5", r"row 2 \(East\), column 3 \(South\): 1.5 is above 1"),
        (", 0.95", "", r"row 2 \(East\): expected 3 entries"),
        ('"East"', '"North"', "also the name of facility 1"),
        ('"budget_ratio": 0.8', '"budget_ratio": 0.8, "budget": 1', "not both"),
        ('"budget_ratio": 0.8,', "", "no budget or budget_ratio"),
        ('"format": 1', '"format": 4', "newer than this release"),
        ("]]\n}", "]", "not valid JSON"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(plants_file, tmp_path, old, new, message):
    (tmp_path / "a.json").write_text(plants_file.read_text().replace(old, new))
    with pytest.raises(frp.InputError, match=f"a.json: .*{message}"):
        frp.read(tmp_path / "a.json")


@pytest.mark.parametrize("content", [b"", b"\xff\x00\x01\x80\x81", b"[" * 100_000, b"[1]"], ids=range(4))
def test_a_file_of_another_kind_is_refused(tmp_path, content):
    (tmp_path / "a.json").write_bytes(content)
    with pytest.raises(frp.InputError, match=r"a\.json: "):
        frp.read(tmp_path / "a.json")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def write_half():
        with drafted(tmp_path / "a") as file:
            file.write(b"half")
            raise OSError(28, "No space left on device")

    (tmp_path / "a").write_text("old")
    with pytest.raises(frp.InputError, match="No space left"):
        write_half()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("x", "y", "broken"),
    [
        ([0, 0, 1], [[0, 0, 1], [0, 0, 1], [0, 0, 0]], []),
        ([0, 0, 1], [[0, 0, 0], [0, 0, 1], [0, 0, 0]], [("eqs. 5, 11", "North")]),
        ([1, 0, 1], [[0, 0, 1], [0, 0, 1], [0, 0, 0]], [("eqs. 5, 11", "North")]),
        ([0, 0, 1], [[0, 0, 1], [0, 0, 0.5], [0, 0, 1]], [("eq. 7", "East"), ("eq. 8", "South")]),
        ([1, 1, 1], [[0, 0, 0]] * 3, [("eq. 2", None)]),
    ],
)
def test_x_and_y_are_checked_rule_by_rule(plants, tmp_path, x, y, broken):
    (tmp_path / "p.json").write_text(json.dumps({"x": x, "y": y}))
    assert [(v.rule, v.facility) for v in check_plan_file(plants, tmp_path / "p.json")[1]] == broken
