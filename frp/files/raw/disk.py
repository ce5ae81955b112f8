"""The one place where users' files are read and written."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from frp.files.raw.encoding import decoded
from frp.files.raw.notices import Say
from frp.problem.errors import InputError, located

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
