"""That the checker can say no."""

import ast
import io
import json
import subprocess
import sys
from contextlib import suppress
from itertools import compress, product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import frp
from frp.files.instance_json import to_json
from frp.proof import checker
from frp.verify.strategies import instances

FACTORS = (0, 0.5, 0.9, 0.99, 1 - 1e-6, 1 - 1e-8, 1 + 1e-8, 1 + 1e-6, 1.01, 1.1, 2)


@pytest.fixture
def sample(samples):
    return (samples / "proof-format-1.txt").read_bytes()


def test_it_runs_alone_and_accepts_a_stored_proof(samples, plants_file, tmp_path):
    def run(assignment):
        (plan := tmp_path / "plan.json").write_text(json.dumps({"assignment": assignment, "ofv": 296}))
        command = [sys.executable, "-I", "-S", checker.__file__, plants_file, plan, samples / "proof-format-1.txt"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        return done.returncode, done.stdout[:40], done.stderr

    assert run([2, 2, 2]) == (0, "Proven: the plan keeps 296 for 3,864. Wi", "")
    assert run([0, 1, 0])[0] == run(None)[0] == 1


def test_it_has_no_floating_point():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text("utf-8"))))
    assert not [node for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, float)]
    assert not [node for node in nodes if isinstance(node, ast.Name) and node.id == "float"]


def changed(instance, assignment, rng):
    """One number, one rule or the plan."""
    instance, (i, j) = instance.with_budget(instance.budget), rng.integers(instance.n, size=2)
    key, factor = str(rng.choice([*checker.COLUMNS, "transfer", "budget", "allowed", "plan"])), rng.choice(FACTORS)
    if key == "plan":
        return instance, [int(j) if rng.random() < 0.5 else old for old in assignment or range(instance.n)]
    if key == "allowed":
        return instance.replace(allowed=None), assignment
    if key == "budget":
        return instance.with_budget(instance.budget * factor), assignment
    values, place = getattr(instance, key).copy(), (i, j) if key == "transfer" else i
    values[place] = min((values[place] or 0.5) * factor, 1 if key == "transfer" else np.inf)
    return instance.replace(**{key: values}), assignment


def mutated(proof, rng):
    lines = proof.splitlines()
    k, other = rng.integers(len(lines), size=2)
    match rng.integers(4):
        case 0:
            del lines[k]
        case 1:
            lines.insert(other, lines[k])
        case 2:
            lines[k], lines[other] = lines[other], lines[k]
        case 3:
            words = lines[k].split()
            words[rng.integers(len(words))] = rng.choice([b"0", b"1", b"2", b"-1", b"-99999999", b"1e9", b"done"])
            lines[k] = b" ".join(words)
    return b"\n".join([*lines, b""])


@pytest.mark.verify
@pytest.mark.parametrize("with_rules", [False, True])
def test_no_old_or_altered_proof_is_accepted_for_a_false_claim(proofs, with_rules):
    false_claims, rng = [], np.random.default_rng(0)

    @settings(max_examples=60)
    @given(instances(2, 5, with_rules=with_rules))
    def check(instance):
        plan = frp.solve(instance, "brute-force").plan
        proof = proofs.write(instance, plan)
        for other, claimed in (changed(instance, plan and plan.assignment.tolist(), rng) for _ in range(8)):
            if not proofs.is_true(other, claimed):
                false_claims.append(claimed)
                assert all(proofs.refusal(other, claimed, p) for p in [proof, *(mutated(proof, rng) for _ in range(8))])

    check()
    assert len(false_claims) > 50


