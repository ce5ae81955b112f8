"""Two plans in one table."""

from collections.abc import Sequence

from frp.contract.result import Result
from frp.problem.plan import Plan
from frp.problem.saving import saving_of
from frp.report.document import Table
from frp.report.planning.figures import goods, money, share
from frp.report.planning.plan import is_settled
from frp.report.planning.rules import describe_rules
from frp.report.planning.tables import decision

FIGURES = ("Saving", "Cost", "Output kept", "Closing costs, once", "Open", "Rules", "Proven optimal")


def side_by_side(titles: Sequence[str], results: Sequence[Result]) -> Table:
    """Their figures, and then each facility for which they differ."""
    decisions = [_decisions(result.plan) for result in results if result.plan]
    names = dict.fromkeys(name for own in decisions for name in own)
    rows = ([name, *(own.get(name, "-") for own in decisions)] for name in names)
    figures = zip(FIGURES, *map(_figures, results), strict=True)
    return Table(["", *titles], [*figures, *(row for row in rows if len({*row[1:]}) > 1)], left=1 + len(results))


def _figures(result: Result) -> list[str]:
    plan, instance = result.plan, result.instance
    assert plan
    saving = saving_of(plan)
    return [
        money(saving.total, instance, 6),
        money(plan.cost, instance, 6),
        f"{goods(plan.ofv, instance, 6)} ({share(plan.ofv, float(instance.output.sum()))})",
        money(saving.one_off, instance, 6).partition(" per ")[0],
        f"{plan.x.sum()} of {instance.n}",
        describe_rules(instance) or "none",
        "yes" if is_settled(result) else "no",
    ]


def _decisions(plan: Plan) -> dict[str, str]:
    return {name: decision(plan, i) for i, name in enumerate(plan.instance.names)}
