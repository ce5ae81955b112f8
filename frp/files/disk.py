"""The one place where users' files are read and written."""

import json
import os
import secrets
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

from frp.files.encoding import decoded
from frp.files.notices import Notices, Say
from frp.problem.errors import InputError, located, shown
from frp.problem.instance import MAX_FACILITIES

MAX_BYTES = 100_000_000


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = b"" if (size := os.fstat(file.fileno()).st_size) > MAX_BYTES else file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}.") from None
    if max(size, len(data)) > MAX_BYTES:
        raise InputError(f"the file is larger than {MAX_BYTES // 10**6} MB.")
    return data


def text_of(data: bytes, say: Say, encoding: str | None = None) -> str:
    text = decoded(data, say, encoding)
    if not text or text.isspace():
        raise InputError("the file is empty.")
    return text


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


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write `path` into an input error."""
    with located(path):
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write it: {error.strerror}.") from None


def check_writable(path: Path) -> None:
    """Before the work, so that none is wasted."""
    with writing(path):
        if path.is_dir():
            raise InputError("cannot write it: it is a folder.")
        if not (path.is_char_device() or path.is_fifo()):
            tempfile.TemporaryFile(dir=Path(os.path.realpath(path)).parent).close()
        if path.is_file() and os.access(path, os.W_OK):
            try:
                path.open("r+b").close()
            except PermissionError:  # Windows doesn't let a file be replaced while Excel has it open
                raise InputError("cannot write it: another program has it open. Close it there.") from None


@contextmanager
def drafted(path: Path) -> Iterator[BinaryIO]:
    """A draft, which takes the place of `path` only once it is whole."""
    with writing(path):
        if path.is_char_device() or path.is_fifo():  # /dev/stdout and the like must not be replaced
            with path.open("wb") as file:
                yield file
            return
        final = Path(os.path.realpath(path))
        draft = final.parent / f".frp-{secrets.token_hex(6)}.tmp"
        try:
            with draft.open("wb") as file:
                yield file
            draft.replace(final)
        finally:
            draft.unlink(missing_ok=True)


def write_bytes(path: Path, data: bytes) -> None:
    with drafted(path) as file:
        file.write(data)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode(errors="backslashreplace"))
