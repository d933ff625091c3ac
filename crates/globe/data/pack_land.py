"""Packs Natural Earth's land at 1:50 million into `land.bin`, which `src/land.rs` reads.

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
    python3 pack_land.py package/land-50m.json land.bin

Each ring is its number of points, then each point's step east and north from the one before, in 1/250 of a degree.
The first step is from (0, 0). All numbers are zigzag varints. A ring that crosses the date line runs on past it.
"""

import json
import sys
from pathlib import Path
from typing import Any

STEPS_PER_DEGREE: int = 250
Point = tuple[float, float]


def decoded_arcs(topology: dict[str, Any]) -> list[list[Point]]:
    (east_scale, north_scale), (west, south) = (topology["transform"][key] for key in ("scale", "translate"))
    arcs: list[list[Point]] = []
    for steps in topology["arcs"]:
        east = north = 0
        arcs.append([])
        for east_step, north_step in steps:
            east, north = east + east_step, north + north_step
            arcs[-1].append((west + east * east_scale, south + north * north_scale))
    return arcs


def unwrapped(ring: list[Point]) -> list[Point]:
    points = ring[:1]
    for longitude, latitude in ring[1:]:
        points.append((longitude + 360 * round((points[-1][0] - longitude) / 360), latitude))
    if abs(points[-1][0] - points[0][0]) > 180:  # Antarctica closes by way of the pole.
        points += [(points[-1][0], -90.0), (points[0][0], -90.0), points[0]]
    return points


def varint(number: int) -> bytes:
    rest = 2 * number if number >= 0 else -2 * number - 1
    packed = bytearray()
    while rest >= 128:
        packed.append(rest % 128 + 128)
        rest //= 128
    return bytes(packed) + bytes([rest])


def packed_ring(ring: list[Point]) -> bytes:
    points = [(round(east * STEPS_PER_DEGREE), round(north * STEPS_PER_DEGREE)) for east, north in ring]
    steps = (varint(to[0] - start[0]) + varint(to[1] - start[1]) for start, to in zip([(0, 0), *points], points))
    return varint(len(points)) + b"".join(steps)


def main(source: Path, target: Path) -> None:
    topology = json.loads(source.read_text())
    arcs = decoded_arcs(topology)
    packed = bytearray()
    for polygon in topology["objects"]["land"]["geometries"][0]["arcs"]:
        for indices in polygon:
            ring = [point for index in indices for point in (arcs[index] if index >= 0 else arcs[~index][::-1])]
            if max(latitude for _, latitude in ring) > -89:  # One ring only circles the pole.
                packed += packed_ring(unwrapped(ring))
    target.write_bytes(packed)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
