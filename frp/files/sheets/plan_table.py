"""A plan as one table, layout 1: a row for each facility. Only `name` and `made_at` are read back."""

from collections.abc import Sequence

import numpy as np

from frp.files.sheets.cells import Cell, Sheet, Values, as_text, folded
from frp.problem.errors import InputError, shown
from frp.problem.instance import Instance
from frp.problem.plan import Plan

READ = ("name", "madeat")


def rows_of(plan: Plan) -> Values:
    instance, is_open = plan.instance, plan.x == 1
    columns = {
        "output": instance.output,
        "lost_in_move": plan.lost_in_move,
        "received": plan.received,
        "over_capacity": plan.over_capacity,
        "production": plan.production,
        "capacity": instance.capacity,
        "cost": is_open * instance.fixed_cost + instance.variable_cost * plan.production,
    }
    numbers = [[float(f"{x:.15g}") for x in row] for row in np.column_stack(list(columns.values()))]
    return [
        ["name", "decision", "made_at", *columns],
        *(
            [name, "keep" if is_open[i] else "close", instance.names[plan.assignment[i]], *numbers[i]]
            for i, name in enumerate(instance.names)
        ),
    ]


def likeness(cells: Sequence[Cell]) -> int:
    return len(READ) if set(READ) <= set(map(folded, cells)) else 0


def assignment_in(sheet: Sheet, instance: Instance) -> list[int]:
    columns = [list(map(folded, sheet.header.cells)).index(heading) for heading in READ]
    numbers = {name.strip(): i for i, name in enumerate(instance.names)}
    targets: dict[int, int] = {}
    for row in sheet.rows:
        names = [as_text(row.at(k)) for k in columns]
        for k, name in zip(columns, names, strict=True):
            if name not in numbers:
                raise InputError(
                    f"row {row.number}, cell {row.reference(k)}: the instance has no facility {shown(name)}."
                )
        if numbers[names[0]] in targets:
            raise InputError(f"row {row.number}: {shown(names[0])} has a row already.")
        targets[numbers[names[0]]] = numbers[names[1]]
    for i, name in enumerate(instance.names):
        if i not in targets:
            raise InputError(f"there is no row for {shown(name)}.")
    return [targets[i] for i in range(instance.n)]
