"""The one place where users' files are read and written."""

import codecs
import json
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from frp.problem.errors import InputError, located, shown

MAX_BYTES = 100_000_000


def read_text(path: Path) -> str:
    """UTF-8, with or without a mark, or UTF-16 or UTF-32 as JSON's rules detect them."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"the file is larger than {MAX_BYTES // 10**6} MB.")
    try:
        text = codecs.decode(data, json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: this is not UTF-8 text. Save the file as UTF-8.") from None
    if not text.strip():
        raise InputError("the file is empty.")
    return text


def read_json(path: Path) -> Any:
    text = read_text(path)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number in the JSON has too many digits.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise InputError(f"the field {shown(key)} appears twice in one object.")
        record[key] = value
    return record


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write `path` into an input error."""
    with located(path):
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write it: {error.strerror}.") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write to. It takes the place of `path` only once it is whole."""
    with writing(path):
        if path.is_char_device() or path.is_fifo():  # /dev/stdout and the like must not be replaced
            yield path
            return
        final = Path(os.path.realpath(path))
        draft = final.parent / f".frp-{secrets.token_hex(6)}.tmp"
        draft.touch(exist_ok=False)
        try:
            yield draft
            draft.replace(final)
        finally:
            draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")
