"""What `frp.gap` gives."""

from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from frp.report.document import as_html_part
from frp.report.gap import folder
from frp.report.gap.runs_csv import rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from frp.report.gap.findings.overview import Findings


class Study:
    """A campaign's runs, and what they show. It prints as `frp gap` does, and is a table in a notebook."""

    def __init__(self, findings: "Findings") -> None:
        self._findings = findings

    @cached_property
    def runs(self) -> list[dict[str, Any]]:
        """With the columns of runs.csv."""
        return list(rows(self._findings.results))

    @property
    def passed(self) -> bool:
        """No run failed, no optimum was wrong, and every solver passed the gate."""
        return self._findings.passed

    @cached_property
    def figures(self) -> "dict[str, Figure]":
        """By name, those of the report: the ones that say something about this campaign."""
        from frp.report.gap.figures import telling

        return {drawn.name: drawn.figure for drawn in telling(self._findings)}

    def figure(self, name: str) -> "Figure":
        """A new Matplotlib figure of any kind, also one that the report leaves out."""
        from frp.report.gap.figures import named

        return named(self._findings, name)

    def to_dict(self) -> dict[str, Any]:
        """What `frp gap --json` prints."""
        return self._findings.as_json()

    def save(self, out: str | PathLike[str]) -> None:
        """Write the report to a folder."""
        folder.prepare(Path(out))
        folder.write(self._findings, Path(out))

    def __repr__(self) -> str:
        return str(self._findings)

    def _repr_html_(self) -> str:
        return as_html_part([*self._findings.opening(), *self._findings.failures])
