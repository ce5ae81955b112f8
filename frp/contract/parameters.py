"""A solver's parameters are its function's keyword arguments."""

import inspect
import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from frp.problem.errors import InputError, shown, unknown
from frp.problem.numbers import number, whole_number


@dataclass(frozen=True)
class About:
    """Put in a parameter's `Annotated` type: what it means, and its range."""

    meaning: str
    least: int = 0
    most: float = math.inf
    zero: bool = True
    tuned_in: tuple[Any, ...] | None = None
    """What `frp tune` tries by default: the ends, and perhaps "log"."""


def parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """Those after the instance and the run."""
    try:
        signature = inspect.signature(function)
        signature.bind_partial("instance", "run")
    except (TypeError, ValueError):
        raise InputError("a solver must be a function that takes (instance, run), and then any parameters.") from None
    positional = [name for name, p in signature.parameters.items() if p.kind <= p.POSITIONAL_OR_KEYWORD][:2]
    return {n: p for n, p in signature.parameters.items() if n not in positional and p.kind != p.VAR_POSITIONAL}


def defaults(function: Callable[..., Any]) -> dict[str, Any]:
    return {name: p.default for name, p in parameters(function).items() if is_plain(p.default)}


def is_plain(value: object) -> bool:
    """It can be written in a solver's text, and stored."""
    if isinstance(value, list | tuple):
        return all(map(is_plain, value))
    if isinstance(value, dict):
        return all(isinstance(key, str) and is_plain(entry) for key, entry in value.items())
    return isinstance(value, int | float | str | None)


def about(parameter: inspect.Parameter) -> About | None:
    return next((x for x in getattr(parameter.annotation, "__metadata__", ()) if isinstance(x, About)), None)


def parse(texts: list[str]) -> dict[str, Any]:
    """`name=value` pairs. A value is a number, true, false, null or a JSON list where it can be, and else text."""
    values: dict[str, Any] = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise InputError(f"write a parameter as name=value, not {shown(text)}.")
        if name in values:
            raise InputError(f"the parameter {name} is given twice.")
        values[name] = literal(value)
    return values


def literal(text: str) -> Any:
    readers: tuple[Callable[[str], Any], ...] = (int, float, json.loads)
    for read in readers:
        try:
            return read(text.lower() if text in ("True", "False") else text)
        except ValueError:
            continue
    return None if text == "None" else text


def checked(function: Callable[..., Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """`values`, if the function takes them all and needs no more."""
    declared = parameters(function)
    named = {name: p for name, p in declared.items() if p.kind != p.VAR_KEYWORD}
    for name in values:
        if name not in named and named == declared:
            raise unknown("parameter", name, named)
    for name, parameter in named.items():
        if parameter.default is parameter.empty and name not in values:
            raise InputError(f"the parameter {name} has no default, so it needs a value.")
    return {name: _value(named[name], value) if name in named else value for name, value in values.items()}


def _value(parameter: inspect.Parameter, value: Any) -> Any:
    name, default = parameter.name, parameter.default
    if limits := about(parameter):
        if isinstance(default, int):
            return whole_number(value, name, least=limits.least, most=limits.most)
        return number(value, name, least=limits.least, most=limits.most, zero=limits.zero)
    if type(default) in (int, float, bool) and isinstance(value, str):
        raise InputError(f"{name}: {shown(value)} is not {'true or false' if type(default) is bool else 'a number'}.")
    return value
