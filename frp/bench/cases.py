"""A case is an instance at one budget. Cases come from a file, a folder of files, or a built-in suite."""

import hashlib
import os
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from frp.bench.optimum import LISTED, Optimum
from frp.files import options
from frp.files.instance_file import read
from frp.files.optima_file import read_optima
from frp.files.raw.notices import Notices
from frp.files.sheets.answers import FIGURES
from frp.files.sheets.headings import BUDGETS
from frp.problem.errors import InputError, NotAnInstance, shown, unknown
from frp.problem.generator import FAMILIES, generate
from frp.problem.instance import COLUMNS, PLACES, Instance, additions
from frp.problem.numbers import TOLERANCE, TOLERANCE_OF_AMOUNTS

SUITES = Path(__file__).with_name("suites")
BUILT_IN = ("small", "edge", "full-size", "shapes", "hard")


@dataclass(frozen=True, eq=False)
class Case:
    instance: Instance
    known: Optimum | None = None


class CaseId(NamedTuple):
    """Which case it is, without its data."""

    key: str
    """Changes with any name, number or rule."""
    name: str
    n: int
    budget: float
    budget_ratio: float | None
    instance_key: str = ""
    """Shared by the cases that differ only in their budget. Campaigns stored in format 1 lack it."""

    @property
    def instance(self) -> str:
        """The unit of every statistic."""
        return self.instance_key or f"{self.name}, n = {self.n}"

    @property
    def tolerance(self) -> float:
        return TOLERANCE_OF_AMOUNTS if self.instance_key.startswith("a") else TOLERANCE

    @property
    def family(self) -> str:
        """The name up to its first digit, as in tight-20-seed3. Without one, or with nothing before it, all of it."""
        return re.sub(r"[\W_]*\d.*", "", self.name, flags=re.DOTALL) or self.name


def case_id(instance: Instance) -> CaseId:
    arrays = [getattr(instance, key).astype("<f8").tobytes() for key in (*COLUMNS, "transfer")]
    data = b"".join([*arrays, instance.allowed.tobytes() if instance.has_rules else b""])
    more = {key: value for key, value in additions(instance).items() if key not in PLACES and instance.features}
    data += b"".join(
        key.encode() + (x.tobytes() if hasattr(x, "tobytes") else ascii(x).encode()) for key, x in more.items()
    )
    names_and_budget = ascii((instance.name, instance.names, instance.budget)).encode()
    key = hashlib.sha256(names_and_budget + data).hexdigest()[:24]
    letter = "a" if instance.make_less else "i"  # it also keeps a spreadsheet from seeing a number
    instance_key = letter + hashlib.sha256(data).hexdigest()[:24]
    return CaseId(key, instance.name, instance.n, instance.budget, instance.budget_ratio, instance_key)


class SuiteInstance(Instance):
    """An instance that carries the optimum which its suite lists, or None. With any change it is a plain one again."""

    optimum: Optimum | None


def suite(source: str | os.PathLike[str]) -> list[SuiteInstance]:
    """The cases of a built-in suite, such as "full-size", or of a folder. `frp.gap` uses their listed optima."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"suite: expected a name or a path, found {shown(source)}.")
    instances = []
    for case in load(os.fspath(source)):
        instances.append(instance := object.__new__(SuiteInstance))
        vars(instance).update(vars(case.instance), optimum=case.known)
    return instances


def load(source: str, folder: Path = Path(), **reading: Any) -> list[Case]:
    """A path from `folder`, or else the name of a built-in suite. `reading` has the keywords of `frp.read`."""
    path = folder / source
    if source in BUILT_IN and not (path.is_file() or any(map(_is_instance, path.glob("*")))):
        return (
            [changed(case, **reading) for case in _small()] if source == "small" else _suite(SUITES / source, reading)
        )
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        return _suite(path, reading)
    if not path.suffix and not os.path.lexists(path):
        raise unknown("file, folder or built-in suite", source, BUILT_IN)
    return [Case(read(path, **reading))]


def changed(case: Case, budget: float | None = None, budget_ratio: float | None = None, **reading: Any) -> Case:
    """With another budget, more rules or another model, if any are given, and then without its listed optimum."""
    if budget is not None or budget_ratio is not None:
        case = Case(case.instance.replace(budget=budget, budget_ratio=budget_ratio))
    if reading.keys() & {*FIGURES}:
        raise InputError(
            "these cases are not read from a file, so they take no options for distances, freight or years."
        )
    instance = options.applied(case.instance, reading)
    return case if instance is case.instance else Case(instance)


def _small() -> list[Case]:
    sizes = ((12, 0.8), (14, 0.7), (16, 0.6))
    return [Case(generate(family, n, budget_ratio=ratio)) for family in FAMILIES for n, ratio in sizes]


def _is_instance(file: Path) -> bool:
    """Not a hidden file, or the lock that Excel leaves beside an open one."""
    return file.suffix.lower() in (".json", ".csv", ".tsv", ".xlsx", ".xls", ".ods") and not file.name.startswith(
        (".", "~$")
    )


def _suite(folder: Path, reading: dict[str, Any]) -> list[Case]:
    if (folder / "optima.csv").exists():
        layout = {key: value for key, value in reading.items() if key not in (*BUDGETS, *options.RULES)}
        rows = read_optima(folder / "optima.csv", partial(read, **layout), reading.get("encoding"))
        is_changed = bool(layout.keys() & {*FIGURES, *options.MODEL})
        rest = {key: value for key, value in reading.items() if key not in layout}
        return [
            changed(Case(own, None if is_changed else known and Optimum(*known, LISTED)), **rest) for own, known in rows
        ]
    cases = []
    for file in sorted(filter(_is_instance, folder.iterdir())):
        try:
            cases.append(Case(read(file, **reading)))
        except NotAnInstance:
            Notices(file)("this is a plan or another result, so it is no case of the suite.")
    if not cases:
        raise InputError(f"{folder}: there is no instance file (JSON, or a spreadsheet) in this folder.")
    return cases
