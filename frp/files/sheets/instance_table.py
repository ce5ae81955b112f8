"""An instance as we write it: a row for each facility, with its numbers and rates.

Layout 2 adds rules and units, and layout 3 the fuller model.
"""

from typing import Any

import numpy as np

from frp.files.sheets.cells import UNWRITABLE, Values
from frp.problem.errors import InputError
from frp.problem.instance import COLUMNS, Instance, Origin, additions, stated_budget


def rows_of(instance: Instance, *, with_budget: bool = True) -> Values:
    for name in (*instance.names, *(count.name for count in instance.open_counts)):
        if name != name.strip() or UNWRITABLE.search(name):
            raise InputError(f"the name {name!a} has spaces around it or a control code, which a table would lose.")
    budget = stated_budget(instance) if with_budget else {}
    rules = instance.rules
    musts = {key: marks for key in ("must_stay_open", "must_close") if (marks := getattr(rules, key)).any()}
    rates = instance.transfer.astype(object)
    rates[rules.forbidden] = "x"
    more = _more_columns(instance)
    for name in {heading for heading, _ in more if " to " in heading} & {*instance.names}:
        raise InputError(f"the name {name!a} is also one of the table's headings. Write JSON, or change the name.")
    return [
        ["name", *_headings(instance.origin), *instance.names, *musts, *budget, *(heading for heading, _ in more)],
        *(
            [
                name,
                *(getattr(instance, column)[i] for column in COLUMNS),
                *rates[i],
                *("yes" if marks[i] else "no" for marks in musts.values()),
                *(None if i else value for value in budget.values()),
                *(cells[i] for _, cells in more),
            ]
            for i, name in enumerate(instance.names)
        ),
    ]


def _more_columns(instance: Instance) -> list[tuple[str, list[Any]]]:
    """They have no units, and so those of the columns of their kind."""
    found, below = list[tuple[str, list[Any]]](), [None] * (instance.n - 1)
    for key, value in additions(instance).items():
        if key == "open_counts":
            for name, members, least, most in value:
                cells = ["yes" if i in members else "no" for i in range(instance.n)]
                found.append((f"open_count: {name} ({least} to {most})", cells))
        elif np.ndim(value) == 2:
            found += [(f"{key} to {name}", [*column]) for name, column in zip(instance.names, value.T, strict=True)]
        elif np.ndim(value) == 1:
            found.append((key, [None if np.isnan(x) else x for x in value]))
        else:
            found.append(("split_work" if key == "split" else key, ["yes" if value is True else value, *below]))
    return found


def _headings(origin: Origin) -> list[str]:
    money, goods = (unit.partition("per ")[0].strip() for unit in (origin.cost_unit, origin.output_unit))
    units = (
        origin.cost_unit,
        f"{money} per {goods}".strip() if goods else money,
        origin.output_unit,
        origin.output_unit,
    )
    return [f"{column} ({unit})" if unit else column for column, unit in zip(COLUMNS, units, strict=True)]
