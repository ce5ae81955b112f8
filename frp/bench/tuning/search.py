"""The search for good parameters, by Optuna. It is seeded and its runs are stored, so after a kill it replays them."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from types import ModuleType
from typing import Any

import numpy as np

from frp.bench.campaign.configuration import Configuration
from frp.bench.campaign.definition import Campaign, RunKey
from frp.bench.campaign.work import Runner
from frp.bench.cases import CaseId
from frp.bench.record import Record
from frp.bench.statistics.summary import grouped, summarise
from frp.bench.tuning.ranges import Range
from frp.problem.errors import InputError, SolverError

COST_WEIGHT = 1e-3
PRUNE_BELOW, PRUNE_AFTER = 0.1, 4
"""The p-value at which a trial is taken to be worse than the best, and the instances that it gets in any case."""
SLOW_WITH_TIES = range(9, 14)
"""For so many instances, a tie makes SciPy's test try every choice of signs. That takes longer than the next runs."""


@dataclass(frozen=True)
class Trial:
    """One configuration that was tried."""

    solver: Configuration
    loss: float
    """The mean over the instances. For one that was stopped early, it is estimated from those that it was run on."""
    state: str
    """`complete`; `pruned`; or `failed`, if a run failed or it kept breaking its limit."""


def optuna() -> ModuleType:
    try:
        with warnings.catch_warnings(action="ignore"):  # in a notebook, it asks for widgets that we don't use
            import optuna
    except ImportError:
        raise InputError('tuning needs Optuna. Install frp-verify with its extra: pip install ".[tune]"') from None
    module: ModuleType = optuna
    return module


def loss(run: Record) -> float:
    """The OFV gap, and a little for cost, such that any run with the optimal output is ahead of any without."""
    if run.gap.ofv:
        return run.gap.ofv + COST_WEIGHT
    return COST_WEIGHT * (1 - 1 / (1 + (run.gap.cost or 0.0)))


def best_of(trials: Sequence[Trial]) -> Trial:
    """Of those that were run on every instance. A tie goes to the earlier one, so to the defaults."""
    return min((trial for trial in trials if trial.state == "complete"), key=lambda a: a.loss, default=trials[0])


def with_solvers(campaign: Campaign, solvers: Sequence[Configuration]) -> Campaign:
    unique = {solver.key: solver for solver in solvers}
    return replace(campaign, outline=replace(campaign.outline, solvers=list(unique.values())))


class Search:
    def __init__(self, campaign: Campaign, runner: Runner, batch: int, seed: int) -> None:
        """The campaign has the training cases, and the solver with its defaults. It runs `batch` instances at once."""
        self._campaign, self._runner, self._batch, self._seed = campaign, runner, batch, seed
        (self._default,) = campaign.outline.solvers
        self._instances = defaultdict[str, list[CaseId]](list)
        for case in campaign.outline.cases:
            self._instances[case.instance].append(case)
        self._of_the_default: dict[str, float] = {}
        self._losses: dict[str, dict[str, float]] = {}
        """By solver and instance."""
        self.reused: dict[RunKey, str] = {}

    def trials(self, ranges: Mapping[str, Range], count: int, show: Callable[[int, str], None]) -> list[Trial]:
        """The first is the solver as it was given."""
        library, done = optuna(), list[Trial]()
        verbosity = library.logging.get_verbosity()
        library.logging.set_verbosity(library.logging.ERROR)
        try:
            with warnings.catch_warnings(action="ignore"):  # the pruner is "experimental", and SciPy's test is wordy
                pruner = library.pruners.WilcoxonPruner(p_threshold=PRUNE_BELOW, n_startup_steps=PRUNE_AFTER)
                sampler = library.samplers.TPESampler(seed=self._seed % 2**32, multivariate=True)
                study = library.create_study(sampler=sampler, pruner=pruner)
                for k in range(count + 1):
                    show(k, f"best so far: {best_of(done).solver.label}" if done else self._default.label)
                    done.append(self._trial(study, ranges, done))
        finally:
            library.logging.set_verbosity(verbosity)
        return done

    def _trial(self, study: Any, ranges: Mapping[str, Range], done: Sequence[Trial]) -> Trial:
        """Optuna is told each loss less the default's, so that a mean over some instances stands for one over all."""
        trial, solver = self._next(study, ranges, is_first=not done)
        losses, runs, state = dict[str, float](), list[Record](), "complete"
        steps = {instance: step for step, instance in enumerate(self._instances)}
        for instance, own in self._runs(solver, np.random.default_rng([self._seed, len(done)])):
            losses[instance], runs = fmean(map(loss, own)), runs + own
            trial.report(
                losses[instance] - self._of_the_default.setdefault(instance, losses[instance]), steps[instance]
            )
            if done and self._is_worth_a_test(losses, best_of(done)) and trial.should_prune():
                state = "pruned"
                break
        if not done and all(run.failure for run in runs):
            raise SolverError(f"Every run of {solver.label} failed, so there is nothing to tune. {runs[0].failure}")
        if any(run.failure for run in runs) or summarise(runs).breaks_its_limit:
            state = "failed"
        mean = fmean(losses.values())
        if done and state != "complete":  # as far behind the best as it is on these instances
            best = best_of(done)
            behind = fmean(value - self._losses[best.solver.key][instance] for instance, value in losses.items())
            mean = best.loss + max(behind, 1e-12)
        else:
            self._losses[solver.key] = losses
        study.tell(trial, mean)
        return Trial(solver, mean, state)

    def _is_worth_a_test(self, losses: Mapping[str, float], best: Trial) -> bool:
        has_a_tie = bool(losses.items() & self._losses[best.solver.key].items())
        return len(losses) < len(self._instances) and not (has_a_tie and len(losses) in SLOW_WITH_TIES)

    def _next(self, study: Any, ranges: Mapping[str, Range], *, is_first: bool) -> tuple[Any, Configuration]:
        """The sampler learns from the first trial only in the parameters whose defaults are within their ranges."""
        given = self._default.defaults | self._default.parameters
        if is_first:
            asked = {name: own.asked_for(given[name]) for name, own in ranges.items() if name in given}
            study.enqueue_trial(asked := {name: value for name, value in asked.items() if value is not None})
            trial = study.ask()
            for name in asked:
                ranges[name].suggested(trial, name)
            return trial, self._default
        trial = study.ask()
        values = {name: own.suggested(trial, name) for name, own in ranges.items()}
        if values.items() <= given.items():
            return trial, self._default
        return trial, self._default.with_parameters(self._default.parameters | values)

    def _runs(self, solver: Configuration, rng: np.random.Generator) -> Iterator[tuple[str, list[Record]]]:
        """Instance by instance, in a random order. No result depends on how many are run ahead."""
        order, whole = rng.permutation(list(self._instances)).tolist(), with_solvers(self._campaign, [solver])
        for first in range(0, len(order), self._batch):
            batch = order[first : first + self._batch]
            cases = {case: whole.outline.cases[case] for instance in batch for case in self._instances[instance]}
            results = self._runner.results_of(replace(whole, outline=replace(whole.outline, cases=cases)))
            self.reused |= results.reused
            records = grouped(results.records, lambda run: run.case.instance)
            yield from ((instance, records[instance]) for instance in batch)
