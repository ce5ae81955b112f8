"""Countries, from Natural Earth at 1:50 million. CREDIT.txt has the source."""

import gzip
import json
from functools import cache
from importlib.resources import files

import numpy as np
from matplotlib.path import Path

from frp.problem.numbers import FloatArray

SOUTHMOST = -60
"""Antarctica has no outline on a flat map, since it goes round the pole."""


@cache
def _rings() -> tuple[list[FloatArray], FloatArray]:
    """Each outline, with no jump at the date line; and the west, south, east and north of each."""
    world = json.loads(gzip.decompress((files(__package__) / "countries-50m.json.gz").read_bytes()))
    scale, origin = world["transform"]["scale"], world["transform"]["translate"]
    arcs, rings = [np.cumsum(steps, axis=0) * scale + origin for steps in world["arcs"]], []
    for country in world["objects"]["countries"]["geometries"]:
        polygons = country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]
        for numbers in (ring for polygon in polygons for ring in polygon):
            ring = np.concatenate([arcs[k] if k >= 0 else arcs[~k][::-1] for k in numbers])  # as TopoJSON defines it
            ring[:, 0] = np.unwrap(ring[:, 0], period=360)
            rings += [ring] * bool(ring[:, 1].max() > SOUTHMOST)
    return rings, np.array([[*ring.min(axis=0), *ring.max(axis=0)] for ring in rings])


def land_within(west: float, east: float, south: float, north: float) -> Path:
    """In degrees. Longitudes may run past 180."""
    rings, boxes = _rings()
    paths = [
        Path(rings[k] + (turn, 0), closed=True)
        for turn in (-360, 0, 360, 720)
        for k in np.flatnonzero(
            ((boxes[:, :2] < (east - turn, north)) & (boxes[:, 2:] > (west - turn, south))).all(axis=1)
        )
    ]
    return Path.make_compound_path(*paths)
