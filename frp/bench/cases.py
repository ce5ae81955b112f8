"""Where cases come from: a file, a folder of files, or a built-in suite."""

import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from frp.bench.optimum import Optimum
from frp.files.instance_file import read
from frp.files.optima_file import read_optima
from frp.problem.errors import InputError, unknown
from frp.problem.generator import FAMILIES, generate
from frp.problem.instance import Instance

SUITES = Path(__file__).with_name("suites")
BUILT_IN = ("small", "edge", "full-size")


@dataclass(frozen=True, eq=False)
class Case:
    instance: Instance
    known: Optimum | None = None


def load(source: str, folder: Path = Path(), *, transfer: float | None = None, **budget: float) -> list[Case]:
    """A path from `folder`, or else the name of a built-in suite. A `budget` or `budget_ratio` replaces their own."""
    path = folder / source
    if source in BUILT_IN and not (path.is_file() or any(map(_is_instance, path.glob("*")))):
        found = _small() if source == "small" else _suite(SUITES / source, transfer, budget)
    elif os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        found = _suite(path, transfer, budget)
    elif not path.suffix and not os.path.lexists(path):
        raise unknown("file, folder or built-in suite", source, BUILT_IN)
    else:
        found = [Case(read(path, transfer=transfer, **budget))]
    return [changed(case, **budget) for case in found]


def changed(case: Case, budget: float | None = None, budget_ratio: float | None = None) -> Case:
    """With another budget, if one is given, and then without its listed optimum."""
    if budget is None and budget_ratio is None:
        return case
    return Case(case.instance._changed(budget=budget, budget_ratio=budget_ratio))


def _small() -> list[Case]:
    sizes = ((12, 0.8), (14, 0.7), (16, 0.6))
    return [Case(generate(family, n, budget_ratio=ratio)) for family in FAMILIES for n, ratio in sizes]


def _is_instance(file: Path) -> bool:
    """Not a hidden file, or the lock that Excel leaves beside an open one."""
    return file.suffix.lower() in (".json", ".csv", ".tsv", ".xlsx") and not file.name.startswith((".", "~$"))


def _suite(folder: Path, transfer: float | None, budget: dict[str, float]) -> list[Case]:
    if (folder / "optima.csv").exists():
        rows = read_optima(folder / "optima.csv", partial(read, transfer=transfer))
        return [Case(instance, listed and Optimum(*listed, "optima.csv")) for instance, listed in rows]
    files = sorted(file for file in folder.iterdir() if _is_instance(file))
    if not files:
        raise InputError(f"{folder}: there is no instance file (JSON, CSV, TSV or xlsx) in this folder.")
    return [Case(read(file, transfer=transfer, **budget)) for file in files]
