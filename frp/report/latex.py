"""A document's tables in LaTeX, each with a label, and no wider than a paper's text."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from frp.report.document import Block, Marked, Table
from frp.report.text import one_line

WIDTH, BETWEEN = 16 / 2.54 * 72.27, 6.0
"""In points, as are all lengths here: of the text, and between two columns."""
LEAST_FOR_TEXT = 55.0
POINTS = {"iljI.,:;!|'()[] ft": 3.4, "0123456789-/*_aceorsz": 4.3, "bdghknpquvxy": 4.8, "mwMW%@&#": 8.9}
"""Upper bounds on each character's width in Computer Modern at 8 points. Any other has 7."""
POINTS_OF = {char: size for chars, size in POINTS.items() for char in chars}
BOLD = 1.16
ESCAPES = {char: f"\\{char}" for char in "#$%&_{}"} | {char: f"{{{char}}}" for char in "[]*`"}
ESCAPES |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
ESCAPES |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}


def as_latex(blocks: Sequence[Block]) -> str:
    seen, tables = Counter[str](), []
    for table in (block for block in blocks if isinstance(block, Table)):
        words = re.findall(r"[a-z0-9]+", re.split(r"[.,:]", table.caption.lower())[0])
        for columns in _parts(table):
            seen[name := "-".join(["tab:frp", *words[:5]])] += 1
            tables.append(_table(table, columns, name if seen[name] == 1 else f"{name}-{seen[name]}"))
    return "\n".join(tables)


def escaped(text: str) -> str:
    return "".join(ESCAPES.get(char, char) for char in one_line(text)).replace("--", "-{}-")


def _parts(table: Table) -> Iterator[list[int]]:
    """Figures are never broken. Those that don't fit go on in another table, which repeats what names each row."""
    keys = list(range(table.ungrouped if table.groups else table.left))
    step, columns = 2 if table.groups else 1, list(keys)
    for first in range(len(keys), len(table.headers), step):
        more = list(range(first, first + step))
        if columns != keys and sum(_least_width(table, k) + BETWEEN for k in columns + more) > WIDTH:
            yield columns
            columns = list(keys)
        columns = columns + more
    yield columns


def _least_width(table: Table, column: int) -> float:
    return min(_width(table, column), LEAST_FOR_TEXT) if column < table.left else _width(table, column)


def _width(table: Table, column: int) -> float:
    """With its heading broken into words."""
    return max(map(_length, [*table.headers[column].split(), *(row[column] for row in table.rows), "0"]))


def _length(text: str) -> float:
    points = (POINTS_OF.get(char, 7.0) for char in one_line(text))
    return sum(points) * (BOLD if isinstance(text, Marked) else 1)


def _widths(table: Table, columns: list[int]) -> dict[int, float]:
    """The columns of text share what the figures leave, and headings get any room that is left then."""
    widths = {k: _width(table, k) for k in columns if k >= table.left}
    texts = sorted((_width(table, k), k) for k in columns if k < table.left)
    for done, (width, k) in enumerate(texts):
        widths[k] = min(width, (WIDTH - BETWEEN * len(columns) - sum(widths.values())) / (len(texts) - done))
    spare = (WIDTH - BETWEEN * len(columns) - sum(widths.values())) / len(columns)
    return {k: max(width, min(width + spare, _length(table.headers[k]))) for k, width in widths.items()}


def _table(table: Table, columns: list[int], label: str) -> str:
    widths = _widths(table, columns)

    def line(cells: Sequence[str], place: str = "t") -> str:
        sides = (r"\raggedright" if k < table.left else r"\raggedleft" for k in columns)
        return " & ".join(_cell(cells[k], widths[k], place, s) for k, s in zip(columns, sides, strict=True)) + r" \\"

    head = [r"\toprule", line(table.headers, "b")]
    if table.groups:
        above = (
            _cell(table.groups[(k - table.ungrouped) // 2], widths[k] + BETWEEN + widths[k + 1], "b", r"\centering")
            for k in columns[table.ungrouped :: 2]
        )
        groups = "".join(rf" & \multicolumn{{2}}{{c}}{{{group}}}" for group in above)
        head.insert(1, " &" * (table.ungrouped - 1) + groups + r" \\")
    lines = [
        rf"{{\fontsize{{8}}{{10}}\selectfont\setlength{{\tabcolsep}}{{{BETWEEN / 2:g}pt}}",
        rf"\begin{{longtable}}{{{'l' * table.left:r<{len(columns)}}}}",
        rf"\caption{{{_breakable(table.caption)}}}\label{{{label}}} \\",
        *[*head, r"\midrule\endfirsthead", *head, r"\midrule\endhead"],
        *map(line, table.rows),
        r"\bottomrule\end{longtable}}",
    ]
    return "\n".join(lines) + "\n"


def _cell(text: str, width: float, place: str, side: str) -> str:
    if _length(text) > width + 0.01:
        return rf"\parbox[{place}]{{{width:.1f}pt}}{{{side}\strut {_breakable(text, width)}\strut}}"
    return rf"\textbf{{{escaped(text)}}}" if isinstance(text, Marked) else escaped(text)


def _breakable(text: str, width: float = 250) -> str:
    """A word that is too long for a line can break after a mark such as a comma or, failing that, anywhere."""

    def broken(word: str) -> Iterator[str]:
        for piece in [word] if _length(word) <= width + 0.01 else re.split(r"(?<=[,:=/_-])", word):
            yield from [piece] if _length(piece) <= width + 0.01 else piece

    return " ".join(r"\allowbreak{}".join(map(escaped, broken(word))) for word in text.split(" "))
