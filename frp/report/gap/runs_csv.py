"""A row for each run: as dicts, and as `runs.csv`, format 4."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from frp.bench.campaign.store import StoredCampaign
from frp.bench.campaign.sweeps import swept
from frp.bench.record import Record
from frp.files.sheets.delimited import as_plain_text


def runs_csv(results: StoredCampaign) -> str:
    writer = csv.writer(text := io.StringIO())
    for k, row in enumerate(rows(results)):
        for line in (row, row.values())[bool(k) :]:
            writer.writerow([as_plain_text(cell) if isinstance(cell, str) else cell for cell in line])
    return text.getvalue()


def rows(results: StoredCampaign) -> Iterator[dict[str, Any]]:
    """A swept parameter gets a column of its name, or "parameter_" in front where that could be mistaken."""
    values = swept(results.outline.solvers)
    taken = set(map(_letters, _row(results.records[0])))
    columns = {key: "parameter_" * (_letters(key) in taken) + key for own in values.values() for key in own}
    for run in results.records:
        yield _row(run) | {column: values[run.solver].get(key) for key, column in columns.items()}


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def _row(run: Record) -> dict[str, Any]:
    case, plan, optimum = run.case, run.plan, run.optimum
    return {
        "instance": case.name,
        "budget_ratio": case.budget_ratio,
        "solver": run.solver,
        "seed": run.seed,
        "status": "failed" if run.failure else run.status,
        "ofv": plan and plan.ofv,
        "cost": plan and plan.cost,
        "ofv_gap": run.gap.ofv,
        "cost_gap": run.gap.cost,
        "hit": int(run.gap.hit),
        "seconds": None if run.failure else round(run.seconds, 6),
        "seconds_to_best": run.seconds_to_best and round(run.seconds_to_best, 6),
        "evaluations": run.evaluations if run.is_counted and not run.failure else None,
        "n": case.n,
        "budget": case.budget,
        "optimum_proven": int(optimum.proven),
        "optimum_ofv": optimum.ofv,
        "optimum_cost": optimum.cost,
        "optimum_source": optimum.source,
        "assignment": plan and plan.assignment,
        "failure": run.failure,
        "instance_key": case.instance_key,
        "time_limit": run.allowance.seconds,
        "max_evals": run.allowance.evaluations,
        "untimed_seconds": run.untimed and round(run.untimed, 6),
        "overran": int(run.has_overrun),
        "family": case.family,
        "cpu_seconds": run.cpu_seconds and round(run.cpu_seconds, 6),
    }
