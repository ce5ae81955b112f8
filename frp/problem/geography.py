"""Where the facilities are, and how far apart."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from frp.problem.arrays import entries
from frp.problem.errors import InputError
from frp.problem.numbers import FloatArray, number

LIMITS = {"latitude": 90, "longitude": 180}
EARTH_RADIUS_KM = 6371.0088


def degrees(value: Any, field: str, place: str) -> float:
    """NaN where it is not known."""
    if value is None or (isinstance(value, float) and np.isnan(value)):
        return np.nan
    found, most = number(value, place, least=-np.inf), LIMITS[field]
    if abs(found) > most:
        advice = " Are latitude and longitude swapped?" * (abs(found) <= LIMITS["longitude"])
        raise InputError(f"{place}: {found:g} is no {field}, which is from -{most} to {most} degrees.{advice}")
    return found


def coordinates(latitude: Any, longitude: Any, names: Sequence[str]) -> FloatArray:
    """The two, as rows. A facility has both or neither."""
    found = np.full((2, len(names)), np.nan)
    for row, field, values in zip(found, LIMITS, (latitude, longitude), strict=True):
        for i, value in enumerate(() if values is None else entries(values, field, len(names))):
            row[i] = degrees(value, field, f"facility {i + 1} ({names[i]}), {field}")
    for i in np.flatnonzero(np.isnan(found).sum(axis=0) == 1).tolist():
        raise InputError(f"facility {i + 1} ({names[i]}): give both its latitude and its longitude, or neither.")
    return found


def kilometres(one: FloatArray, other: FloatArray) -> FloatArray:
    """Along the great circle, from each point of one to each of the other. Both are as `coordinates` gives them."""
    (north, east), (other_north, other_east) = np.radians(one)[:, :, None], np.radians(other)[:, None, :]
    along = np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    half_chord = np.sqrt(np.sin((north - other_north) / 2) ** 2 + along)
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(half_chord, 1)))
