"""The gap report: its tables, `README.md` and `runs.csv`."""

import csv
import io
import platform
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path
from typing import TypeVar

from frp.bench.study import Outcome, Study, Summary, summarise
from frp.problem.errors import InputError
from frp.problem.files import write_text, writing
from frp.report.text import amount, counted, markdown, one_line, percent, spreadsheet, table

Key = TypeVar("Key", bound=Hashable)

TITLE = "# Gap report"
BEGINNINGS = {"README.md": TITLE, "runs.csv": "instance,budget_ratio,solver,seed,"}
LEGEND = (
    "A hit equals the optimum in OFV and in cost. OFV gap = (OFV* - OFV) / OFV*; a run with no plan counts as 100%. "
    "Cost gap = (Cost - Cost*) / Cost*, over the runs that tie on OFV."
)


def prepare_folder(folder: Path) -> None:
    """Fail before the runs if the report can't be written, or would replace a file that is not an earlier report."""
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    for name, beginning in BEGINNINGS.items():
        with writing(path := folder / name):
            if path.exists() and not path.read_bytes().startswith(beginning.encode()):
                raise InputError("this is not part of a gap report, so it is left alone. Choose another --out folder.")


def write_report(study: Study, outcomes: Sequence[Outcome], folder: Path) -> None:
    from importlib.metadata import version

    write_text(folder / "runs.csv", _csv(outcomes))
    versions = ", ".join(f"{name} {version(name)}" for name in ("frp-verify", "numba", "pulp", "highspy"))
    parts = [
        TITLE,
        solver_table(outcomes, as_markdown=True),
        *map(markdown, [method(study, outcomes), *notes(outcomes), LEGEND]),
        *(["## Failed runs", *map(markdown, failures(outcomes))] if failures(outcomes) else []),
        "## Cases",
        case_table(outcomes, as_markdown=True),
        f"Made with {versions} and Python {platform.python_version()} on {platform.system()} {platform.machine()}.",
    ]
    write_text(folder / "README.md", "\n\n".join(parts) + "\n")


def solver_table(outcomes: Sequence[Outcome], *, as_markdown: bool = False) -> str:
    summaries = {solver: summarise(runs) for solver, runs in _grouped(outcomes, lambda run: run.solver).items()}
    headers = [
        "Solver",
        "Runs",
        "Hits",
        "OFV ties",
        "Mean OFV gap",
        "Worst OFV gap",
        "Mean cost gap",
        "Proofs",
        "Median s",
    ]
    rows = [
        [
            solver,
            f"{s.runs:,}",
            _at_least(s, percent(s.hit_rate, 1)),
            _at_least(s, percent(s.ofv_ties / s.runs, 1)),
            _at_most(s, s.mean_ofv_gap),
            _at_most(s, s.worst_ofv_gap),
            percent(s.mean_cost_gap),
            f"{s.proofs:,}",
            "-" if s.median_seconds is None else f"{s.median_seconds:.3f}",
        ]
        for solver, s in sorted(summaries.items(), key=lambda item: (-item[1].hit_rate, item[1].mean_ofv_gap))
    ]
    return table(headers, rows, as_markdown=as_markdown)


def case_table(outcomes: Sequence[Outcome], *, as_markdown: bool = False) -> str:
    rows = []
    for (case, solver), runs in _grouped(outcomes, lambda run: (run.case, run.solver)).items():
        optimum, s = runs[0].optimum, summarise(runs)
        best = "no plan" if optimum.ofv is None else ("" if optimum.proven else "at most ") + amount(optimum.ofv)
        ratio = case.instance.budget_ratio
        figures = [f"{s.hits}/{s.runs}", _at_most(s, s.mean_ofv_gap), percent(s.mean_cost_gap)]
        rows.append([case.instance.name, solver, amount(ratio, 3), best, amount(optimum.cost), *figures])
    headers = ["Instance", "Solver", "Budget ratio", "OFV*", "Cost*", "Hits", "OFV gap", "Cost gap"]
    return table(headers, rows, left=2, as_markdown=as_markdown)


