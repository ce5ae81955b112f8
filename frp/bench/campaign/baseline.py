"""The gate of `frp gap --baseline`: is some solver significantly worse than the baseline?

A gate that could never fail is refused before anything is run.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from frp.bench.campaign.definition import Campaign, Outline
from frp.bench.campaign.runs_file import records_of, rows_by_solver
from frp.bench.gaps import judged
from frp.bench.record import Record
from frp.bench.statistics.significance import Difference, compared, corrected, instances_needed, means_of
from frp.bench.statistics.summary import grouped
from frp.problem.errors import InputError, located


@dataclass(frozen=True)
class Baseline:
    name: str
    """A solver of the campaign, or a file."""
    gated: Sequence[str]
    stored: Mapping[str, Sequence[Record]] = field(default_factory=dict)
    """From a file: the runs that each gated solver is held to."""

    def tests(self, records: Sequence[Record]) -> list[Difference]:
        """Each gated solver comes first, and the baseline second."""
        runs, optima = grouped(records, lambda run: run.solver), {run.case: run.optimum for run in records}

        def against(solver: str) -> Sequence[Record]:
            return [judged(run, optima[run.case]) for run in self.stored[solver]] if self.stored else runs[self.name]

        theirs = {solver: against(solver) for solver in self.gated}
        for own in theirs.values():
            _check_it_can_fail(self.name, {run.case.instance for run in own if run.plan}, len(self.gated), "a plan on")
        return corrected([compared(s, means_of(runs[s]), self.name, means_of(theirs[s])) for s in self.gated])


def fails(test: Difference) -> bool:
    return test.is_real and not test.favours_the_first


def of_a_solver(label: str, outline: Outline) -> Baseline:
    gated = [solver.label for solver in outline.solvers if solver.label != label]
    if not gated:
        raise InputError(f"--baseline {label}: it is the only solver, so the gate could never fail. Add a --solver.")
    _check_it_can_fail(label, {case.instance for case in outline.cases}, len(gated), "")
    return Baseline(label, gated)


def of_a_file(path: Path, campaign: Campaign) -> Baseline:
    """Each solver is held to the stored runs of its own name or, in a file of one solver, to that one's."""
    outline, by_solver = campaign.outline, rows_by_solver(path)
    _check_it_can_fail(str(path), {case.instance for case in outline.cases}, len(outline.solvers), "")
    stored = {}
    for solver in outline.solvers:
        with located(f"--baseline {path}"):
            if solver.label not in by_solver and len(by_solver) > 1:
                raise InputError(
                    f"it has no runs of {solver.label}, and several solvers to choose from: {', '.join(by_solver)}. "
                    "Give a file of one solver."
                )
            rows = by_solver.get(solver.label) or next(iter(by_solver.values()))
            stored[solver.label] = records_of(rows, solver, campaign)
        with_a_plan = {run.case.instance for run in stored[solver.label] if run.plan}
        _check_it_can_fail(str(path), with_a_plan, len(outline.solvers), "a plan on")
    return Baseline(str(path), list(stored), stored)


def _check_it_can_fail(baseline: str, instances: set[str], tests: int, having: str) -> None:
    if len(instances) < (needed := instances_needed(tests)):
        there_are = f"it has {having} too few instances" if having else "there are too few instances"
        raise InputError(
            f"--baseline {baseline}: {there_are} for the gate ever to fail: {len(instances)}, where it needs at least "
            f"{needed}. The budgets of one instance count as one."
        )
