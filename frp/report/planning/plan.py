"""A plan, and what is proven about it, for a manager."""

from frp.contract.result import Result
from frp.files.sheets import plan_table
from frp.files.sheets.cells import Values
from frp.planning.cheapest import Cheapest, KeepingResult
from frp.problem.instance import Instance
from frp.problem.numbers import at_most
from frp.problem.plan import Plan
from frp.report.planning import saving
from frp.report.planning.figures import HEADLINE_DIGITS, enough, goods, money, share
from frp.report.planning.reading import sources
from frp.report.planning.rules import describe_rules
from frp.report.planning.tables import tables
from frp.report.text import amount, counted, gap_at_most, joined, one_line, safe_lines, wrapped

TOTALS = ("Cost today", "Fixed cost today", "Output today", "Capacity", "Fixed share", "Load")


def describe_result(result: Result, causes: str = "", beside: str = "") -> str:
    """`causes` are what is known of why no plan fits. `beside` follows the plan."""
    if result.plan:
        lines = [
            describe_plan(result.plan, share_to_keep(result)),
            *["", beside] * bool(beside),
            "",
            what_is_proven(result),
            *caution(result.instance),
        ]
    else:
        lines = [safe_lines(causes or no_plan(result)), *caution(result.instance)]
    return "\n".join([*lines, one_line(how_it_was_found(result))])


def how_it_was_found(result: Result) -> str:
    effort = f", {counted(result.evaluations, 'evaluation')}, seed {result.seed}" if result.evaluations else ""
    return f"Solver: {result.solver}, {result.seconds:.3f} s{effort}."


def caution(instance: Instance) -> list[str]:
    return [one_line(f"Open question: {question.text}") for question in instance.reading.questions]


def is_settled(result: Result) -> bool:
    """It is proven, and nothing about its file is in question."""
    return result.status == "optimal" and not result.instance.reading.questions


def no_plan(result: Result) -> str:
    if isinstance(result, KeepingResult):
        return _share_is_missed(result)
    if result.status == "infeasible":
        return none_fits(result.instance, None)
    return (
        f"No plan was found within a budget of {money(result.instance.budget, result.instance)}, and it is not proven "
        "that none exists. Give it more time, or use an exact solver such as auto."
    )


def none_fits(instance: Instance, cheapest: Cheapest | None) -> str:
    text = f"No plan fits a budget of {money(instance.budget, instance)}."
    if cheapest is None:
        return text
    what = "possible plan" if cheapest.is_proven else "plan that was found"
    return f"{text} The cheapest {what} costs {enough(cheapest.plan.cost, instance)}."


def _share_is_missed(result: KeepingResult) -> str:
    most, instance = result.unlimited, result.instance
    text = f"No plan {'' if result.status == 'infeasible' else 'was found that '}keeps {_wanted(result.keep_output)}"
    if most.plan is None:
        return f"{text}, at any budget."
    kept = f"{goods(most.plan.ofv, instance)} ({share(most.plan.ofv, float(instance.output.sum()))})"
    best = f"The most {'that can be kept' if most.status == 'optimal' else 'found'} is {kept}."
    return " ".join([f"{text}, at any budget.", best, *over_capacity(instance)])


def over_capacity(instance: Instance) -> list[str]:
    """Why not all of today's output can be kept, even if nothing closes."""
    over = [
        f"{name} makes {amount(output)} with a capacity of {goods(capacity, instance, 6)}"
        for name, output, capacity in zip(
            instance.names, instance.output, instance.capacity + instance.extra_capacity, strict=True
        )
        if not at_most(output, capacity)
    ]
    return [f"Today {joined(over, most=10)}, and no plan makes more than a capacity."] if over else []


def share_to_keep(result: Result) -> float | None:
    return result.keep_output if isinstance(result, KeepingResult) else None


def _wanted(keep_output: float) -> str:
    return f"{100 * keep_output:.10g}% of today's output"


def describe_plan(plan: Plan, keep_output: float | None = None) -> str:
    """For a plan whose targets are all open."""
    parts = [one_line(title(plan)), "\n".join(map(one_line, headlines(plan, keep_output))), *map(str, tables(plan))]
    parts += [str(saving.table(plan)), *map(wrapped, saving.notes(plan))]
    return "\n\n".join(parts)


def title(plan: Plan) -> str:
    instance, count = plan.instance, len(plan.instance.reading.questions)
    doubt = f", if the file was read right ({counted(count, 'open question')})" * bool(count)
    return f"{instance.name}: keep {plan.x.sum():,} of {counted(instance.n, 'facility', 'facilities')} open{doubt}."


