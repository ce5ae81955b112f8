"""Reading JSON and TOML, and the checks that every record in them gets."""

import json
import tomllib
from itertools import count
from pathlib import Path
from typing import Any

from frp.files.raw.disk import read_bytes, text_of
from frp.files.raw.notices import Notices
from frp.problem.errors import InputError, shown, unknown
from frp.problem.instance import MAX_FACILITIES


def parse_json(text: str) -> Any:
    """No larger than an instance at the limit can be, which is checked before memory is spent."""
    too_large = InputError(f"it holds more than {MAX_FACILITIES:,} facilities would, which is the limit.")
    if text.count(",") > MAX_FACILITIES * (MAX_FACILITIES + 100):
        raise too_large
    objects = count()

    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if next(objects) > 5 * MAX_FACILITIES:
            raise too_large
        return _without_repeats(pairs)

    try:
        return json.loads(text, object_pairs_hook=record)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number in the JSON has too many digits.") from None


def read_toml(path: Path) -> dict[str, Any]:
    text = text_of(read_bytes(path), Notices(path))
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("the TOML is nested too deeply.") from None
    except ValueError as error:
        advice = " Write a path with / or in 'single quotes'." if "\\" in text else ""
        raise InputError(f"not valid TOML: {error}.{advice}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise InputError(f"the field {shown(key)} appears twice in one object.")
        record[key] = value
    return record


def check_format(record: Any, newest: int) -> None:
    """Call this first, since a newer format has fields that we don't know."""
    version = record.get("format", newest) if isinstance(record, dict) else newest
    if type(version) is int and version > newest:
        raise InputError(f"format: {shown(version)} is newer than this release reads ({newest}). Upgrade frp-verify.")
    if isinstance(version, bool) or version not in (known := range(1, newest + 1)):
        raise InputError(f"format: expected {' or '.join(map(str, known))}, found {shown(version)}.")


def check_fields(record: Any, required: tuple[str, ...], optional: tuple[str, ...]) -> None:
    if not isinstance(record, dict):
        raise InputError(f"expected an object with {', '.join(required)}, found {shown(record)}.")
    strange = next((key for key in record if key not in required + optional), None)
    error = None if strange is None else unknown("field", strange, required + optional)
    for key in required:
        if key not in record:
            raise InputError(f'"{key}" is missing' + (f", and {error}" if error else "."))
    if error:
        raise error
