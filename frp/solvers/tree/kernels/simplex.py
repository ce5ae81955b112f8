"""A small linear program that gains columns as it goes: the revised simplex method, with a dense inverse.

It only suggests multipliers, so its rounding errors can cost time, but cannot make a proof wrong.
"""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called
from frp.solvers.compiled.sites import Numbers

ROWS, COLUMNS, CURSOR, PIVOTS = range(4)
TINY = 1e-9
BLOCK = 40
"""The best of about so many columns enters."""


class Program(NamedTuple):
    """Maximise profit · amount, with each row's sum equal to its limit."""

    counts: IntArray
    start: IntArray
    """[c]: where column c's entries begin. They end where the next column's do."""
    row: Numbers
    entry: FloatArray
    profit: FloatArray
    basis: IntArray
    amount: FloatArray
    """[r]: of the column basis[r]."""
    inverse: FloatArray
    """Of the basis, transposed."""
    dual: FloatArray
    change: FloatArray


def new_program(rows: int, columns: int, entries: int) -> Program:
    return Program(
        counts=np.zeros(4, np.int64),
        start=np.zeros(columns + 1, np.int64),
        row=np.empty(entries, np.uint32),
        entry=np.empty(entries),
        profit=np.empty(columns),
        basis=np.zeros(rows, np.int64),
        amount=np.zeros(rows),
        inverse=np.empty((rows, rows)),
        dual=np.zeros(rows),
        change=np.zeros(rows),
    )


@called
def slack(row: int) -> int:
    """The column that has just a 1, in this row."""
    return 2 * row


@called
def excess(row: int) -> int:
    """The column that has just a −1, in this row."""
    return 2 * row + 1


@called
def add_column(program: Program, profit: float) -> None:
    c = program.counts[COLUMNS]
    program.profit[c], program.start[c + 1] = profit, program.start[c]
    program.counts[COLUMNS] += 1


@called
def add_entry(program: Program, row: int, entry: float) -> None:
    """To the last column."""
    k = program.start[program.counts[COLUMNS]]
    program.row[k], program.entry[k] = row, entry
    program.start[program.counts[COLUMNS]] += 1


@called
def add_row(program: Program, limit: float) -> int:
    """Before any other column. It gets its slack and its excess, and one of them is basic."""
    r = program.counts[ROWS]
    program.counts[ROWS] += 1
    for sign in (1.0, -1.0):
        add_column(program, 0.0)
        add_entry(program, r, sign)
    for other in range(r):
        program.inverse[r, other] = program.inverse[other, r] = 0
    program.basis[r], program.inverse[r, r] = (excess(r), -1.0) if limit < 0 else (slack(r), 1.0)
    program.amount[r] = abs(limit) + 1e-7 * (1 + r * 0.618 % 1)  # no two rows tie, so the method doesn't cycle
    return int(r)


@called
def optimise(program: Program) -> int:
    """Returns how many columns have entered."""
    rows = program.counts[ROWS]
    for k in range(rows):
        total = 0.0
        for r in range(rows):
            total += program.profit[program.basis[r]] * program.inverse[k, r]
        program.dual[k] = total
    for pivots in range(10 * rows):
        column, gain = _entering(program)
        if column < 0 or not _pivot(program, column, gain):
            return pivots
    return int(10 * rows)


@called
def _entering(program: Program) -> tuple[int, float]:
    """A column that would raise the profit, and its reduced profit. The column is −1 if there is none."""
    best, most, c, columns = -1, TINY, program.counts[CURSOR], program.counts[COLUMNS]
    for seen in range(columns):
        c = c + 1 if c + 1 < columns else 0
        gain = program.profit[c]
        for k in range(np.uint64(program.start[c]), np.uint64(program.start[c + 1])):
            gain -= program.dual[program.row[k]] * program.entry[k]
        if gain > most:
            best, most = c, gain
        if best >= 0 and seen >= BLOCK:
            break
    program.counts[CURSOR] = c
    return best, most


@called
def _pivot(program: Program, column: int, gain: float) -> bool:
    """Bring the column into the basis. False if no row limits it."""
    rows = program.counts[ROWS]
    change = program.change[:rows]
    for r in range(len(change)):
        change[r] = 0
    for k in range(program.start[column], program.start[column + 1]):
        line, entry = program.inverse[program.row[k]], program.entry[k]
        for r in range(len(change)):
            change[r] += entry * line[r]
    leaving, step = -1, np.inf
    for r in range(len(change)):
        if change[r] > 1e-7 and program.amount[r] < step * change[r]:
            leaving, step = r, program.amount[r] / change[r]
    if leaving < 0:
        return False
    for r in range(len(change)):
        program.amount[r] = max(program.amount[r] - step * change[r], 0.0)
    program.amount[leaving], program.basis[leaving] = step, column
    program.counts[PIVOTS] += 1
    for k in range(rows):
        line = program.inverse[k]
        factor = line[leaving] / change[leaving]
        if abs(factor) > 1e-14:
            for r in range(len(change)):
                line[r] -= factor * change[r]
            program.dual[k] += gain * factor
        line[leaving] = factor
    return True
