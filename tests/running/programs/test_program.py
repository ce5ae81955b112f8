import json
import os
import shlex
import sys

import psutil
import pytest

import frp
from frp.running.programs import program


@pytest.fixture
def script(tmp_path):
    def write(code):
        (tmp_path / "my solver.py").write_text(code)
        return "cmd:" + shlex.join([sys.executable, str(tmp_path / "my solver.py")])

    return write


def test_a_program_gets_the_instance_the_seed_the_limits_and_its_parameters(script, plants, tmp_path):
    solver = script("import sys; open(sys.argv[1], 'w').write(sys.stdin.read() + repr(sys.argv[2:]))")
    frp.solve(plants, f"{solver} {tmp_path}/seen $HOME ; 1,2,depth=3", seed=7, max_evals=9)
    line, arguments = (tmp_path / "seen").read_text().splitlines()
    request = json.loads(line)
    assert request.pop("instance")["budget"] == 4544
    assert request == {"format": 1, "seed": 7, "time_limit": None, "max_evals": 9, "parameters": {"depth": 3}}
    assert arguments == "['$HOME', ';', '1,2']"


@pytest.mark.parametrize(
    ("printed", "ofv"),
    [
        ("2 2 2", 296),
        ("searching...\n2, 2, 2\n", 296),
        ("[\n2,\n2,\n2\n]", 296),
        ('{"assignment": [2, 2, 2], "status": "optimal", "ofv": 999}', 296),
        ("null", None),
        ("", None),
    ],
)
def test_a_program_may_answer_in_several_ways(script, plants, printed, ofv):
    result = frp.solve(plants, script(f"print({printed!r})"), time_limit=600)
    assert (result.status, result.plan and result.plan.ofv) == ("feasible" if ofv else "unknown", ofv)


@pytest.mark.parametrize(
    ("code", "message"),
    [("print('done')", "is not an assignment"), ("print('2 2 -1')", "negative"), ("exit(3)", "exited with status 3")],
)
def test_a_faulty_program_is_an_error(script, plants, code, message):
    with pytest.raises(frp.SolverError, match=message):
        frp.solve(plants, script(code), time_limit=600)


def test_a_program_that_overruns_is_ended(script, plants, monkeypatch):
    monkeypatch.setattr(program, "GRACE", 0.1)
    with pytest.raises(frp.SolverError, match="still running"):
        frp.solve(plants, script("import time; time.sleep(600)"), time_limit=0.1)
    assert not psutil.Process().children(recursive=True)


@pytest.mark.skipif(os.name != "posix", reason="needs file modes")
def test_a_mistyped_program_gets_the_choices(plants, tmp_path):
    (tmp_path / "solver").touch(0o755)
    (tmp_path / "text").touch(0o644)
    with pytest.raises(frp.InputError, match=r"Choices: \S*/solver\.$"):
        frp.solve(plants, f"cmd:{tmp_path}/solvr")
    with pytest.raises(frp.InputError, match="make it executable"):
        frp.solve(plants, f"cmd:{tmp_path}/text")


def test_an_installed_package_registers_a_name(cli, plants_file, tmp_path):
    (info := tmp_path / "site" / "mine-1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Name: mine\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[frp.solvers]\nall-to = mine:all_to\nlost = gone:search\n")
    (tmp_path / "site" / "mine.py").write_text("def all_to(instance, run, site=0):\n    return [site] * instance.n\n")
    env = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    assert "Output kept: 296" in cli("solve", plants_file, "--solver", "all-to,site=2", env=env).stdout
    assert "Did you mean all-to?" in cli("solve", plants_file, "--solver", "allto", env=env, status=2).stderr
    listing = cli("solvers", env=env).stdout
    assert "all-to (heuristic)" in listing
    assert "lost (broken)" in listing


@pytest.mark.parametrize("part", ["crossover", "mutate"])
@pytest.mark.parametrize("child", [None, [True]])
def test_a_part_of_the_ga_that_gives_no_individual_is_named(plants, part, child):
    parts = {"crossover": lambda first, second, rng: [child], "mutate": lambda is_open, rng: child}

    def search(instance, run):
        return frp.genetic_algorithm(instance, run, frp.tabu_search, **{part: parts[part]})

    with pytest.raises(frp.SolverError, match=f"{part} must give"):
        frp.solve(plants, search, max_evals=100)


STREAMING = """
import time
print("0 0 0", flush=True)
print("3 steps, 1 2", "[1, 1]", "[0, 1, 2]", sep="\\n")
print('{"assignment": [0, 1, 0], "evaluations": 5}')
print("[0, 0, 0]")
print('{"assignment": [2, 2, 2], "evaluations": 9}', flush=True)
"""


@pytest.mark.parametrize("ending", ["", "print('done')", "print('0 0', end='', flush=True); time.sleep(600)"])
def test_a_program_that_prints_each_better_plan_gets_a_trace_and_keeps_its_best(script, plants, ending):
    result = frp.solve(plants, script(STREAMING + ending), time_limit=1.5)
    assert [(step.evaluations, step.ofv) for step in result.trace] == [(0, 260), (5, 288), (9, 296)]
    assert (result.plan.ofv, result.evaluations) == (296, 9)
    assert not psutil.Process().children(recursive=True)


def test_a_campaign_credits_a_program_with_the_plans_that_came_within_its_limit(script, plants):
    (run,) = frp.gap(plants, script(STREAMING), seeds=1, max_evals=6).runs
    assert (run["ofv"], run["overran"]) == (288, 1)


def test_a_crash_after_a_plan_is_still_a_crash(script, plants):
    with pytest.raises(frp.SolverError, match="exited with status 3"):
        frp.solve(plants, script(STREAMING + "exit(3)"), time_limit=600)


def test_a_program_gets_the_start(script, plants):
    echo = script(
        "import json, sys; print(json.dumps({'evaluations': sum(json.load(sys.stdin)['start']), 'assignment': None}))"
    )
    assert frp.solve(plants, echo, start=frp.evaluate(plants, [2, 2, 2]), time_limit=600).evaluations == 6
