"""A firm's rules in words, and why they leave no plan."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress

import numpy as np

from frp.problem.counts import ALL, OpenCount
from frp.problem.instance import Instance
from frp.problem.plan import stranded
from frp.report.text import counted, joined, one_line

MOST_MOVES = 6


def describe_rules(instance: Instance, most_moves: int = MOST_MOVES) -> str:
    rules, names = instance.rules, instance.names
    parts = [
        f"{joined(compress(names, marks))} must {what}"
        for marks, what in ((rules.must_stay_open, "stay open"), (rules.must_close, "close"))
        if marks.any()
    ]
    if rules.forbidden.sum() > most_moves:
        parts.append(f"{counted(int(rules.forbidden.sum()), 'move')} are forbidden")
    else:
        parts += [
            f"{names[i]} may not move to {joined(compress(names, row), 'or')}"
            for i, row in enumerate(rules.forbidden)
            if row.any()
        ]
    return "; ".join([*parts, *_counts(instance.open_counts)])


def _counts(counts: Sequence[OpenCount]) -> list[str]:
    """Those that ask for the same least number, as of each country, are named together."""
    alike = defaultdict(list)
    for count in counts:
        alike[count.at_least if count.at_most == len(count.members) and count.name != ALL else count].append(count)
    return [
        f"at least {own[0].at_least} must stay open in each of {joined(c.name for c in own)}"
        if own[1:]
        else str(own[0])
        for own in alike.values()
    ]


def why_stranded(instance: Instance) -> str:
    """For an instance whose rules leave no plan at any budget."""
    rules, names, causes = instance.rules, instance.names, []
    if rules.must_close.all():
        return "The rules leave no plan at any budget: every facility must close, so no work has anywhere to go."
    for i in stranded(instance)[:10]:
        others = np.arange(instance.n) != i
        closed, forbidden = (
            joined(compress(names, marks & others), word)
            for marks, word in ((rules.must_close, "and"), (~rules.must_close, "or"))
        )
        causes.append(
            f"{names[i]} must close, but may not move to {forbidden}" + f", and {closed} must close too" * bool(closed)
        )
    return one_line(f"The rules leave no plan at any budget: {'; '.join(causes)}.")


def why_none_fits(conflicts: Sequence[Instance]) -> str:
    if not conflicts:
        return "The rules are not the cause: no plan would fit without them either."
    return _blamed("Every plan that keeps {} costs too much:", conflicts)


def why_none_exists(conflicts: Sequence[Instance]) -> str:
    return _blamed("The rules leave no plan at any budget. None keeps {}:", conflicts)


def _blamed(sentence: str, conflicts: Sequence[Instance]) -> str:
    which = "these rules" if len(conflicts) == 1 else "the rules of any one of these lines"
    return "\n".join([sentence.format(which), *(f"  {one_line(describe_rules(own, 100))}" for own in conflicts)])
