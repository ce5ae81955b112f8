"""The whole report, and the files that it is written to."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from frp.bench.outcome import Outcome
from frp.files.disk import check_writable, write_bytes, write_text, writing
from frp.problem.errors import InputError
from frp.report.document import Block, Command, Picture, Section, as_html, as_latex, as_markdown
from frp.report.gap import certificates, effort
from frp.report.gap.runs_csv import runs_csv

if TYPE_CHECKING:
    from frp.report.gap.findings import Findings

TITLE = "Gap report"
BEGINNINGS = {
    "README.md": f"# {TITLE}",
    "report.html": '<!DOCTYPE html>\n<html lang="en" class="frp-report">',
    "runs.csv": "instance,budget_ratio,solver,seed,",
    "tables.tex": f"% {TITLE}",
}
MOST_DRAWN = 14
LEGEND = (
    "A hit equals the optimum in OFV (the output kept) and in cost. OFV gap = (OFV* − OFV) / OFV*; a run with no plan "
    "counts as 100%. Cost gap = (Cost − Cost*) / Cost*, over the runs that tie on OFV. The times to a hit and to a "
    "proof are medians over all runs, misses included, so there is none where half of the runs or more missed."
)
FILES = "{} has every run, tables.tex has these tables for LaTeX, and figures/ has each figure as PNG and PDF."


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


def write(findings: "Findings", folder: Path, runs_file: str = "runs.csv") -> None:
    from frp.report.gap import by_case, evidence

    results, runs = findings.results, findings.runs
    outline, outcomes = results.outline, results.outcomes
    write_text(folder / runs_file, runs_csv(outcomes))
    blocks: list[Block] = [
        Section(f"{TITLE}: {outline.name}" if outline.name else TITLE, 1),
        *findings.tables(),
        " ".join(findings.facts),
        *findings.verdicts(),
        LEGEND,
        *[Section("Failures")] * bool(findings.failures),
        *findings.failures,
        *_figures(runs, folder),
        Section("Are the differences real?"),
        evidence.UNIT,
        evidence.intervals(findings.ranked, runs),
        *evidence.details(list(runs), findings.tests),
        Section("Time and evaluations"),
        effort.LEGEND,
        effort.table(findings.ranked, runs),
        *by_case.blocks(outline.solvers, outcomes),
        *(certificates.blocks(findings.optima) if outline.certify else []),
        Section("How it was made"),
        Command(outline.command),
        *dict.fromkeys(f"Run on {hardware}, with {versions}." for hardware, versions in results.machines),
        FILES.format(runs_file),
    ]
    write_text(folder / "README.md", as_markdown(blocks))
    write_text(folder / "report.html", as_html(blocks))
    write_text(folder / "tables.tex", f"% {TITLE}. Needs \\usepackage{{booktabs,longtable}}.\n{as_latex(blocks)}")


def _figures(runs: Mapping[str, Sequence[Outcome]], folder: Path) -> Iterator[Block]:
    from frp.report import drawing
    from frp.report.gap import figures

    kinds = {
        "hits-by-time": (figures.hits_by_time, "The share of runs that have reached the optimum, against time."),
        "gap-by-time": (figures.gap_by_time, "The mean OFV gap against time. Until its first plan, a run has 100%."),
        "gap-heat-map": (figures.gap_by_size_and_budget, "The mean OFV gap at the end, by size and budget ratio."),
    }
    shown: dict[str, Sequence[Outcome]] = {}
    for place, solver in enumerate(list(runs)[:MOST_DRAWN], 1):
        label = drawing.label(solver, fallback := f"solver {place} of the ranking")
        shown[fallback if label in shown else label] = runs[solver]
    yield Section("Figures" if len(runs) == len(shown) else f"Figures of the first {len(shown)} solvers")
    for name, (draw, description) in kinds.items():
        with drawing.styled(shown):
            figure = draw(shown)
            png = drawing.saved(figure, "png")
            figure.set_layout_engine("none")  # it is laid out already
            write_bytes(folder / "figures" / f"{name}.pdf", drawing.saved(figure, "pdf"))
        write_bytes(folder / "figures" / f"{name}.png", png)
        yield description
        yield Picture(f"figures/{name}.png", description, png)
