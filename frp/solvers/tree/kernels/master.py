"""The best multipliers of a node, by column generation. Subgradient steps come near them, but seldom near enough.

The *master* is the linear program over the sets of sources that the node's relaxations have chosen so far. Its duals
are the next multipliers to try. They are held in a box around the best ones, or they would swing wildly.
"""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called, inlined
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels.descent import LOWEST, TOTAL_WEIGHT, Descent, begin, copy
from frp.solvers.tree.kernels.node import ALL, BUDGET, FEWEST, FLOOR, FREE, FULL, MOST, OTHERS, Node, least_made
from frp.solvers.tree.kernels.relaxation import COST_WEIGHT, Relaxation
from frp.solvers.tree.kernels.simplex import (
    COLUMNS,
    CURSOR,
    ROWS,
    Program,
    add_column,
    add_entry,
    add_row,
    new_program,
    optimise,
)

MOST_ROWS, MOST_COLUMNS, MOST_ENTRIES = 170, 10_000, 150_000
NONE = -1
PROHIBITIVE = 1e3
BOX, IS_BOXED = range(2)
FIRST_BOX, WIDENING = 0.3, 1.3
"""The box's half-width as a share of the surplus, and how it grows after a step that it has cut short."""
NEAR_ENOUGH = 0.15
"""The share of the surplus that better multipliers might still save, at which the node is split instead."""


class Master(NamedTuple):
    program: Program
    row_of: IntArray
    """[i]: the row that says that i is in one chosen set. A facility whose target is fixed has NONE."""
    facility_of: IntArray
    range_row: IntArray
    """[g]: the rows of a group's FEWEST and MOST, or NONE."""
    owner: IntArray
    made: FloatArray
    """[c]: the open facility of a column, and what its sources add."""
    last: FloatArray
    """[j]: the `made` of its last column, and how many sources that had."""
    state: FloatArray


def new_master(node: Node) -> Master:
    n, groups = len(node.size), len(node.open_range)
    rows = min(n + 1 + 2 * groups, MOST_ROWS)
    return Master(
        program=new_program(rows, MOST_COLUMNS, MOST_ENTRIES),
        row_of=np.zeros(n, np.int64),
        facility_of=np.zeros(rows, np.int64),
        range_row=np.zeros((groups, 2), np.int64),
        owner=np.empty(MOST_COLUMNS, np.int64),
        made=np.empty(MOST_COLUMNS),
        last=np.zeros((n, 2)),
        state=np.zeros(2),
    )


@called
def set_up(node: Node, descent: Descent, master: Master) -> None:
    """Row 0 is the limit that is not the stage's objective. A node that is too large gets no rows."""
    program, needed = master.program, 1 + 2 * len(node.open_range)
    program.counts[ROWS] = program.counts[COLUMNS] = program.counts[CURSOR] = 0
    for j in range(len(node.size)):
        needed += node.target[j] == FREE or node.target[j] == j
    if needed > len(program.basis):
        return
    limit = node.limits[BUDGET] if descent.moving == COST_WEIGHT else -node.limits[FLOOR]
    _add_limit(program, limit / descent.scale)
    for g in range(len(node.open_range)):
        for end in (FEWEST, MOST):
            is_idle = g == OTHERS or node.open_range[g, end] == 0 == end
            master.range_row[g, end] = (
                NONE if is_idle else _add_limit(program, float((2 * end - 1) * node.open_range[g, end]))
            )
    for j in range(len(node.size)):
        master.row_of[j], master.last[j, 0] = NONE, -1
        if node.target[j] == FREE or node.target[j] == j:
            r = master.row_of[j] = add_row(program, 1.0)
            master.facility_of[r], program.profit[2 * r], program.profit[2 * r + 1] = j, -PROHIBITIVE, -PROHIBITIVE
    master.state[BOX] = master.state[IS_BOXED] = 0


@inlined
def _add_limit(program: Program, limit: float) -> int:
    r = add_row(program, limit)
    program.profit[2 * r + 1] = -PROHIBITIVE
    return r


