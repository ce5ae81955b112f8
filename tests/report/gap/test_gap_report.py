import csv
import shutil
import subprocess

import pytest

from frp.bench.campaign.configuration import Configuration
from frp.bench.campaign.definition import Limits, Outline
from frp.bench.campaign.store import StoredCampaign
from frp.bench.cases import CaseId
from frp.bench.gaps import judged
from frp.bench.optimum import Optimum
from frp.bench.record import Record, Score
from frp.report.document import Marked, Table
from frp.report.gap import figures, folder
from frp.report.gap.findings.overview import Findings
from frp.report.latex import as_latex

NAMES = ["<b>A|B</b>", "=1+1", r"$\x_{1}$ & 50% 東京"]
OURS, THEIRS = "_<script>alert(1)</script>", "sweep,k=$1$"
BEST = Optimum("optimal", 100.0, 1000.0, "cbc")


def outcome(case, solver, seed, ofv, cost):
    trace = [[0.01, 1, 50.0, cost], [0.1, 2, ofv, cost]]
    return judged(
        Record(
            case,
            solver,
            seed,
            status="feasible",
            plan=Score(ofv, cost, "0"),
            seconds=1.0,
            seconds_to_best=0.1,
            evaluations=2,
            trace=trace,
        ),
        BEST,
    )


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    cases = [CaseId(name, name, 3 + k, 2000.0, 0.5) for k, name in enumerate(NAMES)]
    plans = {THEIRS: [(90, 900), (100, 1100)], "sweep,k=2": [(96, 900), (96, 900)], OURS: [(100, 1000), (100, 1200)]}
    outcomes = [outcome(c, s, seed, *pair) for c in cases for s in plans for seed, pair in enumerate(plans[s])]
    outline = Outline(
        name=NAMES[0],
        command="frp gap '<i>'",
        cases=dict.fromkeys(cases),
        solvers=[Configuration(s, s, s.split(",")[0], {"k": s[8:]}, False) for s in plans],
        seeds=range(2),
        limits=Limits(1.0),
        reference="cbc",
        reference_time_limit=60,
    )
    folder.prepare(place := tmp_path_factory.mktemp("report"))
    folder.write(Findings(StoredCampaign(outline, outcomes, [("A processor", "Python 3")])), place)
    return place


def test_the_answer_comes_first_and_the_winners_are_marked(report):
    lines = (report / "README.md").read_text(encoding="utf-8").splitlines()
    assert lines[2].startswith("There are too few instances to tell the solvers apart.")
    assert lines[6].endswith("| 6 | 50.0% | 100% | 0% | 0% | 10.00% | - |")
    rows = [line.split(" | ")[5:] for line in lines if line.startswith("| =1+1")]
    assert [" ".join(row) for row in rows] == [
        "Best **100.000** **1,100.00** 96.000 900.00 |",
        "95.000 1,000.00 96.000 900.00 **100.000** **1,100.00** |",
        "7.071 141.42 **0.000** **0.00** 0.000 141.42 |",
        "100.000 1,100.00 96.000 900.00 **100.000** **1,000.00** |",
    ]
    assert any("too few instances to tell which solver is better: 3, where a test needs at least 7" in x for x in lines)


def test_names_stay_text_in_markdown_latex_and_csv(report):
    assert r"| \<b>A\|B\</b> |" in (report / "README.md").read_text(encoding="utf-8")
    latex = (report / "tables.tex").read_text(encoding="utf-8")
    assert r"\textless{}b\textgreater{}A\textbar{}B" in latex
    assert r"\$\textbackslash{}x\_\{1\}\$ \& 50\% 東京" in latex
    rows = csv.DictReader((report / "runs.csv").read_text(encoding="utf-8").splitlines())
    assert {row["instance"] for row in rows} == {NAMES[0], "'=1+1", NAMES[2]}


def test_a_browser_shows_the_page_whole_with_names_as_text(report, tmp_path, browser):
    page = browser(shutil.copy(report / "report.html", tmp_path))
    assert page.inner_text("h1") == page.title() == f"Gap report: {NAMES[0]}"
    assert page.locator("td").first.inner_text() == OURS
    assert set(NAMES) <= set(page.locator("td").all_inner_texts())
    assert page.locator("b, i, script").count() == 0
    assert set(page.evaluate("[...document.images].map(image => image.naturalWidth > 500)")) == {True}
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_report_loses_the_figures_that_say_nothing_of_its_new_campaign(report, tmp_path):
    shutil.copytree(report, tmp_path, dirs_exist_ok=True)
    (tmp_path / "figures/mine.png").touch()
    case, solvers = CaseId("a", "a", 3, 2000.0, 0.5), [Configuration(s, s, s, {}, False) for s in "AB"]
    same = {
        "name": None,
        "command": "",
        "seeds": [0],
        "limits": Limits(1.0),
        "reference": "",
        "reference_time_limit": 1,
    }
    runs = [outcome(case, solver, 0, 100.0, 1000.0) for solver in "AB"]
    folder.write(
        findings := Findings(StoredCampaign(Outline(cases={case: None}, solvers=solvers, **same), runs, [])), tmp_path
    )
    assert [file.name for file in (tmp_path / "figures").iterdir()] == ["mine.png"]
    assert findings.answer.startswith("Every run reached the optimum")
    assert all(figures.named(findings, name).axes for name in figures.KINDS)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_tables_fit_16_cm_and_have_labels(tmp_path):
    long = ["cmd:./a/very/long/path/to/solver,population_size=6,mutation_rate=0.743,time_share=0.000312", "W" * 70]
    figures = [Marked("at most 1,234,567.89"), "100%"] * 4
    tables = [
        Table(["Solver", *["Worst OFV gap of them all"] * 8], [[name, *figures] for name in long], "Wide."),
        Table(["A", "B", "Finding", "p"], [[*long, f"{long[0]} is better", "<0.001"]], long[0], 3),
        Table(["Instance", "n", *["OFV", "Cost"] * 4], [[long[1], "2,000", *figures]], "Wide.", groups=long * 2),
    ]
    (tmp_path / "paper.tex").write_text(
        r"\documentclass[12pt]{article}\usepackage{booktabs,longtable}\setlength{\textwidth}{16cm}"
        rf"\begin{{document}}{as_latex(tables)}\ref{{tab:frp-wide-2}}\end{{document}}"
    )
    for _ in range(3):
        log = subprocess.check_output(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path, text=True)
    assert not any(words in log for words in ("Overfull", "undefined", "multiply"))
