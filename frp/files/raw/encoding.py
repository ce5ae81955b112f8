"""From a text file's bytes to its text."""

import codecs
import json
import re
from contextlib import suppress

from frp.files.raw.notices import Say
from frp.problem.errors import InputError, shown

CODE_PAGES = {"Windows-1252": "cp1252", "Shift_JIS": "cp932"}
WIDE = r"[^\x00-\x7f]"
ODDITIES = {
    # What Japanese looks like in Windows-1252: signs that no name has, and quotation marks or dashes inside words.
    "cp1252": rf"[\u201aƒ†‡\u02c6‰\u2039\u203a\u02dc•¤¦¨¬¯±²³\xb4¶\xb8¹¼½¾]|[\x80-\u2122]{{3}}|[\u2018“”„–—…]{WIDE}"
    r"|(?<![^\W_])[\u2018\u2019”–—™…][^\s\d,;]",
    # And the reverse: unassigned codes, and one wide or half-width character inside a Latin word or beside a number.
    "cp932": rf"[\x80-\x9f\ue000-\uf8ff]|(?<=[a-z]){WIDE}(?!{WIDE})|(?<!{WIDE}){WIDE}(?=[a-z])"
    rf"|(?<!{WIDE})[\uff61-\uff9f](?!{WIDE})",
}
SAMPLE = 1_000_000
MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
EXAMPLES = "such as gbk, cp949, cp1251 or cp1250"


def decoded(data: bytes, say: Say, stated: str | None = None) -> str:
    """As a byte-order mark tells, or as `stated`, or as Unicode. A code page is never chosen silently."""
    stated = None if data.startswith(MARKS) else stated
    encoding = stated or json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"--encoding: there is no encoding {shown(stated)}. Give one {EXAMPLES}.") from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if stated:
            raise InputError(f"line {line}: this is not {stated} text. Give another --encoding.") from None
        if encoding != "utf-8":
            raise InputError(f"it begins as {encoding.upper()} text, but is cut off, or is binary.") from None
        text = _in_a_code_page(data, say, line)
    if "\0" in text:
        raise InputError("this is a binary file, not text.")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _in_a_code_page(data: bytes, say: Say, line: int) -> str:
    """A table has too few words for a statistical detector, which takes 東京 or 名古屋 for Windows-1252."""
    if re.search(rb"[\x00-\x08\x0e-\x19]", data):
        raise InputError("this is a binary file, not text.")
    readings = []
    for name, codec in CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            text = data.decode(codec)
            readings.append((len(re.findall(ODDITIES[codec], text[:SAMPLE])), name, text))
    if not readings:
        raise InputError(
            f"line {line}: this is not UTF-8, Windows-1252 or Shift_JIS text. Give its --encoding, {EXAMPLES}."
        )
    _, name, text = min(readings, key=lambda reading: reading[0])
    say(f"read as {name}. If a name looks wrong, give its --encoding, {EXAMPLES}.")
    return text
