"""A row for each run: as dicts, and as `runs.csv`, format 3."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from frp.bench.campaign.store import Results
from frp.bench.outcome import Outcome
from frp.bench.sweeps import swept
from frp.files.sheets.delimited import as_plain_text


def runs_csv(results: Results) -> str:
    writer = csv.writer(text := io.StringIO())
    for k, row in enumerate(rows(results)):
        for line in (row, row.values())[bool(k) :]:
            writer.writerow([as_plain_text(cell) if isinstance(cell, str) else cell for cell in line])
    return text.getvalue()


def rows(results: Results) -> Iterator[dict[str, Any]]:
    """A swept parameter gets a column of its name, or "parameter_" in front where that could be mistaken."""
    values = swept(results.outline.solvers)
    taken = set(map(_letters, _row(results.outcomes[0])))
    columns = {key: "parameter_" * (_letters(key) in taken) + key for own in values.values() for key in own}
    for outcome in results.outcomes:
        yield _row(outcome) | {column: values[outcome.solver].get(key) for key, column in columns.items()}


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def _row(outcome: Outcome) -> dict[str, Any]:
    case, result, plan, optimum = outcome.case, outcome.result, outcome.plan, outcome.optimum
    return {
        "instance": case.name,
        "budget_ratio": case.budget_ratio,
        "solver": outcome.solver,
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
        "n": case.n,
        "budget": case.budget,
        "optimum_proven": int(optimum.proven),
        "optimum_ofv": optimum.ofv,
        "optimum_cost": optimum.cost,
        "optimum_source": optimum.source,
        "assignment": plan and plan.assignment,
        "failure": outcome.failure,
        "instance_key": case.instance_key,
        "time_limit": outcome.allowance.seconds,
        "max_evals": outcome.allowance.evaluations,
        "untimed_seconds": result and result.untimed and round(result.untimed, 6),
        "overran": int(outcome.has_overrun),
        "family": case.family,
    }
