"""Command lines, which Windows splits, quotes and looks up in a way of its own."""

import os
import re
import shlex
import shutil
from collections.abc import Iterable

WINDOWS = os.name == "nt"


def split(command: str) -> list[str]:
    """Its words, with nothing expanded. Raises ValueError if a quotation mark is left open."""
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if WINDOWS:  # a backslash or an apostrophe is part of a path
        words.escape, words.quotes = "", '"'
    return list(words)


def join(words: Iterable[str]) -> str:
    """For a user to paste."""
    return " ".join(map(_quoted_for_windows if WINDOWS else shlex.quote, words))


def _quoted_for_windows(word: str) -> str:
    """Backslashes count double where a quotation mark follows them."""
    if re.fullmatch(r"[\w.:=+/\\-]+", word):
        return word
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', r"\"") + '"'


def find_program(name: str) -> str | None:
    """On Windows `./solver` may mean `solver.exe`, which `shutil.which` overlooks before Python 3.12."""
    endings = os.environ.get("PATHEXT", ".EXE").lower().split(";") if WINDOWS else []
    return next(filter(None, (shutil.which(name + ending) for ending in (*endings, ""))), None)
