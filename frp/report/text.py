"""Numbers, names and tables as people read them. A user's text stays text wherever it is put."""

import math
import re
import sys
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence


def amount(value: float | None, digits: int = 6) -> str:
    """With thousands separators, and at least this many significant digits and the cents."""
    if value is None:
        return "-"
    if not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 2)
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".")


def gap_at_most(low: float, high: float) -> str:
    """Rounded up, so that it is true as it is printed."""
    gap = 1 - low / high
    return percent(gap if gap < 1e-4 else math.ceil(gap * 1e4 - 1e-9) / 1e4)


def percent(share: float | None, decimals: int = 2) -> str:
    """Never rounded to 0% or to 100%, which are kept for the real thing."""
    if share is None:
        return "-"
    step = 10.0**-decimals
    if share in (0, 1):
        return f"{share:.0%}"
    if 100 * share < step:
        return f"<{step:g}%"
    if share < 1 and 100 * share > 100 - step:
        return f">{100 - step:g}%"
    return f"{share:,.{decimals}%}" if math.isfinite(share) else "infinite"


def share(value: float) -> str:
    """A size in percent, with as many decimals as show that it is not zero."""
    return f"{value:.{math.ceil(-math.log10(100 * value) - 1e-9)}%}" if 0 < value < 2e-4 else percent(value)


def fixed(value: float | None, scale: float) -> str:
    """With as many decimals as give `scale` six digits, so that a row of values can be compared."""
    if value is None or not 1e-3 <= scale < 1e12:
        return amount(value)
    return f"{value:,.{max(5 - math.floor(math.log10(scale)), 0)}f}"


def duration(seconds: float | None) -> str:
    if seconds is None or math.isinf(seconds):
        return "-"
    units = ((7200, 3600, "hours"), (120, 60, "minutes"), (1, 1, "s"), (0, 0.001, "ms"))
    count, unit = next((seconds / size, unit) for least, size, unit in units if seconds >= least)
    return f"{amount(float(f'{count:.3g}'))} {unit}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def joined(names: Iterable[str], word: str = "and", most: int = 30) -> str:
    """As in a sentence."""
    names = list(names)
    *rest, last = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most + 1 else names or [""]
    return f"{', '.join(rest)} {word} {last}" if rest else last


def wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        one_line(text),
        100,
        initial_indent=indent,
        subsequent_indent=indent,
        break_on_hyphens=False,
        break_long_words=False,
    )


def one_line(text: str) -> str:
    """Without line breaks, terminal codes or marks that turn the text's direction."""

    def is_unsafe(char: str) -> bool:
        return unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") or bool(
            re.match("[\u202a-\u202e\u2066-\u2069]", char)
        )

    return text if text.isprintable() else "".join(ascii(char)[1:-1] if is_unsafe(char) else char for char in text)


def safe_lines(text: str) -> str:
    return "\n".join(map(one_line, text.split("\n")))


def markdown(text: str) -> str:
    return re.sub(r"[\\`*\[\]|~$&@#]|<(?![\d ])|(?<![^\W_])_|_(?![^\W_])|:(?=//)", r"\\\g<0>", one_line(text))


def table(headers: Sequence[str], rows: Sequence[Sequence[str]], *, left: int = 1, as_markdown: bool = False) -> str:
    """The first `left` columns are text, and the others are figures."""
    from tabulate import tabulate

    def safe(text: str) -> str:  # what the terminal can't show is escaped first, so that the columns still line up
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        return (markdown if as_markdown else one_line)(text).encode(encoding, "backslashreplace").decode(encoding)

    return tabulate(
        [[safe(cell) for cell in row] for row in rows],
        [safe(header) for header in headers],
        tablefmt="pipe" if as_markdown else "simple",
        colalign=["left"] * left + ["right"] * (len(headers) - left),
        disable_numparse=True,
    )
