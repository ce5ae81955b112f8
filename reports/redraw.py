"""Write reports again from their committed runs, with no solving: `python reports/redraw.py paper exact`.

runs.csv has no traces, so such a report lacks the figures against time. `nox -s report` makes those too.
"""

import csv
import re
import sys
from pathlib import Path

from frp.bench.campaign.configuration import configuration
from frp.bench.campaign.definition import Limits, Outline
from frp.bench.campaign.store import StoredCampaign
from frp.bench.cases import CaseId
from frp.bench.gaps import judged
from frp.bench.optimum import Optimum
from frp.bench.record import Record, Score
from frp.contract.referee import Allowance
from frp.files.raw.structured import read_toml
from frp.report.gap import folder
from frp.report.gap.findings.overview import Findings
from frp.running.lookup.catalogue import grace_of


def record_of(row: dict[str, str]) -> Record:
    def number(column: str) -> float | None:
        return float(row[column]) if row.get(column) else None

    key = f"{row['instance_key']} {row['budget']}"
    case = CaseId(key, row["instance"], int(row["n"]), number("budget"), number("budget_ratio"), row["instance_key"])
    grace = grace_of(row["solver"].partition(",")[0])
    record = Record(
        case,
        row["solver"],
        int(row["seed"]),
        Allowance(number("time_limit"), int(row["max_evals"] or 0) or None, grace),
        status=row["status"],
        plan=Score(number("ofv"), number("cost"), row["assignment"]) if row["assignment"] else None,
        seconds=number("seconds"),
        seconds_to_best=number("seconds_to_best"),
        evaluations=int(row["evaluations"]),
        untimed=number("untimed_seconds"),
        cpu_seconds=number("cpu_seconds"),
    )
    status = "unknown" if row["optimum_proven"] == "0" else "optimal" if row["optimum_ofv"] else "infeasible"
    return judged(record, Optimum(status, number("optimum_ofv"), number("optimum_cost"), row["optimum_source"]))


def redraw(place: Path) -> None:
    """Its title, its command and its machine are read from the page that is there."""
    page, runs = ((place / name).read_text("utf-8") for name in ("README.md", "runs.csv"))
    records = list(map(record_of, csv.DictReader(runs.splitlines())))
    limits = Limits(records[0].allowance.seconds, None, records[0].allowance.evaluations)
    if (file := place / "campaign.toml").exists():
        limits = Limits(*map(read_toml(file).get, Limits._fields))
    outline = Outline(
        name=re.search(r"^# Gap report: (.*)", page)[1].replace("\\", ""),
        command=re.search(r"^    (frp.*)", page, re.MULTILINE)[1],
        cases=dict.fromkeys(run.case for run in records),
        solvers=[configuration(text, {}, place) for text in dict.fromkeys(run.solver for run in records)],
        seeds=sorted({run.seed for run in records}),
        limits=limits,
        reference="auto",
        reference_time_limit=60,
    )
    machines = re.findall(r"^Run on (.*), with (.*)\.$", page.replace("\\", ""), re.MULTILINE)
    folder.write(Findings(StoredCampaign(outline, records, machines)), place)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        redraw(Path(__file__).parent / name)
