"""A document made of plain text, and the same as Markdown, HTML or terminal output. Text stays text in each."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from frp.report.text import markdown, one_line, table

if TYPE_CHECKING:
    import jinja2


class Marked(str):
    """A cell in bold."""


@dataclass(frozen=True)
class Section:
    title: str
    level: int = 2


@dataclass(frozen=True)
class Command:
    text: str


@dataclass(frozen=True)
class Picture:
    path: str
    description: str
    png: bytes


@dataclass(frozen=True)
class Table:
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    """For LaTeX, where a table stands alone."""
    left: int = 1
    """So many columns are text, and the others are figures."""
    groups: Sequence[str] = ()
    """Each heads two of the last columns."""

    @property
    def ungrouped(self) -> int:
        return len(self.headers) - 2 * len(self.groups)

    def __str__(self) -> str:
        return table(self.headers, self.rows, left=self.left)


Block = str | Section | Command | Picture | Table


def as_markdown(blocks: Sequence[Block]) -> str:
    return "\n\n".join(map(_markdown, blocks)) + "\n"


def _markdown(block: Block) -> str:
    match block:
        case Section(title, level):
            return f"{'#' * level} {markdown(title)}"
        case Command(text):
            return f"    {one_line(text)}"
        case Picture(path, description):
            return f"![{markdown(description)}]({path})"
        case Table(headers, rows, _, left, groups):
            above = [""] * block.ungrouped + [f"{group}: " for group in groups for _ in range(2)]
            lines = [
                [markdown(group + header) for group, header in zip(above, headers, strict=True)],
                [":--"] * left + ["--:"] * (len(headers) - left),
                *([f"**{markdown(c)}**" if isinstance(c, Marked) else markdown(c) for c in row] for row in rows),
            ]
            return "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return re.sub(r"^\s*(\d*)([-+>=]|[.)](?= ))", r"\1\\\2", markdown(block))  # or it could start a list or a quotation


def as_html(blocks: Sequence[Block]) -> str:
    """One file, with its pictures inside."""
    return _rendered("page.html", blocks)


def as_html_part(blocks: Sequence[Block]) -> str:
    """For a notebook, which has a style of its own."""
    return _rendered("blocks.html", blocks)


def _rendered(template: str, blocks: Sequence[Block]) -> str:
    return _templates().get_template(template).render(blocks=blocks)


@cache
def _templates() -> "jinja2.Environment":
    import jinja2

    pages = jinja2.Environment(loader=jinja2.PackageLoader("frp.report", "."), autoescape=True, trim_blocks=True)
    pages.filters |= {
        "line": one_line,
        "kind": lambda x: type(x).__name__,
        "b64": lambda x: base64.b64encode(x).decode(),
    }
    return pages