def headlines(plan: Plan, keep_output: float | None = None) -> list[str]:
    instance, today = plan.instance, float(plan.instance.output.sum())
    cost, now = (amount(x, HEADLINE_DIGITS) for x in (plan.cost, instance.current_cost))
    spent = (
        f"{enough(plan.cost, instance)} to keep {_wanted(keep_output)}"
        if keep_output is not None
        else f"{cost} against a budget of {money(instance.budget, instance)}"
    )
    return [
        f"Output kept: {amount(plan.ofv, HEADLINE_DIGITS)} of {goods(today, instance)}"
        + (f" ({share(plan.ofv, today)})" if today else ""),
        f"Cost: {spent} (today: {now})",
        saving.headline(plan),
        *saving.model(instance),
        *([f"Rules: {rules}"] if (rules := describe_rules(instance)) else []),
    ]


def what_is_proven(result: Result) -> str:
    plan, instance = result.plan, result.instance
    assert plan
    has_rules, margin = bool(describe_rules(instance)), ", to one part in a million" * instance.make_less
    if result.status == "optimal" and not is_settled(result):
        return "Not settled: this is the best plan for the numbers as they were read, but that reading is in question."
    if isinstance(result, KeepingResult):
        wanted = _wanted(result.keep_output)
        if result.status == "optimal":
            return f"Proven optimal: no plan{' within the rules' * has_rules} keeps {wanted} for less{margin}."
        if result.cost_bound and not at_most(plan.cost, result.cost_bound):
            return f"Not proven optimal: no plan{' within the rules' * has_rules} keeps {wanted} {_least_cost(result)}."
        return f"Not proven optimal: the plan keeps {wanted}, but a cheaper or better one may exist."
    rival = "no plan within the budget" + " and the rules" * has_rules
    if result.status == "optimal":
        return f"Proven optimal: {rival} keeps more output, and none keeps as much for less{margin}."
    if result.bound is None:
        return "Not proven optimal: the plan keeps every rule, but a better one may exist."
    if at_most(result.bound, plan.ofv) and result.cost_bound:
        return f"Not proven optimal: {rival} keeps more output, and none keeps as much {_least_cost(result)}."
    if at_most(result.bound, plan.ofv):
        return f"Not proven optimal: {rival} keeps more output, but a cheaper one may keep as much."
    gap = gap_at_most(plan.ofv, result.bound)
    return f"Not proven optimal: no plan keeps more than {goods(result.bound, instance)}, so the gap is at most {gap}."


def _least_cost(result: Result) -> str:
    assert result.plan
    assert result.cost_bound
    gap = gap_at_most(result.cost_bound, result.plan.cost)
    return f"for less than {money(result.cost_bound, result.instance)}, so the gap in cost is at most {gap}"


def sheets_of(result: Result) -> dict[str, Values]:
    plan, instance = result.plan, result.instance
    assert plan
    extra = {
        "Unit of output": instance.origin.output_unit,
        "Unit of cost": instance.origin.cost_unit,
        "Rules": describe_rules(instance),
        "Notes": " ".join([*(f"{line}." for line in saving.model(instance)), *saving.notes(plan)]),
        "Questions": " ".join(caution(instance)),
    }
    summary: Values = [
        ["Instance", instance.name],
        ["Status", "in question" if instance.reading.questions else result.status],
        ["Meaning", what_is_proven(result)],
        ["Output kept", plan.ofv],
        ["Output today", float(instance.output.sum())],
        ["Cost", plan.cost],
        ["Budget", instance.budget],
        ["Cost today", instance.current_cost],
        ["Facilities open", int(plan.x.sum())],
        ["Solver", result.solver],
        *([key, text] for key, text in extra.items() if text),
        *((f"Saving: {name.lower()}", value) for name, value in saving.parts(plan)),
    ]
    return {"Plan": plan_table.rows_of(plan), "Summary": summary} | notice_sheets(instance)


def notice_sheets(instance: Instance) -> dict[str, Values]:
    notices, reading = instance.origin.notices, instance.reading
    sheets: dict[str, Values] = {"Notices": [["Notice"], *([notice] for notice in notices)]} if notices else {}
    if reading.sources:
        table = sources(reading)
        figures = [[name, value, None, None] for name, value in zip(TOTALS, reading.totals.values(), strict=True)]
        sheets["Reading"] = [["As read", *table.headers[1:]], *table.rows, [None] * 4, *figures]
    return sheets
