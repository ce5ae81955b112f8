"""What a campaign has left to do."""

from frp.bench.campaign.definition import Outline
from frp.bench.campaign.work import Work
from frp.report.text import counted, duration


def describe_work(outline: Outline, work: Work, jobs: int | None) -> str:
    sizes = (
        counted(len(x), noun)
        for x, noun in ((outline.cases, "case"), (outline.solvers, "solver"), (outline.seeds, "seed"))
    )
    stored = outline.run_count - len(work.runs)
    lines = [f"{counted(outline.run_count, 'run')} ({' x '.join(sizes)}): {stored:,} stored, {len(work.runs):,} to do."]
    if work.distrusted:
        lines.append(
            f"{counted(work.distrusted, 'run')} of an earlier command will be made again, as the solver may have "
            "changed. If it has not, --reuse saves that time."
        )
    if work.seconds:
        shared = f", or {duration(work.seconds / jobs)} with {jobs} jobs" if jobs and jobs > 1 else ""
        lines.append(f"Time: up to about {duration(work.seconds)} on one core{shared}.")
    if work.unknown:
        lines.append(f"No time limit or earlier run tells how long {counted(work.unknown, 'run')} will take.")
    if work.optima:
        optima, each = counted(len(work.optima), "optimum", "optima"), duration(outline.reference_time_limit)
        lines.append(f"First, {outline.reference} looks for {optima}, for at most {each} each.")
    if work.certificates:
        optima, each = counted(len(work.certificates), "optimum", "optima"), duration(outline.reference_time_limit)
        lines.append(f"A proof is written and checked for {optima}, for at most {each} each.")
    return "\n".join(lines)
