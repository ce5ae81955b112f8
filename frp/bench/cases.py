"""Where cases come from: a file, a folder of files, or a built-in suite."""

import os
from dataclasses import dataclass
from pathlib import Path

from frp.bench.optima_file import read_optima
from frp.bench.optimum import Optimum
from frp.problem.errors import InputError, unknown
from frp.problem.generator import FAMILIES, generate
from frp.problem.instance import Instance
from frp.problem.instance_file import read

SUITES = Path(__file__).with_name("suites")
BUILT_IN = ("small", "edge", "full-size")


@dataclass(frozen=True, eq=False)
class Case:
    instance: Instance
    known: Optimum | None = None


def load(source: str) -> list[Case]:
    """A path, or else the name of a built-in suite."""
    path = Path(source)
    if source in BUILT_IN and not (path.is_file() or any(path.glob("*.json"))):
        return _small() if source == "small" else _suite(SUITES / source)
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        return _suite(path)
    if not path.suffix and not os.path.lexists(path):
        raise unknown("file, folder or built-in suite", source, BUILT_IN)
    return [Case(read(path))]


def _small() -> list[Case]:
    sizes = ((12, 0.8), (14, 0.7), (16, 0.6))
    return [Case(generate(family, n, budget_ratio=ratio)) for family in FAMILIES for n, ratio in sizes]


def _suite(folder: Path) -> list[Case]:
    if (folder / "optima.csv").exists():
        return [Case(instance, known) for instance, known in read_optima(folder / "optima.csv")]
    files = sorted(file for file in folder.iterdir() if file.suffix.lower() == ".json" and file.name[0] != ".")
    if not files:
        raise InputError(f"{folder}: there is no instance file (*.json) in this folder.")
    return [Case(read(file)) for file in files]
