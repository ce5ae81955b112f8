"""Windows' ways with a command line, shown on any system."""

import pytest

import frp
from frp.running.programs import shell


@pytest.fixture(autouse=True)
def _on_windows(monkeypatch):
    monkeypatch.setattr(shell, "WINDOWS", True)
    monkeypatch.setenv("PATHEXT", ".COM;.EXE;.BAT")


def test_words_lose_their_quotes_and_keep_their_backslashes():
    words = shell.split(r"""  "C:\Program Files\s.exe" C:\O'Neil\#1 --name="a b"  """)
    assert words == [r"C:\Program Files\s.exe", r"C:\O'Neil\#1", "--name=a b"]


@pytest.mark.parametrize(
    ("word", "printed"),
    [
        (r"C:\work\my.py:search", r"C:\work\my.py:search"),
        ("my solvers.py", '"my solvers.py"'),
        ("ga-ts,tabu_length=5", '"ga-ts,tabu_length=5"'),
        ("R&D", '"R&D"'),
        ("my folder\\", r'"my folder\\"'),
        ('cmd:"a b"', r'"cmd:\"a b\""'),
        ("", '""'),
    ],
)
def test_a_printed_command_has_double_quotes(word, printed):
    assert shell.join(["frp", word]) == f"frp {printed}"


@pytest.mark.parametrize("name", ["./solver", "./solver.exe"])
def test_a_program_is_found_without_its_ending(plants, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "solver.exe").write_text("#!/bin/sh\necho 2 2 2")
    (tmp_path / "solver.exe").chmod(0o755)
    assert frp.solve(plants, f"cmd:{name}", time_limit=600).plan.ofv == 296
