"""Builds pctsp/plots/maps/outlines.npz, the coasts and borders under maps in degrees.

The data is Natural Earth's at 1:10m, which is in the public domain, as the npm package world-atlas carries it:

    npm pack world-atlas && tar xzf world-atlas-*.tgz
    python tools/build_outlines.py package
"""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from pctsp.plots.maps.outlines import FILE, STEPS_PER_DEGREE
from pctsp.problem.arrays import Floats


def decoded_arcs(topology: dict[str, Any]) -> list[Floats]:
    """TopoJSON's arcs as (longitude, latitude)."""
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    return [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]


def rings_of(geometry: dict[str, Any]) -> list[list[int]]:
    """Each ring as indices of arcs, where ~index means that arc backwards."""
    polygons = [geometry["arcs"]] if geometry["type"] == "Polygon" else geometry.get("arcs", [])
    return [ring for polygon in polygons for ring in polygon]


def coasts(topology: dict[str, Any]) -> list[Floats]:
    arcs, lines = decoded_arcs(topology), []
    for geometry in topology["objects"]["land"]["geometries"]:
        for ring in rings_of(geometry):
            line = np.vstack([arcs[index] if index >= 0 else arcs[~index][::-1] for index in ring])
            line[:, 0] = np.unwrap(line[:, 0], period=360)
            if abs(line[0, 0] - line[-1, 0]) > 180:  # it goes round the South Pole
                line = np.vstack([line, (line[-1, 0], -90), (line[0, 0], -90), line[0]])
            lines.append(line)
    return lines


def borders(topology: dict[str, Any]) -> list[Floats]:
    """The arcs that two countries share."""
    countries = topology["objects"]["countries"]["geometries"]
    uses = Counter(max(index, ~index) for country in countries for ring in rings_of(country) for index in ring)
    return [arc for index, arc in enumerate(decoded_arcs(topology)) if uses[index] > 1]


def tolerances(line: Floats) -> Floats:
    """For each point, the largest tolerance at which the algorithm of Douglas and Peucker keeps it."""
    kept_at = np.full(len(line), np.inf)
    pieces = [(0, len(line) - 1, np.inf)]
    while pieces:
        first, last, ceiling = pieces.pop()
        if last - first < 2:
            continue
        chord, offsets = line[last] - line[first], line[first + 1 : last] - line[first]
        length = np.hypot(*chord)
        distances = np.abs(offsets @ (chord[1], -chord[0])) / length if length else np.hypot(*offsets.T)
        farthest = first + 1 + int(distances.argmax())
        kept_at[farthest] = min(ceiling, distances.max())
        pieces += [(first, farthest, kept_at[farthest]), (farthest, last, kept_at[farthest])]
    return kept_at


def packed(name: str, lines: list[Floats]) -> dict[str, Any]:
    """The arrays that `outlines.py` reads. Steps from point to point compress far better than the points."""
    points = np.rint(np.vstack(lines) * STEPS_PER_DEGREE).astype(np.int32)
    steps = np.concatenate([tolerances(line) for line in lines]) * STEPS_PER_DEGREE
    return {
        f"{name}_steps": np.diff(points, axis=0, prepend=0).T.astype(np.int32, order="C"),
        f"{name}_levels": np.log2(np.clip(steps, 1, 2**20)).round().astype(np.uint8),
        f"{name}_counts": np.array([len(line) for line in lines], dtype=np.int32),
    }


if __name__ == "__main__":
    land, countries = (json.loads(Path(sys.argv[1], f"{name}-10m.json").read_bytes()) for name in ("land", "countries"))
    np.savez_compressed(FILE, **packed("coast", coasts(land)), **packed("border", borders(countries)))
