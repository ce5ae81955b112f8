"""What a plan saves, how its one-off costs were counted, and what it loses on purpose."""

from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.problem.saving import lost_on_purpose, saving_of
from frp.report.document import Table
from frp.report.planning.figures import goods, headed, money, share
from frp.report.text import amount, counted

PARTS = (
    "Fixed costs of what closes",
    "Output no longer made",
    "Work moved to cheaper or dearer facilities",
    "Freight",
    "Extra capacity",
    "Closing costs",
    "In all",
)
DIGITS = 6


def headline(plan: Plan) -> str:
    total, instance = saving_of(plan).total, plan.instance
    if total < 0:
        return f"Saving: none. It costs {money(-total, instance, DIGITS)} more than today"
    return f"Saving: {money(total, instance, DIGITS)}" + f" ({share(total, instance.current_cost)})" * bool(total)


def parts(plan: Plan) -> list[tuple[str, float]]:
    """Those that the instance can have, and last their sum."""
    absent = [feature not in plan.instance.features for feature in ("freight", "extra_capacity", "closing_cost")]
    pairs = zip(PARTS, saving_of(plan), [False] * 3 + absent + [False], strict=False)
    return [(name, value or 0.0) for name, value, is_absent in pairs if not is_absent]


def table(plan: Plan) -> Table:
    rows = [[name, f"{value:,.2f}" if 1 <= plan.cost < 1e15 else amount(value)] for name, value in parts(plan)]
    return Table(["The saving", headed("Amount", plan.instance.origin.cost_unit)], rows)


def notes(plan: Plan) -> list[str]:
    return [*_one_off(plan), *_on_purpose(plan)]


def _one_off(plan: Plan) -> list[str]:
    instance, saving = plan.instance, saving_of(plan)
    if "closing_cost" not in instance.features:
        return []
    currency, period = instance.origin.cost_unit.partition("per ")[0].strip(), _period(instance)
    if saving.payback is None:
        payback = "It is never paid back, since the running costs don't fall."
    else:
        months = period == "year" and saving.payback < 2
        payback = f"It is paid back in {saving.payback * (12 if months else 1):,.1f} {'month' if months else period}s."
    once = f"{amount(saving.one_off, DIGITS)} {currency}".strip()
    return [f"The closures cost {once}, once. That is {counting(instance)}." + f" {payback}" * bool(saving.one_off)]


def counting(instance: Instance) -> str:
    """How a closing cost is counted."""
    period = _period(instance)
    assumed = " (the other costs are taken to be a year's)" * ("per " not in instance.origin.cost_unit)
    if instance.spread_over == 1:
        return f"charged in full to one {period}'s budget{assumed}; --years spreads it"
    return f"charged to the budget in equal parts over {amount(instance.spread_over)} {period}s{assumed}"


def _period(instance: Instance) -> str:
    return instance.origin.cost_unit.partition("per ")[2] or "year"


def _on_purpose(plan: Plan) -> list[str]:
    if not (wastes := lost_on_purpose(plan)):
        return []
    instance, (i, better, gain) = plan.instance, wastes[0]
    names, others = instance.names, f" So it is with {counted(len(wastes) - 1, 'other move')}." * bool(wastes[1:])
    return [
        f"This plan loses output on purpose. {names[i]} moves to {names[plan.assignment[i]]}, though {names[better]} "
        f"would make {goods(gain, instance, DIGITS)} more of its output: the budget can't pay for that.{others} "
        "Here a facility must make all that reaches it: --make-less lifts that."
    ]


def model(instance: Instance) -> list[str]:
    """What the plan may do that the paper's may not."""
    allowed = "a facility may make less than it could" + ", and a closed one may split its work" * instance.split
    return [f"Model: {allowed}"] * instance.make_less
