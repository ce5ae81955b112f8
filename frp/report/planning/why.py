"""The reasons for a plan's decisions, in words and as records."""

import math
from collections.abc import Sequence
from typing import Any

from frp.contract.result import Result
from frp.planning.alternative import Alternative
from frp.planning.why import Elsewhere, Reason, merits
from frp.problem.plan import stranded, targets
from frp.report.document import Table
from frp.report.planning import alternatives, saving
from frp.report.planning.figures import goods
from frp.report.planning.plan import caution, headlines, share_to_keep, title, what_is_proven
from frp.report.planning.rules import why_stranded
from frp.report.text import joined, one_line, wrapped

MERITS = {"nearest": "is the nearest", "best rate": "has the best rate"}


def method(result: Result) -> str:
    again = "the best plan found again at the same budget"
    if share_to_keep(result) is not None:
        again = "the cheapest plan found again that keeps the share"
    return f"Each decision was reversed in turn, and {again}."


def heading_of(result: Result) -> list[str]:
    plan = result.plan
    assert plan
    figures = [*headlines(plan, share_to_keep(result)), *saving.notes(plan)]
    return [title(plan), *figures, what_is_proven(result), *caution(result.instance)]


def describe_reasons(result: Result, reasons: Sequence[Reason]) -> str:
    paragraphs = ["\n".join(map(one_line, heading_of(result))), method(result)]
    for reason in reasons:
        first, *rest = paragraphs_of(reason)
        paragraphs.append("\n".join([one_line(first), *(wrapped(text, indent="  ") for text in rest)]))
    return "\n\n".join(paragraphs)


def paragraphs_of(reason: Reason) -> list[str]:
    reversal, *moves = (f"{text} {_proof(found)}." for text, found in _explanations(reason))
    return [
        f"{reason.name} {_decision(reason)}.",
        reversal,
        *([] if reason.is_open else [_destination(reason)]),
        *moves,
    ]


def reasons_table(reasons: Sequence[Reason]) -> Table:
    rows = [
        [reason.name, _decision(reason) if found is reason else _destination(reason), text, _proof(found)]
        for reason in reasons
        for text, found in _explanations(reason)
    ]
    return Table(["Facility", "Decision", "If it were otherwise", "Proof"], rows, left=4)


def record(reason: Reason) -> dict[str, Any]:
    names = reason.plan.instance.names
    elsewhere = [
        {"target": names[other.target], "merits": [*other.merits]} | alternatives.record(other)
        for other in reason.elsewhere
    ]
    own = {"name": reason.name, "decision": "keep" if reason.is_open else "close", "by_rule": reason.is_by_rule}
    return own | alternatives.record(reason, reason.facility) | {"elsewhere": elsewhere}


def _decision(reason: Reason) -> str:
    return ("stays open" if reason.is_open else "closes") + ", by a rule" * reason.is_by_rule


def _proof(found: Alternative) -> str:
    return alternatives.proof(found, found.is_proven)


def _explanations(reason: Reason) -> list[tuple[str, Alternative]]:
    return [(_if_reversed(reason), reason), *((_if_sent(reason, other), other) for other in reason.elsewhere)]


def _if_reversed(reason: Reason) -> str:
    if len(stranded(reason.other.instance)):
        return f"It cannot close. {why_stranded(reason.other.instance)}"
    if reason.other.plan is None:
        return f"With it {'closed' if reason.is_open else 'open'}, {alternatives.no_plan(reason)}."
    return _consequences("closing it" if reason.is_open else "keeping it open", reason, reason.facility)


def _destination(reason: Reason) -> str:
    plan, names = reason.plan, reason.plan.instance.names
    found, own = targets(plan, reason.facility), merits(plan, reason.facility)
    if not found:
        return "None of its work is moved."
    is_expected = len(found) == 1 and found[0] in own
    merit = f", which {_merit(own[found[0]])} of those that can take it" if is_expected else ""
    return f"Its work goes to {joined(names[j] for j in found)}{merit}."


def _if_sent(reason: Reason, other: Elsewhere) -> str:
    plan, instance, j = reason.plan, reason.plan.instance, other.target
    if not instance.allowed[j, j] or instance.rules.forbidden[reason.facility, j]:
        return f"A rule keeps its work from {instance.names[j]}."
    room = instance.capacity[j] + instance.extra_capacity[j] - plan.production[j]
    coming = (instance.output[reason.facility] - plan.sent[reason.facility, j]) * instance.transfer[reason.facility, j]
    fact = f"{instance.names[j]} {_merit(other.merits)} of those that can take it"
    if not other.merits:
        fact = f"{instance.names[j]} {'stays open' if plan.x[j] else 'closes'} in this plan"
        room = room if plan.x[j] else math.inf
    if room < 1e-6 * instance.capacity[j]:
        fact += ", but is full"
    elif room < coming:
        fact += f", but has room for only {goods(room, instance, 4)} more"
    if other.other.plan is None:
        return f"{fact}. With all of it sent there, {alternatives.no_plan(other)}."
    return f"{fact}. {_consequences('sending it there alone' if instance.split else 'sending it there', other, None)}"


def _merit(own: Sequence[str]) -> str:
    return " and ".join(MERITS[merit] for merit in own)


def _consequences(act: str, found: Alternative, beside: int | None) -> str:
    act += ", against the rule," * found.is_by_rule
    sentences = [f"{f'A tie: {act}' if found.is_tie else act.capitalize()} {alternatives.outcome(found)}."]
    if found.is_better and not found.is_by_rule:
        sentences.append("So this is a better plan than the one above, which needs more time.")
    changes = alternatives.changes(found, beside)
    unchanged = "The same facilities close." if beside is None else "No other decision changes."
    return " ".join([*sentences, f"Instead, {changes}." if changes else unchanged])
