"""The reasons for a plan's decisions, in words and as records."""

from collections.abc import Sequence
from typing import Any

from frp.contract.result import Result
from frp.planning.why import Reason
from frp.problem.plan import stranded
from frp.report.document import Table
from frp.report.planning.plan import caution, goods, headlines, money, title, what_is_proven
from frp.report.planning.rules import why_stranded
from frp.report.text import joined, one_line, wrapped

METHOD = "Each decision was reversed in turn, and the best plan found again at the same budget."
DIGITS = 6


def heading_of(result: Result) -> list[str]:
    assert result.plan
    return [title(result.plan), *headlines(result.plan), what_is_proven(result), *caution(result.instance)]


def describe_reasons(result: Result, reasons: Sequence[Reason]) -> str:
    paragraphs = ["\n".join(map(one_line, heading_of(result))), METHOD]
    for reason in reasons:
        explanation = wrapped(f"{_if_reversed(reason)} {_proof(reason)}.", indent="  ")
        paragraphs.append(f"{one_line(reason.name)} {_decision(reason)}.\n{explanation}")
    return "\n\n".join(paragraphs)


def reasons_table(reasons: Sequence[Reason]) -> Table:
    rows = [[reason.name, _decision(reason), _if_reversed(reason), _proof(reason)] for reason in reasons]
    return Table(["Facility", "Decision", "If it were reversed", "Proof"], rows, left=4)


def record(reason: Reason) -> dict[str, Any]:
    other = reason.reversal.plan
    return {
        "name": reason.name,
        "decision": "keep" if reason.is_open else "close",
        "by_rule": reason.is_by_rule,
        "status": reason.reversal.status,
        "proven": reason.is_proven,
        "tie": reason.is_tie,
        "output_lost": reason.output_lost,
        "cost_change": reason.cost_change,
        "closes_instead": reason.closes_instead,
        "opens_instead": reason.opens_instead,
        "ofv": other and other.ofv,
        "cost": other and other.cost,
        "assignment": other and other.assignment.tolist(),
    }


def _decision(reason: Reason) -> str:
    return ("stays open" if reason.is_open else "closes") + ", by a rule" * reason.is_by_rule


def _proof(reason: Reason) -> str:
    return (
        "Proven" + " for the numbers as read" * bool(reason.plan.instance.reading.questions)
        if reason.is_proven
        else "Not proven"
    )


def _if_reversed(reason: Reason) -> str:
    instance, lost, dearer = reason.plan.instance, reason.output_lost, reason.cost_change
    act = ("closing it" if reason.is_open else "keeping it open") + ", against the rule," * reason.is_by_rule
    if len(stranded(reason.reversal.instance)):
        return f"It cannot close. {why_stranded(reason.reversal.instance)}"
    if lost is None or dearer is None:
        what = "fits" if reason.reversal.status == "infeasible" else "was found within"
        return f"With it {'closed' if reason.is_open else 'open'}, no plan {what} the budget."
    output = (
        f"{'loses' if lost > 0 else 'gains'} {goods(abs(lost), instance, DIGITS)} in output"
        if lost
        else "keeps the same output"
    )
    cost = (
        f"costs {money(abs(dearer), instance, DIGITS)} {'more' if dearer > 0 else 'less'}"
        if dearer
        else "costs the same"
    )
    sentences = [
        f"A tie: {act} {output}, and {cost}." if reason.is_tie else f"{act.capitalize()} {output}, and {cost}."
    ]
    if (lost, dearer) < (0, 0) and not reason.is_by_rule:
        sentences.append("So this is a better plan than the one above, which needs more time.")
    closes, opens = reason.closes_instead, reason.opens_instead
    changes = [f"{joined(closes)} close{'s' * (len(closes) == 1)}"] * bool(closes)
    changes += [f"{joined(opens)} stay{'s' * (len(opens) == 1)} open"] * bool(opens)
    return " ".join([*sentences, f"Instead, {', and '.join(changes)}." if changes else "No other decision changes."])
