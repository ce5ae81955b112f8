"""The checker on proofs of format 2: of a bound, and of the cheapest plan that keeps a share."""

import re

import pytest

import frp
from frp.files.instance_json import to_json
from frp.proof import checker

# One facility alone keeps 100 for 30 or 80 for 20, and both keep 140 for 50.
TWO = frp.Instance(
    fixed_cost=[30, 20], variable_cost=[0, 0], output=[80, 60], capacity=[100, 80], transfer=1, budget=49
)
EVERY_PLAN = "split move 0 0; split move 1 1; done; done; done"


@pytest.fixture
def verdict(proofs):
    return proofs.verdict


def by_hand(*claims):
    steps = "".join(f"claim {claim}; {EVERY_PLAN}; " for claim in claims)
    return f"frp-proof 2; groups 1 1; steps 0 0; {steps}end; ".replace("; ", "\n").encode()


@pytest.mark.parametrize(
    ("assignment", "claims", "question", "said"),
    [
        ([1, 1], ["output 100"], {"within": 0.2}, "Proven: .* no plan keeps more than 100: a gap of at most 20%$"),
        ([1, 1], ["output 100.9"], {"within": 0.2}, "Proven: .* more than 100: "),
        ([1, 1], ["output 101"], {"within": 1}, "Proven: .* more than 101: a gap of at most 20.7921%$"),
        ([1, 1], ["output 100"], {"within": 0.1999}, "the proof shows only that the plan keeps 80 for 20"),
        ([1, 1], ["output 100"], {}, "the proof shows only"),
        ([1, 1], ["output 99.9"], {"within": 1}, "line .* may hold a better plan"),
        ([1, 1], ["output 100", "cost"], {"within": 1}, 'line .* expected "end"'),
        ([1, 1], ["output 100 1"], {"within": 1}, 'line .* expected "claim output"'),
        ([1, 1], ["output -1"], {"within": 1}, "line .* the bound is negative"),
        ([0, 0], ["output 5"], {"within": 0}, "Proven: .* more than 100: a gap of at most 0%$"),
        ([0, 0], ["output 5"], {}, "the proof shows only"),
        ([0, 0], ["output", "cost 26.1"], {"within": 0}, "Proven: .* for less than 27: a gap of at most 10% in cost$"),
        ([0, 0], ["output", "cost 99"], {"within": 0}, "Proven: .* for less than 30: a gap of at most 0% in cost$"),
        ([0, 0], ["output", "cost 27"], {}, "the proof shows only"),
        (
            [0, 0],
            ["output", "cost"],
            {"within": 0.5},
            "Proven: .* no plan keeps more, and none keeps as much for less$",
        ),
        (
            [0, 1],
            ["keep"],
            {"share": 0.72},
            "Proven: the plan keeps 140 for 50. No plan keeps 72% of today's output for less$",
        ),
        ([0, 1], ["keep"], {"share": 1}, "Proven"),
        ([0, 1], ["keep"], {"share": 0.71}, "line .* may hold a better plan"),
        ([0, 1], ["keep 30"], {"share": 0.71, "within": 0.4}, "Proven: .* than 30: a gap of at most 40% in cost$"),
        ([0, 1], ["keep 30"], {"share": 0.71, "within": 0.39}, "the proof shows only"),
        ([0, 1], ["keep 30.1"], {"share": 0.71, "within": 1}, "line .* may hold a better plan"),
        ([0, 0], ["keep"], {"share": 0.72}, "the plan does not keep the share"),
        ([0, 0], ["keep"], {"share": 100 / 140 * (1 + 5e-10)}, "Proven"),
        ([0, 0], ["keep"], {"share": 0}, "line .* may hold a better plan"),
        ([1, 1], ["keep"], {"share": 0}, "Proven: .* No plan keeps 0% of"),
        ([0, 0], ["keep"], {}, 'line .* expected "claim output"'),
        ([0, 0], ["output", "cost"], {"share": 0.7}, 'line .* expected "claim keep"'),
        (None, ["share"], {"share": 1}, "line .* may hold a better plan"),
        (None, ["share 0"], {"share": 1, "within": 1}, 'line .* expected "claim share"'),
        (None, ["budget 0"], {"within": 1}, 'line .* expected "claim budget"'),
    ],
)
def test_the_checker_says_just_what_the_claims_show(verdict, assignment, claims, question, said):
    assert re.match(said, verdict(TWO, assignment, by_hand(*claims), **question))


def test_a_bound_is_in_the_instances_own_units_and_may_be_zero(verdict):
    cents = TWO.replace(fixed_cost=[30.25, 20])
    assert "for less than 27.5: " in verdict(cents, [0, 0], by_hand("output", "cost 27.5"), within=0)
    free = TWO.replace(fixed_cost=[0, 0])
    assert verdict(free, [0, 1], by_hand("keep 0"), share=1, within=0).endswith("a gap of at most 0% in cost")


def test_no_cost_is_too_high_for_a_plan_that_keeps_the_share(verdict):
    dear = TWO.replace(variable_cost=[7, 9], capacity=[80, 60])
    assert "may hold a better plan" in verdict(dear, None, by_hand("share"), share=1)
    short = dear.replace(capacity=[80, 59])
    assert verdict(short, None, by_hand("share"), share=1) == "Proven: no plan keeps 100% of today's output"


@pytest.mark.parametrize(
    ("flags", "status", "said"),
    [
        (["--keep-output", "0.71", "--within", "0.4"], 0, "Proven: "),
        (["--within", "1", "--keep-output", "0.71"], 0, "Proven: "),
        (["--keep-output", "0.71"], 1, "shows only"),
        (["--keep-output", "71"], 1, "from 0 to 1"),
        (["--keep-output", "0.71", "--within", "1.5"], 1, "from 0 to 1"),
        (["--within", "\udcff"], 1, "--within is not a number"),
        (["--keep-output", "71%"], 1, "--keep-output is not a number"),
        (["--within", "0.1", "--within", "1"], 1, "give three files"),
        (["--within"], 1, "give three files"),
        (["--near", "1"], 1, "give three files"),
    ],
)
def test_the_checker_as_a_program_takes_the_question(tmp_path, capsys, flags, status, said):
    files = {"a.json": to_json(TWO).encode(), "b.json": b'{"assignment": [0, 1]}', "c": by_hand("keep 30")}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    assert checker.main([*(str(tmp_path / name) for name in files), *flags]) == status
    assert said in capsys.readouterr().out


def test_the_sample_of_format_2_is_accepted(plants, samples):
    proof = samples / "proof-format-2.txt"
    assert [frp.check(plants, [0, 1, 0], proof=proof, within=gap).proven for gap in (0.04, 0.02)] == [True, False]
