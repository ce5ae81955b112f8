"""The figures of a gap report, and the choice among them. Importing this imports Matplotlib."""

import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from matplotlib.figure import Figure

from frp.bench.campaign.sweeps import axes
from frp.problem.errors import unknown
from frp.report.drawing import styled
from frp.report.gap.figures import curves, groups, standings
from frp.report.gap.figures.sweep import sweep
from frp.report.gap.figures.view import Sketch, View

if TYPE_CHECKING:
    from frp.report.gap.findings.overview import Findings

MOST_SWEEPS = 6
KINDS: dict[str, Callable[[View], Sketch]] = {
    "critical-difference": standings.critical_difference,
    "hits-by-time": curves.hits_by_time,
    "time-to-target": curves.time_to_target,
    "gap-by-time": curves.gap_by_time,
    "performance-profile": curves.performance_profile,
    "primal-integral": standings.primal_integral,
    "by-family": groups.by_family,
    "by-budget": groups.by_budget,
    "by-size": groups.by_size,
}


class Drawn(NamedTuple):
    name: str
    description: str
    figure: Figure


def telling(findings: "Findings") -> Iterator[Drawn]:
    """Those that say something about this campaign."""
    view = View(findings)
    for name, kind in _kinds(findings).items():
        if (sketch := kind(view)).is_telling:
            with _styled(findings):
                figure = sketch.draw()
            yield Drawn(name, sketch.description, figure)


def named(findings: "Findings", name: str) -> Figure:
    if name not in (kinds := _kinds(findings)):
        raise unknown("figure", str(name), kinds)
    with _styled(findings):
        return kinds[name](View(findings)).draw()


def _kinds(findings: "Findings") -> dict[str, Callable[[View], Sketch]]:
    """A sweep comes first, since it is what its campaign asks."""
    sweeps: dict[str, Callable[[View], Sketch]] = {}
    for k, axis in enumerate(axes(findings.results.outline.solvers)[:MOST_SWEEPS], 1):
        name = "sweep-" + re.sub(r"\W", "", axis.parameter, flags=re.ASCII).lower()[:40]
        sweeps[f"{name}-{k}" if name in sweeps else name] = partial(sweep, axis=axis)
    return sweeps | KINDS


def _styled(findings: "Findings") -> AbstractContextManager[None]:
    return styled([*findings.runs, *{case.family for case in findings.optima}])
