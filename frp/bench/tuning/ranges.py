"""The values that each parameter may take."""

import math
from collections.abc import Mapping
from inspect import Parameter
from numbers import Integral
from typing import Any, NamedTuple

from frp.contract import parameters
from frp.problem.errors import InputError, located, shown
from frp.problem.numbers import number
from frp.running.lookup.catalogue import Function

FORMS = "NAME=LOW:HIGH, NAME=LOW:HIGH:log or NAME=A,B,C"
DIGITS = 3


class Span(NamedTuple):
    low: float
    high: float
    is_whole: bool
    is_logarithmic: bool

    def suggested(self, trial: Any, name: str) -> float:
        """A real value is rounded, so that the text to paste is just what was tried."""
        if self.is_whole:
            return int(trial.suggest_int(name, self.low, self.high, log=self.is_logarithmic))
        value = trial.suggest_float(name, self.low, self.high, log=self.is_logarithmic)
        digits = DIGITS + round(math.log10(max(-self.low, self.high) / (self.high - self.low)) + 0.3)
        return min(max(float(f"{value:.{max(digits, DIGITS)}g}"), self.low), self.high)

    def asked_for(self, value: Any) -> float | None:
        """What Optuna calls this value, if it is in the range."""
        is_number = type(value) is int or (type(value) is float and not self.is_whole)
        return value if is_number and self.low <= value <= self.high else None


class Choices(NamedTuple):
    values: list[Any]

    def suggested(self, trial: Any, name: str) -> Any:
        return self.values[trial.suggest_categorical(name, range(len(self.values)))]

    def asked_for(self, value: Any) -> int | None:
        return self.values.index(value) if value in self.values else None


Range = Span | Choices


def parsed(texts: list[str]) -> dict[str, Any]:
    """From the command line's form to Python's."""
    ranges: dict[str, Any] = {}
    for text in texts:
        name, _, values = (part.strip() for part in text.partition("="))
        with located(f"--range {text}"):
            if not name or not ("," in values or ":" in values):
                raise InputError(f"write it as {FORMS}.")
            if name in ranges:
                raise InputError(f"{name} has a range already.")
        kind, mark = (list, ",") if "," in values else (tuple, ":")
        ranges[name] = kind(parameters.literal(part.strip()) for part in values.split(mark))
    return ranges


def checked(function: Function, fixed: Mapping[str, Any], given: Any) -> dict[str, Range]:
    """With none given, those that the solver declares, but for the parameters that are fixed."""
    declared = {name: p for name, p in parameters.parameters(function).items() if p.kind != p.VAR_KEYWORD}
    if not given:
        abouts = {name: parameters.about(parameter) for name, parameter in declared.items() if name not in fixed}
        if not (given := {name: about.tuned_in for name, about in abouts.items() if about and about.tuned_in}):
            advice = f"Give one for {' or '.join(declared)}" if declared else "It declares no parameters"
            raise InputError(f"there is no range to tune in. {advice}.")
    if not isinstance(given, Mapping):
        raise InputError(f'ranges: expected a dict such as {{"tenure": (1, 20)}}, found {shown(given)}.')
    ranges = {}
    for name, values in given.items():
        with located(f"the range of {name}"):
            found = ranges[name] = _range(values, declared.get(name))
            for value in found.values if isinstance(found, Choices) else (found.low, found.high):
                parameters.checked(function, {**fixed, name: value})
    return ranges


def _range(values: Any, parameter: Parameter | None) -> Range:
    if isinstance(values, list | range) or (
        isinstance(values, tuple) and all(isinstance(x, str | bool) for x in values)
    ):
        if len(values) < 2 or not all(map(parameters.is_plain, values)) or "" in values:
            raise InputError("expected two or more choices, each a number, a text, a truth value or a list.")
        return Choices(list(values))
    if not (isinstance(values, tuple) and len(values) >= 2 and values[2:] in ((), ("log",))):
        raise InputError('expected the two ends, perhaps with "log" after them, or a list of choices.')
    low, high = (number(end, "an end", least=-1e100, most=1e100) for end in values[:2])
    if low >= high:
        raise InputError(f"{low:g} is not below {high:g}.")
    if values[2:] and low <= 0:
        raise InputError("a logarithmic range must be above 0.")
    is_whole = _is_whole(parameter, *values[:2])
    return Span(int(low) if is_whole else low, int(high) if is_whole else high, is_whole, bool(values[2:]))


def _is_whole(parameter: Parameter | None, low: float, high: float) -> bool:
    """Whole ends give whole values, unless the parameter is known to be real."""
    if parameter and (type(parameter.default) is float or parameter.annotation in (float, "float")):
        return False
    if parameter and parameters.about(parameter):
        return float(low).is_integer() and float(high).is_integer()
    return isinstance(low, Integral) and isinstance(high, Integral)
