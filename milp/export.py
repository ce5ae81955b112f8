"""The model as a file for any solver, scaled so that default tolerances suit it."""

import math
from pathlib import Path

import pulp

from milp.amounts.model import AmountsModel
from milp.decisions import Terms, row_unit
from milp.model import Model
from milp.problem import Problem, choices

PLAIN = (0.1, 1e11)
"""The objective and p stay in the user's units when their size is within this range."""


def export(problem: Problem, path: Path, *, mps: bool, min_ofv: float | None = None) -> None:
    """Write the first stage or, given the OFV to keep, the second. MPS has no standard way to maximise."""
    model: Model | AmountsModel
    if problem.fuller and problem.fuller.make_less:
        output_unit = _unit(float(problem.q.sum()))
        dearest = (problem.fuller.freight + problem.cv + problem.fuller.extra_cost).max() * problem.q.sum()
        no_limit = problem.budget + dearest + problem.cf.sum() + problem.fuller.closing.sum()  # no choice is left out
        model = AmountsModel(problem, no_limit, output_unit)
        moves = f"Sent from i to j = sent_i_j * {output_unit:g}. Likewise extra_j, which j makes above its capacity."
    else:
        model = Model(problem, choices(problem, math.inf), whole=False)
        output_unit, moves = _unit(model.choices.ceiling), "y_room_i_j or y_full_i_j = 1: i moves to j."
    for j, made in model.p.items():
        p = model.lp.add_variable(f"p_{j}", 0)
        model.add(f"production_{j}", [*_in(output_unit, made), (-1, p)], "=", 0)
    model.limit_cost(problem.budget)
    if min_ofv is None:
        goal, terms, unit = "OFV", model.ofv, -output_unit if mps else output_unit
        model.lp.sense = pulp.LpMinimize if mps else pulp.LpMaximize
    else:
        model.require_ofv(min_ofv * (1 - problem.tolerance))
        goal, terms, unit = "Cost", model.cost, _unit(min(problem.budget, sum(weight for weight, _ in model.cost)))
    model.set_objective(_in(unit, terms))
    (model.lp.writeMPS if mps else model.lp.writeLP)(str(path))
    legend = (
        f"{goal} = objective * {unit:g}",
        f"Production at j = p_j * {output_unit:g}",
        f"x_j = 1: facility j stays open. {moves} Facilities count from 0.",
        "Rows of amounts are scaled by powers of ten.",
    )
    comments = [f"* {line}" if mps else f"\\* {line} *\\" for line in legend]
    first, rest = path.read_text().split("\n", 1)  # PuLP's own reader wants its first line first
    path.write_text("\n".join([first, *comments, rest]))


def _unit(size: float) -> float:
    return 1.0 if PLAIN[0] <= size <= PLAIN[1] else row_unit(size)


def _in(unit: float, terms: Terms) -> Terms:
    return [(weight / unit, variable) for weight, variable in terms]
