"""`frp.tune`: choose a solver's parameters on some instances, and judge them on others."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from frp.api.arguments import Place, entries
from frp.api.gap import Execution
from frp.api.study import Study
from frp.bench.campaign import settings, store
from frp.bench.campaign.definition import Campaign
from frp.bench.campaign.reuse import asked_for, begun
from frp.bench.campaign.work import remaining, runner
from frp.bench.tuning import ranges as ranging
from frp.bench.tuning.search import Search, best_of, optuna, with_solvers
from frp.bench.tuning.split import generated, split
from frp.problem.errors import InputError, located, shown
from frp.problem.numbers import whole_number
from frp.report.document import Section, as_html_part
from frp.report.gap import folder
from frp.report.progress import progress_bar
from frp.report.text import one_line
from frp.running.lookup.catalogue import find

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from frp.report.tuning.findings import Tuned

TRIALS, SECONDS, OUT = 40, 0.1, "tune-report"


class Tuning:
    """The chosen parameters, and the verdict on them. It prints as `frp tune` does."""

    def __init__(self, tuned: "Tuned") -> None:
        self._tuned, found = tuned, tuned.as_json()
        self.parameters: dict[str, Any] = found["parameters"]
        """Those of the best trial, whether or not they have helped."""
        self.solver: str = found["solver"]
        """With those parameters, as text."""
        self.helped: bool = found["helped"]
        """On the held-out instances, they are significantly better than the defaults."""
        self.verdict: str = found["verdict"]
        self.trials: list[dict[str, Any]] = found["trials"]
        self.study = Study(tuned.held_out)
        """Of the held-out instances."""

    def figure(self) -> "Figure":
        """Each parameter's effect."""
        from frp.report.tuning.picture import effects_figure

        return effects_figure(self._tuned)

    def to_dict(self) -> dict[str, Any]:
        """What `frp tune --json` prints."""
        return self._tuned.as_json()

    def __repr__(self) -> str:
        findings = self._tuned.held_out
        facts = "\n".join(map(one_line, [*findings.facts, *findings.failures]))
        return "\n\n".join([*map(str, findings.tables()), facts, "\n".join(map(one_line, self._tuned.lines()))])

    def _repr_html_(self) -> str:
        return as_html_part([*self._tuned.lines(), *self._tuned.held_out.tables(), *self._tuned.held_out.failures])


def tune(
    solver: str | Callable[..., Any],
    ranges: Mapping[str, Any] | None = None,
    cases: Any = None,
    *,
    trials: int = TRIALS,
    time_limit: float | None = None,
    max_evals: int | None = None,
    seeds: int | None = None,
    seed: int = 0,
    out: Place | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    reuse: bool = False,
    rerun: bool = False,
) -> Tuning:
    """Tune on half of the instances, and test the result against the defaults on the other half, as `frp tune` does.

    A range is `(low, high)`, `(low, high, "log")` or a list of choices. Our own solvers need none. `cases` are as for
    `frp.gap`; with none, both halves are generated. With `out`, the runs are stored and the report is written there.
    """
    limits = {"time_limit": time_limit, "max_evals": max_evals, "seeds": seeds}
    chosen = settings.gather(entries(cases, "cases"), [solver], limits, str)
    execution = Execution(None if out is None else Path(out), jobs, scheduler, reuse=asked_for(reuse, rerun, ""))
    trials, seed = whole_number(trials, "trials", least=1, most=10**5), whole_number(seed, "seed", most=10**9)
    return tuning(chosen, {}, ranges, trials, seed, execution, "frp.tune(…), in Python")


def tuning(
    chosen: dict[str, Any],
    reading: dict[str, Any],
    given: Any,
    trials: int,
    seed: int,
    execution: Execution,
    command: str,
) -> Tuning:
    from frp.report.gap.findings.overview import Findings
    from frp.report.tuning.findings import Tuned

    optuna()
    training, held_out = _campaigns(chosen, reading, seed, command)
    default = training.outline.solvers[0]
    with located(f"solver {default.name}"):
        ranges = ranging.checked(find(chosen["solvers"][0].value).function, default.parameters, given)
    if execution.out:
        folder.prepare(execution.out)
    with store.opened(execution.out) as stored, runner(stored, execution.jobs, execution.scheduler) as workers:
        training = begun(training, stored, execution.reuse)
        with progress_bar(trials + 1, transient=not execution.is_command) as show:
            show(0, "finding the optima")
            workers.carry_out(training, replace(remaining(training, stored, retry_failed=False), runs=[]))
            batch = len(training.instances) if execution.scheduler else execution.jobs
            tried = (search := Search(training, workers, batch, seed)).trials(ranges, trials, show)
            show(trials + 1, "")
        held_out = replace(held_out, outline=replace(held_out.outline, number=training.outline.number))
        held_out, steps = with_solvers(held_out, [best_of(tried).solver, tried[0].solver]), count(1)
        work = remaining(held_out, stored, retry_failed=False)
        stored.add_outline(held_out.outline)
        with progress_bar(work.steps, transient=True) as show:
            workers.carry_out(held_out, work, lambda _: show(next(steps), "judging on the held-out instances"))
        tuned = Tuned(ranges, tried, training.outline, Findings(stored.results(held_out.outline)), search.reused)
        if execution.out:
            _report(tuned, execution.out)
        stored.finish_command()
    return Tuning(tuned)


def _campaigns(chosen: dict[str, Any], reading: dict[str, Any], seed: int, command: str) -> tuple[Campaign, Campaign]:
    """For training, with one run a case, and for the verdict. A campaign file gives its cases and its limits."""
    if not (isinstance(solver := chosen["solvers"][0].value, str) or callable(solver)):
        raise InputError(f"solver: expected a name or a function, found {shown(solver)}.")
    if not chosen.keys() & {*settings.TIMES, "max_evals"}:
        chosen = chosen | {"time_limit": SECONDS}
    if reading and not chosen["cases"]:
        raise InputError("options for reading instances need cases to read. Name some.")
    sides = split(settings.cases_of(chosen["cases"], reading), seed) if chosen["cases"] else generated(seed)
    training, held_out = (chosen | {"cases": list(map(settings.Item, cases))} for cases in sides)
    name = {"name": "tuned against default, on held-out instances"}
    return settings.campaign(training | {"seeds": [0]}, {}, command), settings.campaign(held_out | name, {}, command)


def _report(tuned: "Tuned", place: Path) -> None:
    from frp.report.tuning.picture import DESCRIPTION, effects_figure

    effects = folder.pictured("parameter-effects", DESCRIPTION, effects_figure(tuned), place)
    folder.write(tuned.held_out, place, preface=[*tuned.lines(), *effects, Section("On the held-out instances")])
