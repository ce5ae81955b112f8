"""A verdict for people and for programs, and each failure as a file with the command that replays it."""

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from frp.bench.cases import case_id
from frp.bench.statistics.summary import grouped, ranking, summarise
from frp.files.instance_file import write
from frp.files.raw.disk import writing
from frp.problem.errors import InputError
from frp.report.gap.findings import answer, effort
from frp.report.text import counted, one_line
from frp.running.programs import shell
from frp.verify.checks import Failure
from frp.verify.examination import Verdict
from frp.verify.verification import BASELINES, Verification

MARKS = {"passed": "ok", "failed": "FAILED", "not reached": "-"}


def verification_record(found: Verification, folder: Path, file: Path | None) -> dict[str, Any]:
    """What `frp verify --json` prints."""
    comparison, solvers = found.comparison, dict.fromkeys(run.solver for run in found.records)
    return {
        "format": 1,
        "passed": found.passed,
        "solvers": [verdict_record(verdict, folder, file) for verdict in found.verdicts],
        "comparison": None
        if comparison is None
        else {
            "cases": len(comparison.cases),
            "seeds": comparison.seeds,
            "time_limit": comparison.time_limit,
            "max_evals": comparison.max_evals,
            "solvers": [
                answer.figures(name, summarise([o for o in found.records if o.solver == name])) for name in solvers
            ],
        },
    }


def verdict_record(verdict: Verdict, folder: Path, file: Path | None = None) -> dict[str, Any]:
    """Failing instances are saved in `folder`, unless they came from `file`."""
    checks = []
    for check, meaning in verdict.checks.items():
        entry: dict[str, Any] = {"name": check, "meaning": meaning, "status": verdict.status(check)}
        if failure := verdict.failures.get(check):
            entry |= {"message": failure.message, "traceback": failure.traceback or None, "n": failure.job.instance.n}
            try:
                saved: Path | None = file or _save(failure, verdict.solver, folder)
            except InputError as error:  # the verdict matters more than the file
                saved, entry["message"] = None, f"{failure.message} The instance was not saved: {error}"
            entry |= {
                "file": saved and str(saved),
                "replay": saved and verdict.source and _replay(failure, verdict.source, saved),
            }
        checks.append(entry)
    return {
        "solver": verdict.solver,
        "passed": verdict.passed and not verdict.gate_failures,
        "instances": verdict.instances,
        "checks": checks,
        "gate_failures": verdict.gate_failures,
        "remarks": verdict.remarks,
    }


def describe_verification(found: Verification, record: dict[str, Any]) -> str:
    parts = [describe_verdict(solver, brief=len(found.verdicts) > 2) for solver in record["solvers"]]
    if comparison := found.comparison:
        cases = answer.describe_cases([case_id(case.instance) for case in comparison.cases], comparison.seeds)
        ranked = ranking(found.records)
        overruns = effort.notes(ranked, grouped(found.records, lambda run: run.solver))
        parts += [
            f"Comparison: {cases}, {answer.describe_limits(comparison.time_limit, comparison.max_evals)} a run.",
            str(answer.ranking_table(ranked)),
            "\n".join(map(one_line, [*answer.notes(found.records), *overruns, *answer.failures(found.records)])),
        ]
    gates = [one_line(f"Gate FAILED for {v.solver}. {cause}") for v in found.verdicts for cause in v.gate_failures]
    verdict = f"Verdict: {'passed' if found.passed else 'FAILED'}."
    return "\n\n".join([*parts, "\n".join([*gates, *_lost_plans(found), verdict])])


def _lost_plans(found: Verification) -> Iterator[str]:
    """That breaks no rule, but is easily overlooked under a verdict of "passed"."""
    theirs = grouped((run for run in found.records if run.solver in BASELINES), lambda run: run.case)
    always = {case for case, runs in theirs.items() if all(run.plan for run in runs)}
    for verdict in (one for one in found.verdicts if found.passed and not one.abilities.is_ours):
        if lost := {run.case for run in found.records if run.solver == verdict.solver and not run.plan} & always:
            yield one_line(
                f"Warning: {verdict.solver} had no plan on {counted(len(lost), 'case')} where GA/TS and GA/SA always "
                "had one. To fail on that, use --max-gap, or frp gap --baseline."
            )


def describe_verdict(record: dict[str, Any], *, brief: bool = False) -> str:
    is_sound = all(check["status"] == "passed" for check in record["checks"])
    verdict = "passes every check" if is_sound else "FAILED"
    lines = [f"{record['solver']}: {verdict} ({counted(record['instances'], 'instance')})"]
    remarks = [f"  Remark: {remark}" for remark in record["remarks"]]
    if is_sound and brief:
        return "\n".join(map(one_line, [*lines, *remarks]))
    lines += [f"  {MARKS[check['status']]:<7}{check['name']:<17}{check['meaning']}" for check in record["checks"]]
    lines += remarks
    if any(check["status"] == "not reached" for check in record["checks"]):
        lines.append("  Checks marked - could not be finished.")
    for check in record["checks"]:
        if check["status"] == "failed":
            lines += ["", f"  {check['name']}: {check['message']}"]
            lines += textwrap.indent(check["traceback"] or "", "    ").splitlines()
            if check["file"]:
                lines.append(f"    Instance (n = {check['n']}): {check['file']}")
            if check["replay"]:
                lines.append(f"    Replay: {check['replay']}")
    return "\n".join(map(one_line, lines))


def _save(failure: Failure, solver: str, folder: Path) -> Path:
    name = re.sub(r"[^\w.=]+", "-", solver)[-80:].strip("-.") + f"-{failure.check}"
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    write(failure.job.instance.replace(name=name), path := folder / f"{name}.json")
    return path


def _replay(failure: Failure, source: str, file: Path) -> str:
    job = failure.job
    options = {"--replay": file, "--seed": job.seed, "--time-limit": job.time_limit, "--max-evals": job.max_evals}
    return shell.join(
        ["frp", "verify", source, *(str(x) for pair in options.items() if pair[1] is not None for x in pair)]
    )
