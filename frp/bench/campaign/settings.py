"""Campaign files, format 1. The command line's options are the same settings, and override the file's."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, product
from pathlib import Path
from typing import Any

import numpy as np

from frp.bench import cases
from frp.bench.campaign.configuration import Configuration, configuration, unbound
from frp.bench.campaign.definition import Campaign, Limits, Outline
from frp.bench.cases import Case, CaseId, case_id
from frp.bench.optimum import exact_solver
from frp.contract.parameters import is_plain
from frp.files.raw.structured import check_fields, check_format, read_toml
from frp.problem.errors import InputError, located, shown, text
from frp.problem.generator import generate
from frp.problem.instance import Instance
from frp.problem.numbers import number, whole_number
from frp.proof.search import check_provable
from frp.running.lookup.catalogue import BUILT_IN, EXACT_SECONDS, Function, find, identified, label_of

FORMAT = 1
SOLVERS, SEEDS, OUT = ("ga-ts", "ga-sa"), 3, "gap-report"
FIRST_EVALUATIONS = 1_000_000
"""For a plain `frp gap`, so that its verdict is the same every time."""
MOST_RUNS, MOST_IN_A_GRID = 10**7, 10**5
TIMES = ("time_limit", "time_limit_per_facility")


def _seeds(value: Any, place: str) -> Sequence[int]:
    if isinstance(value, list | range | np.ndarray):
        return list(dict.fromkeys(whole_number(seed, place, most=2**53) for seed in _listed(value, place)))
    return range(whole_number(value, place, least=1, most=10**6))


_seconds = partial(number, zero=False, most=1e9)
CHECKS: dict[str, Callable[[Any, str], Any]] = {
    "name": text,
    "seeds": _seeds,
    "time_limit": _seconds,
    "time_limit_per_facility": _seconds,
    "max_evals": partial(whole_number, least=1, most=2**53),
    "reference": text,
    "reference_time_limit": _seconds,
    "patience": _seconds,
    "out": text,
}


@dataclass(frozen=True)
class Item:
    """One entry of `cases` or `solvers`."""

    value: Any
    folder: Path = field(default_factory=Path)
    place: str | None = None


def as_flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def gather(
    sources: Sequence[Any], solvers: Sequence[Any], options: dict[str, Any], place: Callable[[str], str] = as_flag
) -> dict[str, Any]:
    """The checked settings. Several sources add up; `solvers` and `options` replace what the files say."""
    given = _checked({key: value for key, value in options.items() if value is not None}, place)
    overridden = {*given, *(TIMES if given.keys() & TIMES else ())}
    settings: dict[str, Any] = {"cases": [], "solvers": []}
    for source in sources:
        is_campaign = isinstance(source, str) and source.lower().endswith(".toml")
        for key, value in (_read(Path(source)) if is_campaign else {"cases": [Item(source)]}).items():
            if key in ("cases", "solvers"):
                settings[key] += value
            elif key not in overridden and settings.setdefault(key, value) != value and key != "name":
                raise InputError(f"{source}: {key} is not as in the campaign file before it. Run them one by one.")
    if settings.keys() >= set(TIMES):
        raise InputError("one campaign file has time_limit, and another time_limit_per_facility. Run them one by one.")
    return settings | given | ({"solvers": list(map(Item, solvers))} if solvers else {})


def _read(path: Path) -> dict[str, Any]:
    with located(path):
        data = read_toml(path)
        check_format(data, FORMAT)
        check_fields(data, (), ("format", "cases", "solvers", *CHECKS))
        settings = _checked({key: value for key, value in data.items() if key in CHECKS}, str)
        for key in data.keys() & {"cases", "solvers"}:
            entries = enumerate(_listed(data[key], key), 1)
            settings[key] = [Item(value, path.parent, f"{path}: {key}, entry {k}") for k, value in entries]
    return settings | ({"out": str(path.parent / settings["out"])} if "out" in settings else {})


def _checked(values: dict[str, Any], place: Callable[[str], str]) -> dict[str, Any]:
    if values.keys() >= set(TIMES):
        raise InputError(f"give {' or '.join(map(place, TIMES))}, not both.")
    return {key: CHECKS[key](value, place(key)) for key, value in values.items()}


def cases_of(items: Sequence[Item], reading: dict[str, Any]) -> list[Case]:
    """Each once. `reading` has keywords of `frp.read` for all the cases, with lists of budgets."""
    found: dict[CaseId, Case] = {}
    for item in items:
        with located(item.place):
            for case in _cases(item, reading):
                found.setdefault(case_id(case.instance), case)
    return list(found.values())


def solver_items(settings: dict[str, Any]) -> list[Item]:
    return list(settings["solvers"] or map(Item, SOLVERS))


def solvers_of(items: Sequence[Item]) -> Iterator[list[Configuration]]:
    """Those of each item. Functions that share a name, as lambdas do, are numbered."""
    functions = defaultdict[str, list[Function]](list)

    def name_of(given: Function) -> str:
        function = unbound(given)[0]
        name = identified(getattr(function, "func", function))[0]
        name += " (function)" * (name in BUILT_IN)
        functions[name] += [function] * (function not in functions[name])
        return f"{name} ({earlier + 1})" if (earlier := functions[name].index(function)) else name

    for item in items:
        with located(item.place):
            found = _configurations(item, name_of)
        yield found


def _each_once(solvers: Iterable[Configuration]) -> list[Configuration]:
    """One that is named twice keeps a label that it was given."""
    by_key: dict[str, Configuration] = {}
    for new in solvers:
        old = by_key.setdefault(new.key, new)
        if (old.source.name, old.source.files) != (new.source.name, new.source.files):
            raise InputError("two campaign files give the same name to different solvers. Run them one by one.")
        if old.label == old.text:
            by_key[new.key] = new
    label, count = Counter(solver.label for solver in by_key.values()).most_common(1)[0]
    if count > 1:
        raise InputError(f"different solvers have the label {shown(label)}. Give each its own.")
    return list(by_key.values())


def campaign(
    settings: dict[str, Any], reading: dict[str, Any], command: str, solvers: Sequence[Configuration] = ()
) -> Campaign:
    """Load the cases, and the solvers unless they are given."""
    found = {case_id(case.instance): case for case in cases_of(settings["cases"] or [Item("small")], reading)}
    solvers = _each_once(solvers or chain(*solvers_of(solver_items(settings))))
    reference = exact_solver(settings.get("reference", "auto" if settings["cases"] else "cbc"))
    for case in found.values():
        if not case.known:
            reference.taking(case.instance)
        if case.instance.features:  # before any run, or a refusal would count as a loss
            for solver in (solver for solver in solvers if solver.is_built_in):
                find(solver.name).taking(case.instance)
            if settings.get("certify"):
                check_provable(case.instance)
    limits = Limits(*map(settings.get, Limits._fields))
    if not (settings["cases"] or settings["solvers"] or any(limits)):
        limits = Limits(max_evals=FIRST_EVALUATIONS)
    outline = Outline(
        name=settings.get("name"),
        command=command,
        cases={key: case.known for key, case in found.items()},
        solvers=solvers,
        seeds=settings.get("seeds", range(SEEDS)),
        limits=limits,
        reference=reference.label,
        reference_time_limit=settings.get("reference_time_limit", EXACT_SECONDS),
        certify=settings.get("certify", False),
    )
    if outline.run_count > MOST_RUNS:
        raise InputError(f"this campaign has {outline.run_count:,} runs; the limit is {MOST_RUNS:,}.")
    instances = {key.key: case.instance for key, case in found.items()}
    return Campaign(outline, instances, settings.get("patience"))


def _cases(item: Item, reading: dict[str, Any]) -> Iterator[Case]:
    if isinstance(case := item.value, Instance | Case):
        case = case if isinstance(case, Case) else Case(case, getattr(case, "optimum", None))
        yield from (cases.changed(case, **point) for point in _grid(reading))
        return
    table = item.value if isinstance(item.value, dict) else {"source": item.value}
    if table.keys() & {"family", "n"}:
        check_fields(table, ("family", "n"), ("budget", "budget_ratio", "seed"))
    else:
        check_fields(table, ("source",), ("budget", "budget_ratio", "transfer"))
    if reading.keys() & {"budget", "budget_ratio"}:
        table = {key: value for key, value in table.items() if key not in ("budget", "budget_ratio")}
    for point in _grid(table | reading):
        if "source" in point:
            yield from cases.load(text(point.pop("source"), "source"), item.folder, **point)
        else:
            made = generate(text(point.pop("family"), "family"), point.pop("n"), seed=point.pop("seed", 0))
            yield cases.changed(Case(made), **point)


def _configurations(item: Item, name_of: Callable[[Function], str]) -> list[Configuration]:
    """In a sweep, a label is followed by the values that vary."""
    table = item.value if isinstance(item.value, dict) else {"name": item.value}
    check_fields(table, ("name",), tuple(table))
    found, swept = [], [key for key, values in table.items() if key != "label" and len(_listed(values, key)) > 1]
    for point in _grid(table):
        for key, value in point.items():
            if hasattr(value, "isoformat"):
                raise InputError(f"{key}: {shown(value)} is a date or a time. Put it in quotation marks.")
            if key != "name" and not is_plain(value):
                raise InputError(f"{key}: {shown(value)} is no number, text or list. Bind it with functools.partial.")
        given = point.pop("name")
        name = name_of(given) if callable(given) else ""
        new = configuration(given if callable(given) else text(given, "name"), point, item.folder, name)
        varied = {key: point.get(key, new.name) for key in swept}
        found.append(new if new.label == new.text else replace(new, label=label_of(new.label, varied)))
    return found


def _grid(table: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Every combination of the values that are given as lists."""
    axes = [_listed(value, key) for key, value in table.items()]
    if (size := math.prod(map(len, axes))) > MOST_IN_A_GRID:
        raise InputError(f"it has {size:,} combinations; the limit is {MOST_IN_A_GRID:,}.")
    return (dict(zip(table, point, strict=True)) for point in product(*axes))


def _listed(value: Any, place: str) -> list[Any]:
    """From Python it may be a range, or NumPy's."""
    value = list(value) if isinstance(value, range) else value.tolist() if isinstance(value, np.ndarray) else value
    if isinstance(value, list) and not value:
        raise InputError(f"{place}: the list is empty.")
    return [x.item() if isinstance(x, np.generic) else x for x in (value if isinstance(value, list) else [value])]
