"""The options that change an instance once it is read: its model, its rules, and what follows from distances."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.answers import Answers
from frp.problem.errors import InputError, listed
from frp.problem.instance import Instance, additions
from frp.problem.reading import Answer

MODEL = ("make_less", "split")
DECISIONS, COUNTS = ("keep", "close", "forbid"), ("close_at_most", "keep_at_least", "keep_at_most")
RULES = (*DECISIONS, *COUNTS)
PERIODS_A_YEAR = {"": 1, "year": 1, "quarter": 4, "month": 12}
LIKELY_LOSS = 0.2


def applied(instance: Instance, keywords: Mapping[str, Any]) -> Instance:
    """The same instance, if they change nothing."""
    if model := {key: keywords[key] for key in MODEL if keywords.get(key) and not getattr(instance, key)}:
        instance = instance.replace(**model)
    if decisions := {key: keywords[key] for key in DECISIONS if keywords.get(key)}:
        instance = instance.with_decisions(**decisions)
    if counts := {key: keywords[key] for key in COUNTS if keywords.get(key) is not None}:
        instance = instance.with_counts(**counts)
    return instance


def groups_in(keywords: Mapping[str, Any]) -> list[str]:
    """What the counts name."""
    return [str(name) for key in COUNTS if isinstance(keywords.get(key), Mapping) for name in keywords[key]]


def with_figures(
    instance: Instance, answers: Answers, cost_unit: str, price: tuple[float, str], say: Notices
) -> Instance:
    """`price` has the factor and the unit of the table's cost of a unit, in which freight is given."""
    changes: dict[str, Any] = {}
    distance, (factor, unit) = instance.distance if answers.needs_distances else None, price
    if answers.needs_distances and distance is None:
        lacking = [name for name, north in zip(instance.names, instance.latitude, strict=True) if np.isnan(north)]
        raise InputError(
            "losses, freight and a longest move by distance need a table of distances, or else a latitude and a "
            f"longitude for each facility. There are none for {listed(lacking)}."
        )
    km: Any = 0.0 if distance is None else distance
    if distance is not None and "distance" not in additions(instance):
        say.source("distance", "the coordinates", conversion="km along the great circle, so shorter than by road")
    if (loss := answers.loss_per_100km) is not None:
        changes["transfer"] = instance.transfer * np.maximum(1 - loss * km / 100, 0)
        say.source("transfer", "--loss-per-100km", conversion=f"{100 * loss:g}% is lost for each 100 km")
        if loss > LIKELY_LOSS:
            text = f"a move loses {100 * loss:g}% for each 100 km."
            say.ask("loss", text, Answer(f"For {loss:g}%", {"loss_per_100km": loss / 100}))
    if answers.freight is not None or answers.freight_per_km is not None:
        changes["freight"] = factor * ((answers.freight or 0) + (answers.freight_per_km or 0) * km)
        for option, value, each in (("", answers.freight, "move"), ("-per-km", answers.freight_per_km, "km")):
            if value is not None:
                say.source("freight", f"--freight{option}", conversion=f"{value:g} {unit or 'a unit'} for each {each}")
    if answers.longest_move is not None:
        changes["allowed"] = instance.rules._replace(forbidden=instance.rules.forbidden | (km > answers.longest_move))
        say.source("forbidden moves", "--longest-move", conversion=f"those of over {answers.longest_move:g} km")
    if answers.years is not None:
        if (period := cost_unit.partition("per ")[2]) not in PERIODS_A_YEAR:
            raise InputError(
                f'--years: the costs are per {period}. Add --unit "{period}=1/NUMBER year" with your number.'
            )
        if "closing_cost" in instance.features:
            changes["spread_over"] = answers.years * PERIODS_A_YEAR[period]
        else:
            say("--years changes nothing, since there is no closing cost.")
    return instance.replace(**changes) if changes else instance
