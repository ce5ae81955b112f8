"""The checks that every JSON or TOML record gets."""

from typing import Any

from frp.problem.errors import InputError, shown, unknown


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