@called
def add_columns(sites: Sites, node: Node, relaxed: Relaxation, descent: Descent, master: Master) -> None:
    """Each facility's choice in the last relaxation."""
    program, sacks = master.program, relaxed.sacks
    for j in range(len(node.size) if program.counts[ROWS] else 0):
        c, picks = program.counts[COLUMNS], sacks.picks[j, : sacks.picked[j]]
        if not node.size[j] or c == MOST_COLUMNS or program.start[c] + len(picks) + 6 > MOST_ENTRIES:
            continue
        mark = 0.0
        for i in picks:
            mark += np.sqrt(i + 1.5)
        if (master.last[j, 0], master.last[j, 1]) == (sacks.made[j], mark):
            continue
        master.last[j, 0], master.last[j, 1], master.owner[c], master.made[c] = sacks.made[j], mark, j, sacks.made[j]
        made = node.base[j] + sacks.made[j]
        short = least_made(sites, node, j) - made if node.way[j] == FULL else 0.0
        ofv, cost = made - short, sites.fixed_cost[j] + sites.unit_cost[j] * (made + short)
        profit, use = (ofv, cost) if descent.moving == COST_WEIGHT else (-cost, -ofv)
        add_column(program, profit / descent.unit)
        add_entry(program, master.row_of[j], 1.0)
        for i in picks:
            add_entry(program, master.row_of[i], 1.0)
        add_entry(program, 0, use / descent.scale)
        for g in (np.int64(ALL), np.int64(node.group[j])):
            for end in (FEWEST, MOST):
                if master.range_row[g, end] != NONE:
                    add_entry(program, master.range_row[g, end], 2.0 * end - 1)


@called
def propose(node: Node, relaxed: Relaxation, descent: Descent, master: Master, surplus: float) -> bool:
    """Set the next multipliers, given the surplus of the last. False once no others would be much better."""
    program, state = master.program, master.state
    is_lower = surplus < descent.state[LOWEST]
    if is_lower:
        descent.state[LOWEST] = surplus
        copy(relaxed.multipliers, descent.best)
    lowest = descent.state[LOWEST]
    state[BOX] = (
        state[BOX] * (WIDENING if is_lower and state[IS_BOXED] else 1) or FIRST_BOX * lowest + 1e-7 * descent.unit
    )
    for j in range(len(node.size)):
        if node.target[j] == FREE:
            program.profit[2 * master.row_of[j]] = (descent.best[j] - state[BOX]) / descent.unit
            program.profit[2 * master.row_of[j] + 1] = -(descent.best[j] + state[BOX]) / descent.unit
    is_stuck = optimise(program) == 0
    value, is_boxed = node.limits[BUDGET] if descent.moving != COST_WEIGHT else -node.limits[FLOOR], False
    for r in range(program.counts[ROWS]):
        c = program.basis[r]
        value += program.profit[c] * program.amount[r] * descent.unit
        is_boxed |= c < 2 * program.counts[ROWS] and program.profit[c] != 0 and program.amount[r] > 1e-4
    state[IS_BOXED] = is_boxed
    if not is_boxed and (lowest - value <= NEAR_ENOUGH * lowest or (is_stuck and not is_lower)):
        return False
    if is_stuck and not is_lower:
        state[BOX] *= 4
    for j in range(len(node.size)):
        if node.target[j] == FREE:
            relaxed.multipliers[j] = program.dual[master.row_of[j]] * descent.unit
    relaxed.multipliers[descent.moving] = max(program.dual[0], 0.0) * descent.unit / descent.scale
    return bool(abs(relaxed.multipliers.sum()) < 1e150)


@called
def report(node: Node, descent: Descent, master: Master) -> None:
    """The master's solution takes the place of the subgradient steps' average, to choose the branch by."""
    program = master.program
    if master.state[IS_BOXED]:
        return
    begin(node, descent)
    descent.state[TOTAL_WEIGHT] = 1
    for r in range(program.counts[ROWS]):
        c, amount = program.basis[r], program.amount[r]
        if c >= 2 * program.counts[ROWS]:
            j = master.owner[c]
            descent.made[j, 0] += amount * master.made[c]
            descent.made[j, 1] += amount * master.made[c] ** 2
            for row in program.row[program.start[c] : program.start[c + 1]]:
                if row == 0:
                    break
                descent.chosen[j, master.facility_of[row]] += amount
