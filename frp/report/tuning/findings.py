"""What a tuning found, in words. Importing this imports SciPy."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from frp.bench.campaign.configuration import Configuration
from frp.bench.campaign.definition import Outline, RunKey
from frp.bench.statistics.significance import Difference, instances_needed
from frp.bench.tuning.ranges import Range
from frp.bench.tuning.search import Trial, best_of
from frp.report.gap.findings import answer, evidence
from frp.report.gap.findings.overview import Findings
from frp.report.text import counted


@dataclass(frozen=True)
class Tuned:
    ranges: Mapping[str, Range]
    trials: Sequence[Trial]
    training: Outline
    held_out: Findings
    reused: Mapping[RunKey, str]
    """Of the training runs."""

    @property
    def default(self) -> Configuration:
        return self.trials[0].solver

    @property
    def chosen(self) -> Configuration:
        return best_of(self.trials).solver

    def values(self, solver: Configuration) -> dict[str, Any]:
        """Of the tuned parameters."""
        return {name: (solver.defaults | solver.parameters).get(name) for name in self.ranges}

    @property
    def test(self) -> Difference | None:
        """With the better one first."""
        return next(iter(self.held_out.tests), None)

    @property
    def has_helped(self) -> bool:
        has_failed = any(run.failure for run in self.held_out.runs[self.chosen.label])
        return bool(self.test and self.test.is_real and self.test.first == self.chosen.label and not has_failed)

    @property
    def verdict(self) -> str:
        instances, test = len({case.instance for case in self.held_out.optima}), self.test
        on = f"on the {counted(instances, 'held-out instance')}"
        if test is None:
            return "Tuning did not help: no trial was better than the defaults, even on the training instances."
        figures = evidence.figures(test if test.first == self.chosen.label else test.reversed())
        if self.has_helped:
            return f"Tuning helped: {on}, the tuned parameters are better than the defaults ({figures})."
        if test.is_real and test.first != self.chosen.label:
            return f"Tuning did not help: {on}, the tuned parameters are worse than the defaults ({figures})."
        if test.is_real:
            return f"Tuning is not shown to help: {on}, runs failed."
        if test.is_withheld:
            return f"Tuning is not shown to help {on}. {self.held_out.evidence.in_words(test)}"
        if instances < (needed := instances_needed(1)):
            return (
                f"Tuning is not shown to help: too few instances are held out, {instances} where a test needs {needed}."
            )
        return f"Tuning did not help: {on}, there is no detectable difference from the defaults ({figures})."

    def lines(self) -> list[str]:
        """The verdict, what to paste, and the method."""
        states = Counter(trial.state for trial in self.trials[1:])
        ended = "".join(
            f", {states[s]:,} {words}"
            for s, words in (("pruned", "stopped early"), ("failed", "with failed or late runs"))
            if states[s]
        )
        advice = [f"Use: {self.chosen.label}"] if self.has_helped else [f"Keep: {self.default.text}"]
        advice += [f"The best trial was: {self.chosen.label}"] * (
            not self.has_helped and self.chosen is not self.default
        )
        cases = answer.describe_cases(self.training.cases, 1)
        method = f"Tuned on other instances: {cases}; {counted(states.total(), 'trial')}{ended}."
        return [self.verdict, *advice, method, *answer.reused(self.reused.values(), "the training runs")]

    def trial_rows(self) -> list[dict[str, Any]]:
        return [{"parameters": self.values(a.solver), "loss": a.loss, "state": a.state} for a in self.trials]

    def as_json(self) -> dict[str, Any]:
        sides = {"training": self.training, "held_out": self.held_out.results.outline}
        return {
            "format": 1,
            "solver": self.chosen.text,
            "parameters": self.chosen.parameters | self.values(self.chosen),
            "helped": self.has_helped,
            "verdict": self.verdict,
            "trials": self.trial_rows(),
            **{
                f"{side}_instances": list({c.instance: c.name for c in own.cases}.values())
                for side, own in sides.items()
            },
            "held_out": self.held_out.as_json(),
        }