def test_a_proof_whose_tree_has_a_step_too_few_or_too_many_is_rejected(proofs):
    instance = frp.generate("tight", 12, budget_ratio=0.6, seed=2)
    plan = frp.solve(instance).plan
    lines = proofs.write(instance, plan).splitlines(keepends=True)
    assert sum(line.startswith(b"split") for line in lines) >= 3
    for k, line in enumerate(lines):
        assert proofs.refusal(instance, plan, b"".join(lines[: k + 1] + lines[k:]))
        if not line.startswith((b"bar", b"open", b"close", b"prices")):  # a removal may have been of no use
            assert proofs.refusal(instance, plan, b"".join(lines[:k] + lines[k + 1 :]))


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(-5, 30)), max_size=7), st.integers(-3, 6), st.integers(0, 25))
@settings(max_examples=400)
def test_a_knapsack_is_solved_exactly(items, worth, room):
    sets = (list(compress(items, taken)) for taken in product((0, 1), repeat=len(items)))
    best = max(worth * min(room, sum(gain for gain, _ in s)) - sum(price for _, price in s) for s in sets)
    assert [checker.can_exceed(items, worth, room, limit) for limit in (best - 1, best)] == [True, False]


@pytest.mark.verify
def test_no_rule_ever_discards_a_rival():
    """Random splits and prices on a claim that is false. Each rival must stay in a node, whatever step is accepted."""
    rng, removals = np.random.default_rng(0), 0
    for _ in range(400):
        columns = dict(zip(checker.COLUMNS, rng.integers(0, 9, (4, 4)), strict=True))
        instance = frp.Instance(**columns, transfer=rng.choice([0, 0.5, 1], (4, 4)), budget=0)
        problem = checker.Problem(checker.parse_json(to_json(instance).encode(), ""))
        plans = [plan for plan in product(range(4), repeat=4) if all(plan[j] == j for j in plan)]
        rival = plans[rng.integers(len(plans))]
        made = frp.evaluate(instance, rival).production
        claim = checker.tightened(problem, checker.Claim("", *problem.score(rival)), *map(int, rng.integers(1, 40, 2)))
        groups = [[0, 2], [1, 3]]
        node = checker.Node(problem.options.copy(), [range(5)] * 3, [range(c + 1) for c in problem.capacity])
        for _ in range(4):
            i, j, g, k = rng.integers((4, 4, 3, 5))
            opened = sum(rival[m] == m for m in [range(4), *groups][g])
            splits = [("move", i, j, rival[i] == j), ("count", g, k, opened >= k), ("makes", j, k, made[j] >= k)]
            *words, is_yes = splits[rng.integers(3)]
            node = checker.split(problem, node, *(str(word).encode() for word in words))[not is_yes]
            bound = tightest_bound(problem, claim, groups, node, [*rng.integers(0, 4, 2), *rng.integers(-3, 12, 4)])
            assert bound.surplus() >= 0
            for step, *facilities in [*product([b"open", b"close"], range(4)), *product([b"bar"], range(4), range(4))]:
                with suppress(checker.Rejected):
                    checker._remove(bound, node, step, *facilities)
                    removals += 1
            assert all(node.options[i] >> j & 1 for i, j in enumerate(rival))
    assert removals > 200


def tightest_bound(problem, claim, groups, node, multipliers):
    """With the least values that the checker accepts, found by bisection."""

    def bound(values):
        return checker.Bound(problem, claim, groups, node, [b"%d" % number for number in (*multipliers, *values)])

    values = [2048] * problem.n
    for j, step in product(range(problem.n), (2**k for k in range(11, -1, -1))):
        with suppress(checker.Rejected):
            bound(lower := [value - step * (i == j) for i, value in enumerate(values)])
            values = lower
    return bound(values)


