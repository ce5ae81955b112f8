"""No edit leaves an old result standing, and an interrupted campaign loses nothing."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import frp
from frp.bench.campaign import configuration, reuse, settings, store

CACHED = "import numba\n@numba.njit(cache=True)\n"
EDITS = {  # the solver, its own files, and the file that has the edit
    "a program behind a script": (
        "cmd:sh run.sh",
        {"run.sh": f"exec {sys.executable} deep.py"},
        ("deep.py", "print([SITE] * 3)"),
    ),
    "a module that is run": (f"cmd:{sys.executable} -m deep", {}, ("deep.py", "print([SITE] * 3)")),
    "a data file": ("own.py:go", {"own.py": "def go(i, run): return [int(open('site').read())] * 3"}, ("site", "SITE")),
    "a helper in another folder": (
        "own.py:go",
        {"own.py": "import sys\ndef go(i, run):\n sys.path.append('lib')\n return [__import__('deep').K] * 3"},
        ("lib/deep.py", "K = SITE"),
    ),
    "a package with relative imports": (
        "own/search.py:go",
        {"own/__init__.py": "", "own/search.py": "def go(i, run):\n from . import deep\n return [deep.K] * 3"},
        ("own/deep.py", "K = SITE"),
    ),
    "a function that Numba's cache has inlined": (
        "own.py:go",
        {"own.py": f"from deep import k\n{CACHED}def site(): return k()\ndef go(i, run): return [site()] * 3"},
        ("deep.py", f"{CACHED}def k(): return SITE"),
    ),
}


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)


@pytest.mark.parametrize("kind", EDITS)
def test_the_same_command_runs_the_code_as_it_is_now(conduct, kind):
    solver, files, (edited, text) = EDITS[kind]
    write(files)
    for site in "12":
        write({edited: text.replace("SITE", site) + " " * int(site)})
        assert conduct(solver, max_evals=9)[1][0].plan.assignment == " ".join(site * 3)


def test_stored_runs_serve_as_the_user_asks_and_the_report_says_so(cli):
    def gap(*options):
        done = cli("gap", "plants.json", "--solver=mine.py:search", "--solver=sequential", "--seeds=2", *options)
        return done.stdout + done.stderr

    assert "Reused" not in gap()
    again = gap()
    assert all(words in again for words in ("Reused: 2 of 4 runs, stored on 20", "--reuse saves that time"))
    assert "Reused: 4 of 4 runs" in gap("--reuse")
    assert "Reused: 4 of 4 runs" in Path("gap-report/README.md").read_text("utf-8")
    assert "Reused" not in gap("--rerun")
    assert "not both" in cli("gap", "--reuse", "--rerun", status=2).stderr


def test_only_the_same_campaign_carries_on_and_only_until_it_is_finished():
    def since(policy="ours", seeds=2, *, finishes=False):
        campaign = settings.campaign(settings.gather(["plants.json"], ["mine.py:search"], {"seeds": seeds}), {}, "")
        with store.opened(Path()) as stored:
            (solver,) = reuse.begun(campaign, stored, policy).outline.solvers
            if finishes:
                stored.finish_command()
        return solver.since

    assert [since(), since(), since(seeds=3), since(finishes=True), since()] == [1, 1, 3, 1, 5]
    assert [since("none"), since(), since("all")] == [6, 6, 0]
    write({"helper.py": "SITE = 1"})
    assert since() == 9


def test_a_comment_in_our_own_code_changes_no_key_and_a_statement_does(tmp_path, monkeypatch):
    for package in ("frp", "milp"):
        shutil.copytree(Path(frp.__file__).parents[1] / package, tmp_path / package)
    monkeypatch.setattr(configuration.sources, "__file__", str(tmp_path / "frp/running/lookup/sources.py"))
    file, digests = tmp_path / "frp/solvers/sequential.py", []
    for more in ("", '# a comment\n"""A docstring."""\n', "STEP = 2\n"):
        file.write_text(file.read_text("utf-8") + more, "utf-8")
        digests.append(configuration.own_code.__wrapped__())
    assert digests[0] == digests[1] != digests[2]


EDITS_ITSELF = """
from pathlib import Path

def go(instance, run):
    Path({file!r}).write_text("def go(instance, run): return [1] * 3")
    return [int(Path(__file__).with_name("site").read_text()), int(Path("site").read_text()), 2]
"""


def test_after_an_edit_the_remaining_runs_are_of_the_code_at_the_start_with_its_data(cli, tmp_path):
    write({"own.py": EDITS_ITSELF.format(file=str(tmp_path / "own.py")), "site": "2"})
    done = cli("gap", "plants.json", "--solver=own.py:go", "--seeds=3")
    assert Path("gap-report/runs.csv").read_text().count(",2 2 2,") == 3
    assert "was edited meanwhile" in done.stderr


MOVES = """
FLIP, TABLE = 0, {"site": 0}

class Config:
    SITE = 0

def choose(): return 0
def other(): return 1
"""
SCRIPT = """
import multiprocessing
import frp, moves
from pathlib import Path

def twice(k): return 2 * k

def in_workers(instance, run):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.map(twice, [1, 1, 1])

def late(instance, run):
    import moves
    return [moves.FLIP + moves.TABLE["site"] + moves.Config.SITE + moves.choose()] * 3

def site(solver):
    return frp.gap(frp.read("plants.json"), solver, seeds=1, max_evals=9).runs[0]["assignment"]

moves.FLIP = moves.TABLE["site"] = 1
print(site(late), site("own.py:go"), site(in_workers), sep=",", end=",")
moves.FLIP, moves.TABLE["site"], moves.Config.SITE, moves.choose = 0, 0, 1, moves.other
print(site(late), end=",")
Path("moves.py").write_text(Path("moves.py").read_text().replace("FLIP, TABLE = 0", "FLIP, TABLE =  1"))
print(site(late))
"""


@pytest.mark.skipif(os.name != "posix", reason="forks")
def test_a_setting_in_memory_holds_until_its_file_is_edited_and_a_function_may_use_a_pool():
    write({"moves.py": MOVES, "own.py": "import moves\ndef go(i, run): return [moves.FLIP] * 3", "script.py": SCRIPT})
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, check=True)
    assert done.stdout == "2 2 2,1 1 1,2 2 2,2 2 2,1 1 1\n"
    assert "moves.FLIP is 1 in memory" in done.stderr


SPAWNS = """
import dataclasses, multiprocessing, frp

@dataclasses.dataclass
class Move:
    site: int

def further(move): return Move(move.site + 1)

def search(instance, run):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return [move.site for move in pool.map_async(further, [Move(1)] * 3).get(50)]

if __name__ == "__main__":
    print(frp.gap(frp.read("plants.json"), search, seeds=1, max_evals=9).runs[0]["assignment"])
"""


def test_a_scripts_function_may_spawn_workers_and_get_objects_of_its_own_classes_back():
    write({"script.py": SPAWNS})
    assert subprocess.check_output([sys.executable, "script.py"], text=True) == "2 2 2\n"