def notes(outcomes: Sequence[Outcome]) -> list[str]:
    """What the figures rest on."""
    optima = list({outcome.case: outcome.optimum for outcome in outcomes}.values())
    sources = Counter(optimum.source for optimum in optima if optimum.proven)
    by = ", ".join(f"{count} by {source}" for source, count in sources.items())
    lines = [f"Optima: {sources.total()} of {len(optima)} proven{f' ({by})' if by else ''}."]
    if sources.total() < len(optima):
        lines.append("Where the optimum is unproven, gaps are to a bound on it, and no run counts as a hit.")
    if no_cost := sum(optimum.status == "optimal" and optimum.cost is None for optimum in optima):
        lines.append(f"On {counted(no_cost, 'case')} the optimal cost is not listed, so a hit is judged on OFV alone.")
    if no_plan := sum(optimum.status == "infeasible" for optimum in optima):
        lines.append(f"On {counted(no_plan, 'case')} no plan exists, so a run that gives none is a hit.")
    if failed := sum(outcome.failure is not None for outcome in outcomes):
        lines.append(f"{counted(failed, 'run')} FAILED. Each counts as a miss with no plan.")
    return lines


def method(study: Study, outcomes: Sequence[Outcome]) -> str:
    solvers = ", ".join(f"{s.label} ({limits(study.seconds_of(s), study.max_evals)})" for s in study.solvers)
    early = f" Stopped early, after {len(outcomes):,} of {counted(study.runs, 'run')}."
    return one_line(
        f"Runs: {counted(study.seeds, 'seed')} a case of {solvers}.{early if len(outcomes) < study.runs else ''}"
    )


def failures(outcomes: Sequence[Outcome]) -> list[str]:
    """Each kind of failure once, with the first run that had it."""
    lines = []
    for (solver, cause), (first, *rest) in _grouped(
        [o for o in outcomes if o.failure], lambda o: (o.solver, o.failure)
    ).items():
        instance, more = first.case.instance, f" (and {len(rest)} more)" if rest else ""
        place = f"{solver} on {instance.name}, budget ratio {amount(instance.budget_ratio, 3)}, seed {first.seed}{more}"
        lines.append(one_line(f"{place}: {' '.join(str(cause).split())}"))
    return lines


def _csv(outcomes: Sequence[Outcome]) -> str:
    rows = [_row(outcome) for outcome in outcomes]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _row(outcome: Outcome) -> dict[str, object]:
    instance, result, optimum = outcome.case.instance, outcome.result, outcome.optimum
    plan = result and result.plan
    return {
        "instance": spreadsheet(instance.name),
        "budget_ratio": instance.budget_ratio,
        "solver": spreadsheet(outcome.solver),
        "seed": outcome.seed,
        "status": result.status if result else "failed",
        "ofv": plan and plan.ofv,
        "cost": plan and plan.cost,
        "ofv_gap": outcome.gap.ofv,
        "cost_gap": outcome.gap.cost,
        "hit": int(outcome.gap.hit),
        "seconds": result and round(result.seconds, 6),
        "seconds_to_best": result and result.seconds_to_best and round(result.seconds_to_best, 6),
        "evaluations": result and result.evaluations,
        "n": instance.n,
        "budget": instance.budget,
        "optimum_proven": int(optimum.proven),
        "optimum_ofv": optimum.ofv,
        "optimum_cost": optimum.cost,
        "optimum_source": optimum.source,
        "assignment": plan and " ".join(map(str, plan.assignment)),
        "failure": spreadsheet(outcome.failure or ""),
    }


def _grouped(outcomes: Sequence[Outcome], key: Callable[[Outcome], Key]) -> dict[Key, list[Outcome]]:
    groups = defaultdict(list)
    for outcome in outcomes:
        groups[key(outcome)].append(outcome)
    return groups


def limits(seconds: float | None, evaluations: int | None) -> str:
    parts = [f"{seconds:g} s"] if seconds else []
    return " or ".join([*parts, *([counted(evaluations, "evaluation")] if evaluations else [])]) or "no limit"


def _at_most(summary: Summary, gap: float) -> str:
    return ("" if summary.all_proven or not gap else "at most ") + percent(gap)


def _at_least(summary: Summary, text: str) -> str:
    return ("" if summary.all_proven else "at least ") + text
