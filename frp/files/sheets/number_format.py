"""What an Excel number format says (ECMA-376 part 1, 18.8.30-31): a date, a unit, a share, thousands, or a code."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache, partial

from frp.files.sheets.cells import Cell, Style, as_text

PART = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]|\[(?P<elapsed>[hms]+)\]|\[[^\]]*\]|[_*].'
    r"|(?P<code>General|(?<=[0#.])E[-+]|(?<=s)\.0+|.)",
    re.I,
)
DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82)}
"""Of the built-in formats, which a file gives by number alone. From 27 on, most depend on the language."""
SHARES = {9, 10, 67, 68}


@lru_cache(maxsize=1000)
def cell_maker(number: int, number_format: str, *, from_1904: bool) -> Callable[[float], Cell]:
    """Only the first section counts, which is for numbers above zero. Its digits are `pattern`'s 0 and #."""
    pattern: list[tuple[str, bool]] = []
    letters = ""
    for part in PART.finditer(number_format):
        if (code := part["code"] or "") == ";":
            break
        is_code = bool(re.fullmatch(r"(?i)general|E[-+]|[0#?.,%/@]", code))
        pattern.append((part["quoted"] or part["escaped"] or part["currency"] or code, is_code))
        letters += "" if is_code else part["elapsed"] or code
    codes = "".join(text for text, is_code in pattern if is_code)
    if number in DATES or (re.search("(?i)[dmyhsgea]", letters) and not re.search("(?i)[0#?@]|general", codes)):
        return partial(_date, datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30))
    commas = re.search(r"[0#?](,+)(?![,0#?])", codes)
    unit = " ".join("".join(" " if is_code else text for text, is_code in pattern).split()).strip(" ()-+'.,")
    if codes.lower() in ("", "general", "@") and not unit and number not in SHARES:
        return float
    divisor, is_share = 1000 ** len(commas[1]) if commas else 1, "%" in codes or number in SHARES
    return Style(unit, divisor, is_share, partial(_shown, pattern)).cell


def _date(first_day: datetime, days: float) -> str:
    with suppress(OverflowError, ValueError):
        return (first_day + timedelta(seconds=round(days * 86400))).isoformat(" ").removesuffix(" 00:00:00")
    return "#DATE!"


def _shown(pattern: list[tuple[str, bool]], value: float) -> str:
    """A code such as 0010, P-07 or 1.10. Any other number is given plainly, and never rounded."""
    whole, _, decimals = "".join(text for text, is_code in pattern if is_code).partition(".")
    digits = f"{value:.{decimals.count('0')}f}"
    if not re.fullmatch("#*0+", whole) or decimals.strip("0") or value < 0 or float(digits) != value:
        return as_text(float(value))
    left = list(digits.zfill(whole.count("0") + bool(decimals) + len(decimals)))
    places, texts = [k for k, (_, is_code) in enumerate(pattern) if is_code], [text for text, _ in pattern]
    for k in places[:0:-1]:
        texts[k] = left.pop() if left else ""
    texts[places[0]] = "".join(left)  # the first place takes all that the others have no room for
    return "".join(texts).strip()
