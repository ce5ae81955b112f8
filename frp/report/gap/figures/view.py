"""What the figures are drawn from: the first solvers of the ranking, under labels that are short enough to read."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from frp.bench.campaign.configuration import Configuration
from frp.bench.campaign.sweeps import swept
from frp.bench.cases import CaseId
from frp.bench.statistics.anytime import Runs, Target, comparable, usual_target
from frp.report.drawing import label
from frp.report.text import amount

if TYPE_CHECKING:
    from frp.report.gap.findings.overview import Findings

MOST_DRAWN, MOST_SPELT_OUT, WIDTH, RARE = 14, 2, 44, 0.1


class Sketch(NamedTuple):
    """A figure that is not drawn yet."""

    is_telling: bool
    """It says something about this campaign."""
    description: str
    draw: Callable[[], Figure]


class View:
    def __init__(self, findings: "Findings") -> None:
        self.findings, self.effort = findings, findings.effort
        self.runs: Runs = dict(list(findings.runs.items())[:MOST_DRAWN])
        self.labels = _labels(findings.results.outline.solvers, list(self.runs))
        self.timed = comparable(self.runs, self.effort)
        """For the figures against effort."""

    @cached_property
    def target(self) -> Target:
        return usual_target(self.timed) if self.timed else None

    @property
    def hits_are_rare(self) -> bool:
        """Then they would give lines along the floor, and tables of zeros."""
        return all(summary.hit_rate < RARE for summary in self.findings.ranked.values())

    @property
    def label_inches(self) -> float:
        return 0.075 * max(len(line) for text in self.labels.values() for line in text.splitlines())

    def key(self) -> list[str]:
        """For the labels that don't spell their solver out."""
        return [
            f"{short} is {solver}" for solver, short in self.labels.items() if short.endswith(")") and short != solver
        ]


def _labels(solvers: Sequence[Configuration], shown: list[str]) -> dict[str, str]:
    """Only what tells the solvers apart: no file's name, and no parameter that a sweep holds fixed."""
    names, values, labels = {solver.name for solver in solvers}, swept(solvers), dict[str, str]()
    brief = {name: name if name.startswith("cmd:") else name.rpartition(":")[2] for name in names}
    for solver in (solver for solver in solvers if solver.label in shown):
        name = brief[solver.name] if list(brief.values()).count(brief[solver.name]) == 1 else solver.name
        settings = [f"{key}={value}" for key, value in values[solver.label].items()]
        if solver.label != solver.text:
            parts = [solver.label]
        elif len(settings) > MOST_SPELT_OUT:
            changed = [other for other in solvers if other.name == solver.name and other.parameters]
            number = f" {changed.index(solver) + 1}" if solver.parameters and len(changed) > 1 else ""
            parts = [f"{name} (changed{number})" if solver.parameters else name]
        else:
            parts = settings if settings and len(names) == 1 else [name, *settings]
        parts = [label(part, "", WIDTH) for part in parts]
        short = ", ".join(parts) if len(", ".join(parts)) <= WIDTH else ",\n".join(parts)
        is_clear = all(parts) and short not in labels.values()
        labels[solver.label] = short if is_clear else f"(solver {shown.index(solver.label) + 1})"
    return labels


def bands(values: Mapping[CaseId, float], most: int) -> dict[CaseId, str]:
    """Each value alone or, where they are many, in ranges. The cases come in the order of their values."""
    distinct = sorted(set(values.values()))
    parts = np.array_split(distinct, min(len(distinct), most))
    names = {
        v: "–".join(dict.fromkeys(amount(end, 3) for end in part[[0, -1]])) for part in parts for v in part.tolist()
    }
    return {case: names[values[case]] for case in sorted(values, key=values.__getitem__)}


def as_percent(share: float, _: object = None) -> str:
    return f"{100 * share:.3g}%"
