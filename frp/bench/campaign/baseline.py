"""The gate of `frp gap --baseline`: is some solver worse than the baseline on these cases?"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from frp.bench.campaign.definition import Campaign, Outline
from frp.bench.campaign.runs_file import records_of, rows_by_solver
from frp.bench.gaps import judged
from frp.bench.record import Record
from frp.bench.statistics.regression import Regression
from frp.bench.statistics.single_case import MOST_RUNS
from frp.bench.statistics.summary import grouped
from frp.problem.errors import InputError, located

Run = Callable[[Outline], Sequence[Record]]


@dataclass(frozen=True)
class Baseline:
    name: str
    """A solver of the campaign, or a file."""
    gated: Sequence[str]
    stored: Mapping[str, Sequence[Record]] = field(default_factory=dict)
    """From a file: the runs that each gated solver is held to."""
    tolerance: float | None = None

    def tests(self, outline: Outline, records: Sequence[Record], run: Run) -> dict[str, Regression]:
        """By gated solver. `run` makes the runs of another outline, where a verdict needs more seeds."""
        runs, optima = grouped(records, lambda one: one.solver), {one.case: one.optimum for one in records}
        tests = {}
        for solver in self.gated:
            theirs = [judged(one, optima[one.case]) for one in self.stored[solver]] if self.stored else runs[self.name]
            _check_it_can_fail(self.name, theirs)
            test = Regression(
                runs[solver], theirs, len(outline.seeds), bool(self.stored), self.tolerance, len(self.gated)
            )
            again = [one for one in outline.solvers if one.label in (solver, None if self.stored else self.name)]
            tests[solver] = _settled(test, replace(outline, solvers=again), run)
        return tests


def _settled(test: Regression, outline: Outline, run: Run) -> Regression:
    """More seeds go to the worst case that is in doubt or, with none, to all if they lean to a loss."""
    while not test.has_failed:
        if doubt := next((one for one in test.cases if one.is_in_doubt(is_stored=test.is_stored)), None):
            cases, made = {doubt.case: outline.cases[doubt.case]}, len(doubt.ours)
            wanted = min(2 * made, MOST_RUNS)
        elif test.wants_more_seeds:
            cases, made, wanted = dict(outline.cases), len(outline.seeds), 4 * len(outline.seeds)
        else:
            break
        before = max(outline.seeds) + 1 - len(outline.seeds)
        more = run(replace(outline, cases=cases, seeds=range(before + made, before + wanted)))
        theirs = test.theirs if test.is_stored else _with(test.theirs, more)
        test = replace(test, ours=_with(test.ours, more), theirs=theirs)
    return test


def _with(runs: Sequence[Record], more: Sequence[Record]) -> list[Record]:
    """With those that are of the same solver, each once."""
    return list({(one.case, one.seed): one for one in (*runs, *more) if one.solver == runs[0].solver}.values())


def of_a_solver(label: str, outline: Outline) -> Baseline:
    gated = [solver.label for solver in outline.solvers if solver.label != label]
    if not gated:
        raise InputError(f"--baseline {label}: it is the only solver, so the gate could never fail. Add a --solver.")
    return Baseline(label, gated)


def of_a_file(path: Path, campaign: Campaign) -> Baseline:
    """Each solver is held to the stored runs of its own label or, in a file of one solver, to that one's."""
    by_solver, stored = rows_by_solver(path), {}
    for solver in campaign.outline.solvers:
        with located(f"--baseline {path}"):
            if solver.label not in by_solver and len(by_solver) > 1:
                raise InputError(
                    f"it has no runs of {solver.label}, and several solvers to choose from: {', '.join(by_solver)}. "
                    "Give a file of one solver."
                )
            rows = by_solver.get(solver.label) or next(iter(by_solver.values()))
            stored[solver.label] = records_of(rows, solver, campaign)
        _check_it_can_fail(str(path), stored[solver.label])
    return Baseline(str(path), list(stored), stored)


def _check_it_can_fail(baseline: str, runs: Sequence[Record]) -> None:
    if not any(run.plan for run in runs):
        raise InputError(f"--baseline {baseline}: none of its runs has a plan, so the gate could never fail.")
