"""A sweep is one solver with several settings."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from frp.bench.campaign.configuration import Configuration


class Axis(NamedTuple):
    """Settings that differ in one parameter alone."""

    solver: str
    parameter: str
    values: list[Any]
    labels: list[list[str]]
    """For each value, the solvers that have it. Their other parameters are the same for every value."""


def swept(solvers: Sequence[Configuration]) -> dict[str, dict[str, Any]]:
    """By label, each solver's values of the parameters that differ between the solvers of its name."""
    values, by_name = dict[str, dict[str, Any]](), defaultdict(list)
    for solver in solvers:
        by_name[solver.name].append(solver)
    for alike in by_name.values():
        keys = dict.fromkeys(key for other in alike for key in other.parameters)
        varied = [key for key in keys if len({repr(_value(other, key)) for other in alike}) > 1]
        values |= {solver.label: {key: _value(solver, key) for key in varied} for solver in alike}
    return values


def _value(solver: Configuration, key: str) -> Any:
    return solver.parameters.get(key, solver.defaults.get(key))


def axes(solvers: Sequence[Configuration]) -> list[Axis]:
    values = swept(solvers)
    pairs = dict.fromkeys((solver.name, key) for solver in solvers for key in values[solver.label])
    found = (_axis(name, key, {s.label: values[s.label] for s in solvers if s.name == name}) for name, key in pairs)
    return [axis for axis in found if len(axis.values) > 1]


def _axis(name: str, key: str, settings: dict[str, dict[str, Any]]) -> Axis:
    """Of the lines along which only this parameter changes, those with the most values. The rest would confound it."""
    lines = defaultdict[str, dict[str, str]](dict)
    for label, values in settings.items():
        lines[repr([value for other, value in values.items() if other != key])].setdefault(repr(values[key]), label)
    longest = max(lines.values(), key=len)
    alike = [line for line in lines.values() if line.keys() == longest.keys()]
    points = [settings[label][key] for label in longest.values()]
    if all(type(value) in (int, float) for value in points):
        points.sort()
    return Axis(name, key, points, [[line[repr(value)] for line in alike] for value in points])
