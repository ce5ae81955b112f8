"""A real inequality over binaries, written in small whole numbers.

A solver's tolerances blur whatever differs by less than about a millionth of a row, and it may then drop the best
plan without a word. So it is never shown such a difference: each row is rounded to 14 digits and split, as in long
addition, into rows of a few digits joined by carries. A row that is broken at all is then broken by 1 or more.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

DIGITS = 14
LARGEST = 30_000
"""No coefficient that a solver sees in a row is larger."""


@dataclass(frozen=True)
class Grid:
    """Values as whole multiples of one step: as large a step as they allow, so round data gives small numbers."""

    counts: list[int]
    step: float
    error: float
    """No value is further than this from its multiple, in steps."""


def on_grid(values: Sequence[float], scale: float) -> Grid:
    """For values from 0 to a few times `scale`."""
    finest = 10.0 ** max(math.floor(math.log10(scale or 1.0)) + 1 - DIGITS, -320)
    counts = [round(value / finest) for value in values]
    common = math.gcd(*counts) or 1
    return Grid([count // common for count in counts], finest * common, 0.6 / common)


def split(counts: list[int], limit: int) -> Iterator[tuple[list[int], int]]:
    """Rows for Σ counts·v ≤ limit, lowest digits first. Each row but the last adds a carry to the end of the v.

    With a = base·high + low, the row holds just when Σ low·v − base·carry ≤ limit's low and Σ high·v + carry ≤
    limit's high, for some whole carry ≥ 0.
    """
    while (largest := max(map(abs, counts), default=0)) > LARGEST:
        base = min(-(-largest // LARGEST), LARGEST)
        yield [*(count % base for count in counts), -base], limit % base
        counts, limit = [*(count // base for count in counts), 1], limit // base
    yield counts, limit
