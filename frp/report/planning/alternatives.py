"""How another plan differs from the chosen one, and the runners-up."""

from collections.abc import Sequence
from typing import Any

from frp.contract.result import Result
from frp.planning.alternative import Alternative
from frp.planning.cheapest import KeepingResult
from frp.report.document import Table
from frp.report.planning.figures import goods, money
from frp.report.text import joined, percent, wrapped

DIGITS, NEAR = 6, 0.001


def outcome(found: Alternative) -> str:
    """As in "Keeping it open ...". There must be another plan."""
    instance, lost, dearer = found.plan.instance, found.output_lost, found.cost_change
    output, cost = "keeps the same output", "costs the same"
    if lost:
        output = f"{'loses' if lost > 0 else 'gains'} {goods(abs(lost), instance, DIGITS)} in output"
    if dearer:
        cost = f"costs {money(abs(dearer), instance, DIGITS)} {'more' if dearer > 0 else 'less'}"
    return f"{output}, and {cost}"


def no_plan(found: Alternative) -> str:
    is_proven = found.other.status == "infeasible"
    if isinstance(found.chosen, KeepingResult):
        return f"no plan {'' if is_proven else 'was found that '}keeps that much output"
    return f"no plan {'fits' if is_proven else 'was found within'} the budget" + " and the rules" * bool(
        found.plan.instance.open_counts
    )


def changes(found: Alternative, beside: int | None = None) -> str:
    closes, opens = (found.that_become(is_open=is_open, beside=beside) for is_open in (False, True))
    parts = [f"{joined(closes)} close{'s' * (len(closes) == 1)}"] * bool(closes)
    return ", and ".join(parts + [f"{joined(opens)} stay{'s' * (len(opens) == 1)} open"] * bool(opens))


def proof(found: Alternative, is_proven: bool) -> str:
    return (
        "Proven" + " for the numbers as read" * bool(found.plan.instance.reading.questions)
        if is_proven
        else "Not proven"
    )


def record(found: Alternative, beside: int | None = None) -> dict[str, Any]:
    other = found.other.plan
    return {
        "status": found.other.status,
        "proven": found.is_proven,
        "tie": found.is_tie,
        "output_lost": found.output_lost,
        "cost_change": found.cost_change,
        "closes_instead": found.that_become(is_open=False, beside=beside),
        "opens_instead": found.that_become(is_open=True, beside=beside),
        "ofv": other and other.ofv,
        "cost": other and other.cost,
        "assignment": other and other.assignment.tolist(),
    }


def runners_up_table(chosen: Result, others: Sequence[Result]) -> Table:
    rows = []
    for place, other in enumerate(others, start=2):
        found = Alternative(chosen, other, False)
        rows.append(
            [
                str(place),
                changes(found),
                f"It {outcome(found)}.",
                _how_near(found),
                proof(found, other.status == "optimal"),
            ]
        )
    return Table(["Place", "Instead", "Against the plan", "Margin", "Proof"], rows, left=5)


def describe_runners_up(chosen: Result, others: Sequence[Result]) -> str:
    rows = runners_up_table(chosen, others).rows
    lines = (
        wrapped(f"{place}. Instead, {what}. {against} {near}. {sure}.", "  ")
        for place, what, against, near, sure in rows
    )
    return "\n".join(["The next best sets of closures:", *lines]) if rows else ""


def _how_near(found: Alternative) -> str:
    """By the criterion that decides between the two."""
    if found.is_better or found.is_tie:
        return "A tie" if found.is_tie else "Better than the plan above, which needs more time"
    by_output = bool(found.output_lost) and not isinstance(found.chosen, KeepingResult)
    difference, whole = (found.output_lost, found.plan.ofv) if by_output else (found.cost_change, found.plan.cost)
    size = abs(difference or 0) / (whole or 1)
    text = f"{percent(size)} {'less output' if by_output else 'dearer'}"
    return f"A near tie: {text}" if size < NEAR else f"That is {text}"
