"""What an Excel number format says: a currency, a unit, a percentage, or that a number is shown in thousands."""

import re
from collections.abc import Callable
from functools import lru_cache, partial

from frp.files.sheets.cells import Share, styled

PART = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(?P<code>General|.)', re.I
)


@lru_cache(maxsize=1000)
def cell_maker(number_format: str) -> Callable[[float], float]:
    """Only the first section counts, which is for numbers above zero."""
    words = codes = ""
    for part in PART.finditer(number_format):
        code = part["code"] or ""
        if code == ";":
            break
        if code.lower() == "general" or (code and code in "0#?.,%Ee+-/@"):
            words, codes = words + " ", codes + code
        else:
            words += part["quoted"] or part["escaped"] or part["currency"] or code
    if "%" in codes:
        return Share
    commas = re.search(r"[0#?](,+)(?![,0#?])", codes)
    unit = " ".join(words.split()).strip(" ()-+'.,")
    return partial(styled, unit=unit, divisor=1000 ** len(commas[1]) if commas else 1) if unit or commas else float
