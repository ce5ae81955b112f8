"""What each optimum of a campaign rests on, under `--certify`."""

from collections import Counter
from collections.abc import Mapping

from frp.bench.cases import CaseId
from frp.bench.optimum import Optimum
from frp.report.document import Block, Section, Table
from frp.report.text import amount, one_line

BASES = {
    "certified": "certified",
    "floating_point": "proven in floating point",
    "listed": "just listed",
    "certified_bound": "unproven with a certified bound",
    "unproven": "unproven",
}


def counts(optima: Mapping[CaseId, Optimum]) -> dict[str, int]:
    found = Counter(optimum.basis for optimum in optima.values())
    return {basis: found[basis] for basis in BASES}


def note(optima: Mapping[CaseId, Optimum]) -> str:
    shown = [(basis, count) for basis, count in counts(optima).items() if count or "unproven" not in BASES[basis]]
    parts = (f"{count:,} {BASES[basis]}" for basis, count in shown)
    return f"Optima: {', '.join(parts)}. A certified one has a proof that was checked in exact arithmetic."


def blocks(optima: Mapping[CaseId, Optimum]) -> list[Block]:
    rows = [
        [case.name, amount(case.budget_ratio, 3), BASES[optimum.basis], _figures(optimum)]
        for case, optimum in sorted(optima.items(), key=lambda pair: pair[1].basis == "certified")
    ]
    headers = ["Instance", "Budget ratio", "The optimum is", "Optimum"]
    return [Section("The optima"), Table(headers, rows, "What each optimum rests on.", 4)]


def failures(refuted: Mapping[CaseId, Optimum], optima: Mapping[CaseId, Optimum]) -> list[str]:
    return [
        one_line(
            f"Failed verification: on {case.name}, budget ratio {amount(case.budget_ratio, 3)}, {old.source} has "
            f"{_figures(old)}, but the certified optimum is {_figures(optima[case])}. The gaps are to that one."
        )
        for case, old in refuted.items()
        if case in optima
    ]


def _figures(optimum: Optimum) -> str:
    if optimum.ofv is None:
        return "no plan"
    cost = "" if optimum.cost is None else f" for {amount(optimum.cost, 12)}"
    return f"OFV {'' if optimum.proven else 'at most '}{amount(optimum.ofv, 12)}{cost}"
