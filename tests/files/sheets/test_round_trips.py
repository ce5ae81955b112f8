import contextlib
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import frp
from frp.bench.campaign import settings as campaigns
from frp.files.instance_json import to_json
from frp.files.plan_file import check_plan_file
from frp.problem.instance import COLUMNS
from frp.verify.pool import random_rules

AWKWARD = [
    "=1+1",
    "'=1",
    "-",
    "1",
    "1.0",
    "NA",
    "q",
    "name",
    "a,b",
    'a"b',
    "a\nb",
    "a",
    "A",
    "budget_ratio",
    "Total",
    "must_close",
    "Keep",
    "Plant",
    "x",
    "to a",
    "_x0041_",
]
NAMES = st.sampled_from(AWKWARD) | st.text(st.characters(categories="LNPS"), min_size=1, max_size=5)
AMOUNTS = st.floats(0, 1e100) | st.sampled_from([1.125, 0.1 + 0.2, 1200.0, 5e-324])


@st.composite
def instances(draw):
    names = draw(st.lists(NAMES, min_size=1, max_size=4, unique=True))

    def row(values):
        return st.lists(values, min_size=len(names), max_size=len(names))

    return frp.Instance(
        name="a",
        allowed=draw(st.none() | st.integers(0, 99).map(lambda k: random_rules(len(names), np.random.default_rng(k)))),
        names=names,
        transfer=draw(row(row(st.floats(0, 1)))),
        **{column: draw(row(AMOUNTS)) for column in COLUMNS},
        **{draw(st.sampled_from(["budget", "budget_ratio"])): draw(AMOUNTS)},
    )


@pytest.mark.parametrize("ending", ["json", "csv", "tsv", "xlsx"])
@settings(max_examples=200)
@given(instance=instances())
def test_a_round_trip_keeps_every_name_and_number(tmp_path_factory, ending, instance):
    frp.write(instance, path := tmp_path_factory.getbasetemp() / f"a.{ending}")
    assert to_json(frp.read(path)) == to_json(instance)


def damaged(data, rng):
    start, length = rng.integers(len(data)), rng.choice([0, 1, 1, 2, 9, len(data)])
    pieces = [b"", rng.bytes(2), data[rng.integers(len(data)) :][:9], *(bytes([x]) for x in b',;"\n[{=-.%9e\0')]
    return data[:start] + pieces[rng.integers(len(pieces))] + data[start + length :]


@pytest.mark.parametrize(
    "sample",
    [
        "instance-format-1.json",
        "instance-layout-1.csv",
        "instance-layout-1.xlsx",
        "plan-format-1.json",
        "plan-layout-1.csv",
        "campaign-format-1.toml",
    ],
)
def test_a_damaged_file_loads_or_raises_our_error(samples, plants, tmp_path, sample):
    read = {
        "instance": frp.read,
        "plan": lambda path: check_plan_file(plants, path),
        "campaign": lambda path: campaigns.gather([str(path)], [], {}),
    }[sample.split("-")[0]]
    rng, path, loaded = np.random.default_rng(0), tmp_path / sample, 0
    for k in range(400):
        if sample.endswith("xlsx") and k % 4:
            with zipfile.ZipFile(samples / sample) as old, zipfile.ZipFile(path, "w") as new:
                for name in old.namelist():
                    is_hit = rng.random() < (0.7 if "sheet1" in name else 0.1)
                    new.writestr(name, damaged(old.read(name), rng) if is_hit else old.read(name))
        else:
            path.write_bytes(damaged((samples / sample).read_bytes(), rng))
        with contextlib.suppress(frp.InputError):
            read(path)
            loaded += 1
    assert 0 < loaded < 400


def test_a_name_like_a_formula_is_written_as_text(plants, tmp_path):
    instance = plants.replace(names=["=1+1", "@a", "#N/A"])
    frp.write(instance, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text().splitlines()[1].startswith("'=1+1,")
    frp.write(instance, tmp_path / "a.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "a.xlsx").active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in instance.names]
