"""The errors of bad input and of faulty solvers, and the wording that their messages share."""

import difflib
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file, an option or an argument is wrong. The message names the place and the cause."""


class NotAnInstance(InputError):
    """A file that was read as an instance is a plan, or another result."""


class SolverError(RuntimeError):
    """A solver crashed, or returned something that is not a feasible plan."""


class Overrun(SolverError):
    """A solver was ended because it didn't stop at its limit."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of the message of an input error raised inside. None is no place."""
    try:
        yield
    except InputError as error:
        if place is not None:
            error.args = (f"{place}: {error.args[0]}",)
        raise


def shown(value: object) -> str:
    """A user's value as a message quotes it: on one line, and short."""
    if isinstance(value, list | tuple | dict):
        return "an object" if isinstance(value, dict) else "a list"
    is_json = isinstance(value, str | bool | None)
    text = json.dumps(value, ensure_ascii=False) if is_json else " ".join(str(value).split())
    return text if len(text) <= 60 else text[:57] + "..."


def unknown(kind: str, name: str, choices: Iterable[str]) -> InputError:
    """The error for a mistyped name, with the choices."""
    choices = list(choices)
    close = difflib.get_close_matches(name, choices, n=1)
    guess = f" Did you mean {close[0]}?" if close else ""
    return InputError(f"there is no {kind} {shown(name)}.{guess} Choices: {listed(choices, 30) or 'none'}.")


def listed(words: Iterable[str], most: int = 10) -> str:
    """With commas, and the count of any that are left off."""
    words = list(words)
    return ", ".join(words[:most]) + f" and {len(words) - most:,} more" * (len(words) > most)


def text(value: object, place: str) -> str:
    """`value` if it is text with something in it, or else an input error about `place`."""
    if not isinstance(value, str):
        raise InputError(f"{place}: {shown(value)} is not text.")
    if not value.strip():
        raise InputError(f"{place}: it is empty.")
    return value