HEAD = b"frp-proof 1\ngroups 1 1 1\nsteps 0 0\nclaim output\n"
BAD_PROOFS = {
    "no proof, or it is cut off": b"",
    "formats 1 and 2": b"frp-proof 3\nend\n",
    "nested more than 5,000": HEAD + b"split move 0 1\n" * 10**5 + b"end\n",
    "longer than 1,000,000": HEAD + b"prices " + b"9" * 10**6 + b" 0 0 0 0 0 0 0\nend\n",
    "up to 400 digits": HEAD + b"prices 1e999999999 0 0 0 0 0 0 0\nend\n",
    "a weight is negative": HEAD + b"prices -1 0 0 0 0 0 0 0\ndone\nend\n",
    "line 5 .* facility 0 can have more than its value": HEAD + b"prices 1 0 0 0 0 0 0 0\ndone\nend\n",
    "line 6 .* were not used": HEAD + b"prices 0 0 0 0 0 0 0 0\n" * 10**5 + b"end\n",
    "line 5 .* may hold a better plan": HEAD + b"done\nend\n",
    "has nodes left": HEAD + b"end\n",
    r"\\x1b": HEAD + b"\x1b[2J\nend\n",
}


@pytest.mark.parametrize("cause", BAD_PROOFS)
def test_a_bad_proof_is_refused_with_its_cause(plants_file, cause):
    with pytest.raises(checker.Rejected, match=cause):
        checker.check(plants_file.read_bytes(), b'{"assignment": [2, 2, 2]}', io.BytesIO(BAD_PROOFS[cause]))


def test_a_huge_proof_is_not_read(plants_file, tmp_path):
    with (tmp_path / "proof").open("w+b") as file, pytest.raises(checker.Rejected, match="larger than"):  # noqa: PT012
        file.truncate(checker.LARGEST_PROOF + 1)
        checker.check(plants_file.read_bytes(), b'{"assignment": [2, 2, 2]}', file)


def test_a_proof_that_is_cut_off_anywhere_is_refused(proofs, plants, sample):
    assert all(proofs.refusal(plants, [2, 2, 2], sample[:size]) for size in range(len(sample) - 1))
    assert proofs.refusal(plants, [2, 2, 2], sample.replace(b"\n", b"\r\n")) is None


def test_random_damage_to_any_file_is_refused_or_harmless(plants_file, sample):
    rng, refused = np.random.default_rng(0), 0
    scraps = [b"", b"-", b"[", b"null", b"NaN", b"true", b'"', b"\xff", b"e99", b" ", b"\n", b"9" * 5000, b"[" * 10**5]
    for _ in range(3000):
        files, k = [plants_file.read_bytes(), b'{"assignment": [2, 2, 2]}', sample], rng.integers(3)
        start = rng.integers(len(files[k]))
        files[k] = files[k][:start] + scraps[rng.integers(len(scraps))] + files[k][start + rng.integers(6) :]
        try:
            statement = checker.check(files[0], files[1], io.BytesIO(files[2]))
        except checker.Rejected:
            refused += 1
        else:
            assert k == 0 or statement.startswith("the plan keeps 296 for 3,864.")
    assert refused > 2000


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format": 1', '"format": 3', "format 1 or 2"),
        ('"format": 1', '"format": 1, "format": 1', "a field twice"),
        ('"format": 1', '"format": 1, "budget": 4544', "either a budget or"),
        ('"output": 100', '"output": 100, "must_close": true', "facility 0 is malformed"),
        ('"output": 100', '"output": "100"', "output of facility 0 is not a number"),
        ('"output": 100', '"output": -100', "is negative"),
        ('"output": 100', '"output": 100, "must": "open"', "0 may not choose 2"),
        ("0.95", "null", "1 may not choose 2"),
        ("0.95", "1.5", "above 1"),
    ],
)
def test_an_instance_is_never_read_in_another_way_than_it_is_meant(proofs, plants, sample, old, new, cause):
    assert cause in proofs.refusal(to_json(plants).replace(old, new), [2, 2, 2], sample)


def test_the_tolerance_is_exact(proofs, plants, sample):
    """3,864 × (1 − 1e-9) is the least budget that pays for the plan."""
    text = to_json(plants.with_budget(4544))
    assert proofs.refusal(text.replace("4544", "3863.999996136"), [2, 2, 2], sample) is None
    assert "over the budget" in proofs.refusal(text.replace("4544", "3863.999996135" + "9" * 30), [2, 2, 2], sample)
