"""The manual's code and commands, run as a reader would run them."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import frp

ROOT = Path(__file__).parents[1]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def run_commands(cli, text, tmp_path):
    for line in text.splitlines():
        command, _, file = line.partition(" > ")
        done = cli(*shlex.split(command, comments=True)[1:], status=int(line.endswith("# fails")))
        if file:
            (tmp_path / file).write_text(done.stdout)
    return done.stdout


@pytest.mark.slow
def test_the_tutorial_leads_from_a_fault_to_a_verdict_and_a_comparison(cli, tmp_path):
    printed = []
    for kind, text in blocks("docs/tutorial.md"):
        if kind == "python":
            (tmp_path / "my_search.py").write_text(text)
        elif kind == "sh":
            printed.append(run_commands(cli, text, tmp_path))
    faulty, sound, gated, worse = printed
    assert "FAILED well-formed" in faulty
    assert all(words in sound for words in ("passes every check", "\nga-ts ", "\nga-sa "))
    assert "Verdict: passed." in gated
    assert "Gate FAILED" in worse


def test_the_commands_of_the_usage_page_run(cli, tmp_path):
    (commands,) = (text for kind, text in blocks("docs/usage.md") if kind == "sh")
    assert "Optima: 1 of 1 proven" in run_commands(cli, commands, tmp_path)


def test_the_planners_page_leads_from_its_table_to_a_decision(cli, tmp_path):
    (_, commands), (_, saving), (_, reason) = blocks("docs/planning.md")
    shutil.copy(ROOT / "examples" / "twenty-plants.csv", tmp_path)
    run_commands(cli, commands, tmp_path)
    options = ("twenty-plants.csv", "--split", "--budget-ratio=0.92")
    assert saving in cli("solve", *options, "--runners-up=1").stdout
    assert reason in cli("why", *options, "Lyon").stdout
    assert "(98.0%)" in (tmp_path / "plan.html").read_text()


def test_the_page_on_spreadsheets_leads_from_a_question_to_a_plan(cli, tmp_path):
    page = dict(blocks("docs/spreadsheets.md"))
    shutil.copy(ROOT / "examples" / "accounts.csv", tmp_path)
    assert page["text"] in cli("read", "accounts.csv").stdout
    assert "Proven optimal" in run_commands(cli, page["sh"], tmp_path)
    assert page["csv"] == (ROOT / "examples" / "plants.csv").read_text()


def test_the_page_on_proofs_proves_its_example(cli, samples, tmp_path):
    optimum, bound, share = (text for kind, text in blocks("docs/proofs.md") if kind == "sh")
    page = dict(blocks("docs/proofs.md")) | {"sh": optimum}
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    assert "a gap of at most 0." in run_commands(cli, bound, tmp_path)
    assert "No plan keeps 90% of today's output for less." in run_commands(cli, share, tmp_path)
    assert page["text"] in run_commands(cli, page["sh"], tmp_path)
    rest = (samples / "proof-format-1.txt").read_text().partition("claim cost")[1:]
    (tmp_path / "plan.proof").write_text(page["proof"] + "".join(rest))
    assert page["text"] in run_commands(cli, page["sh"].splitlines()[1], tmp_path)


@pytest.mark.slow
def test_the_campaign_of_its_page_runs(cli, tmp_path):
    page = dict(blocks("docs/campaigns.md"))
    (tmp_path / "campaign.toml").write_text(page["toml"])
    assert "11 cases (n = 12 to 20), 3 seeds" in run_commands(cli, page["sh"], tmp_path)


def test_the_readmes_commands_run(cli, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (commands,) = (text for _, text in blocks("README.md") if text.startswith("frp "))
    *planners, verify = commands.splitlines()
    assert "Ghent closes." in run_commands(cli, "\n".join(planners), tmp_path)
    assert ("sh", verify.partition("#")[0].strip() + "\n") in blocks("docs/tutorial.md")  # which has a test of its own


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name)
def test_each_link_leads_somewhere(page):
    for file, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\((?!http)(\S+?)\)", page.read_text("utf-8"))
    ):
        target = page.parent / file if file else page
        assert target.exists()
        titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


@pytest.mark.parametrize("page", ["docs/python.md", "docs/tuning.md", "docs/variants.md"])
def test_the_python_of_a_page_runs(page, tmp_path):
    code = "\n".join(text for kind, text in blocks(page) if kind == "python")
    (tmp_path / "test_page.py").write_text(code + "\ndef test_it_was_imported(): ...\n")
    done = subprocess.run([sys.executable, "-m", "pytest"], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


@pytest.mark.slow
def test_the_notebook_runs_and_leaves_nothing_behind(tmp_path):
    book = nbformat.read(ROOT / "examples/study.ipynb", as_version=4)
    NotebookClient(book, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in book.cells for output in cell.get("outputs", [])]
    tables = [data["text/html"] for data in shown if "text/html" in data]
    assert ["Tuning helped" in tables[0], "is better than each of the 2 others" in tables[1]] == [True, True]
    assert sum("image/png" in data for data in shown) == 4
    assert list(tmp_path.iterdir()) == []


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"^python3 .* -s verify$", (ROOT / "README.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert command in (ROOT / ".ci" / "run").read_text()


def test_the_plans_of_the_worked_example_have_the_figures_that_it_gives(plants):
    rows = re.findall(
        r"^\| `(\[.*\])` \|.*?\| (\d+) \| ([\d,]+) \|", (ROOT / "docs/problem.md").read_text("utf-8"), re.M
    )
    plans = [frp.evaluate(plants, json.loads(assignment)) for assignment, *_ in rows]
    assert len(rows) == 4
    assert [(f"{plan.ofv:.0f}", f"{plan.cost:,.0f}") for plan in plans] == [row[1:] for row in rows]
