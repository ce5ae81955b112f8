"""An instance as we write it: a row for each facility, with its numbers and rates. Layout 2 adds rules and units."""

from frp.files.sheets.cells import UNWRITABLE, Values
from frp.problem.errors import InputError
from frp.problem.instance import COLUMNS, Instance, Origin, stated_budget


def rows_of(instance: Instance, *, with_budget: bool = True) -> Values:
    for name in instance.names:
        if name != name.strip() or UNWRITABLE.search(name):
            raise InputError(f"the name {name!a} has spaces around it or a control code, which a table would lose.")
    budget = stated_budget(instance) if with_budget else {}
    rules = instance.rules
    musts = {key: marks for key in ("must_stay_open", "must_close") if (marks := getattr(rules, key)).any()}
    rates = instance.transfer.astype(object)
    rates[rules.forbidden] = "x"
    return [
        ["name", *_headings(instance.origin), *instance.names, *musts, *budget],
        *(
            [
                name,
                *(getattr(instance, column)[i] for column in COLUMNS),
                *rates[i],
                *("yes" if marks[i] else "no" for marks in musts.values()),
                *(None if i else value for value in budget.values()),
            ]
            for i, name in enumerate(instance.names)
        ),
    ]


def _headings(origin: Origin) -> list[str]:
    money, goods = (unit.partition("per ")[0].strip() for unit in (origin.cost_unit, origin.output_unit))
    units = (
        origin.cost_unit,
        f"{money} per {goods}".strip() if goods else money,
        origin.output_unit,
        origin.output_unit,
    )
    return [f"{column} ({unit})" if unit else column for column, unit in zip(COLUMNS, units, strict=True)]
