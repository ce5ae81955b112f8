"""The whole report, and the files that it is written to."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

from frp.files.raw.disk import check_writable, write_bytes, write_text, writing
from frp.problem.errors import InputError
from frp.report.document import Block, Command, Picture, Section, as_html, as_markdown
from frp.report.gap.findings import certificates, effort
from frp.report.gap.runs_csv import runs_csv
from frp.report.latex import as_latex

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from frp.report.gap.findings.overview import Findings

TITLE, RUNS = "Gap report", "runs.csv"
BEGINNINGS = {
    "README.md": f"# {TITLE}",
    "report.html": '<!DOCTYPE html>\n<html lang="en" class="frp-report">',
    RUNS: "instance,budget_ratio,solver,seed,",
    "tables.tex": f"% {TITLE}",
}
LEGEND = (
    "A hit equals the optimum in OFV (the output kept) and in cost. OFV gap = (OFV* − OFV) / OFV*; a run with no plan "
    "counts as 100%. Cost gap = (Cost − Cost*) / Cost*, over the runs that tie on OFV. The times to a hit and to a "
    "proof are medians over all runs, misses included, so there is none where half of the runs or more missed."
)
FILES = (
    "{} has every run. The command also writes this page as report.html, its tables as tables.tex, "
    "and each figure as a PDF."
)


def prepare(folder: Path) -> None:
    """Fail before the runs if the report can't be written, or would replace a file that is not an earlier report."""
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    for path in [*(folder / name for name in BEGINNINGS), *folder.glob("figures/*.pdf")]:
        check_writable(path)
    for name, beginning in BEGINNINGS.items():
        with writing(path := folder / name):
            if path.exists() and not path.read_bytes()[:100].replace(b"\r", b"").startswith(beginning.encode()):
                raise InputError("this is not part of a gap report, so it is left alone. Choose another --out folder.")
    with writing(folder / "figures"):
        (folder / "figures").mkdir(exist_ok=True)


def write(findings: "Findings", folder: Path, runs_file: str = RUNS, preface: Sequence[Block] = ()) -> None:
    """The figures of an earlier report that this one lacks are removed."""
    from frp.report.gap import by_case
    from frp.report.gap.findings import evidence

    results, runs = findings.results, findings.runs
    outline, records = results.outline, results.records
    write_text(folder / runs_file, runs_csv(results))
    earlier = _pictures_in(folder / "README.md")
    blocks: list[Block] = [
        Section(f"{TITLE}: {outline.name}" if outline.name else TITLE, 1),
        *preface,
        *findings.opening(),
        LEGEND,
        *[Section("Failures")] * bool(findings.failures),
        *findings.failures,
        *_figures(findings, folder),
        Section("Are the differences real?"),
        evidence.UNIT,
        evidence.intervals(findings.ranked, runs),
        *findings.evidence.details(),
        Section("Time and evaluations"),
        effort.LEGEND,
        effort.table(findings.ranked, runs, findings.mean_integrals),
        *by_case.blocks(outline.solvers, records),
        *(certificates.blocks(findings.optima) if outline.certify else []),
        Section("How it was made"),
        Command(outline.command),
        *(f"{solver.label} is {solver.text}." for solver in outline.solvers if solver.label != solver.text),
        *dict.fromkeys(f"Run on {hardware}, with {versions}." for hardware, versions in results.machines),
        FILES.format(runs_file),
    ]
    write_text(folder / "README.md", as_markdown(blocks))
    write_text(folder / "report.html", as_html(blocks))
    write_text(folder / "tables.tex", f"% {TITLE}. Needs \\usepackage{{booktabs,longtable}}.\n{as_latex(blocks)}")
    for name, kind in product(earlier - _pictures_in(folder / "README.md"), ("png", "pdf")):
        with writing(stale := folder / "figures" / f"{name}.{kind}"):
            stale.unlink(missing_ok=True)


def _figures(findings: "Findings", folder: Path) -> Iterator[Block]:
    from frp.report.gap.figures import telling
    from frp.report.gap.figures.view import View

    view = View(findings)
    for k, (name, description, figure) in enumerate(telling(findings)):
        if not k:
            yield Section("Figures" if view.runs == findings.runs else f"Figures of the first {len(view.runs)} solvers")
            yield from [f"In the figures, {'; '.join(view.key())}."] * bool(view.key())
        yield from pictured(name, description, figure, folder)


def pictured(name: str, description: str, figure: "Figure", folder: Path) -> list[Block]:
    """And it is saved as PNG and PDF."""
    from frp.report.drawing import saved

    write_bytes(folder / "figures" / f"{name}.png", png := saved(figure, "png"))
    figure.set_layout_engine("none")  # it is laid out already
    write_bytes(folder / "figures" / f"{name}.pdf", saved(figure, "pdf"))
    return [description, Picture(f"figures/{name}.png", description, png)]


def _pictures_in(readme: Path) -> set[str]:
    with suppress(OSError):
        return set(
            re.findall(r"^!\[.*\]\(figures/([\w-]+)\.png\)$", readme.read_text("utf-8", "replace"), re.MULTILINE)
        )
    return set()
