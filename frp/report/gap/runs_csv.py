"""`runs.csv`, format 2: a row for each run."""

import csv
import io
from collections.abc import Sequence

from frp.bench.outcome import Outcome
from frp.files.sheets.delimited import as_plain_text


def runs_csv(outcomes: Sequence[Outcome]) -> str:
    writer = csv.writer(text := io.StringIO())
    writer.writerow(_row(outcomes[0]))
    writer.writerows(_row(outcome).values() for outcome in outcomes)
    return text.getvalue()


def _row(outcome: Outcome) -> dict[str, object]:
    case, result, plan, optimum = outcome.case, outcome.result, outcome.plan, outcome.optimum
    return {
        "instance": as_plain_text(case.name),
        "budget_ratio": case.budget_ratio,
        "solver": as_plain_text(outcome.solver),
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
        "failure": as_plain_text(outcome.failure or ""),
        "instance_key": case.instance_key,
        "time_limit": outcome.allowance.seconds,
        "max_evals": outcome.allowance.evaluations,
        "untimed_seconds": result and result.untimed and round(result.untimed, 6),
        "overran": int(outcome.has_overrun),
    }
