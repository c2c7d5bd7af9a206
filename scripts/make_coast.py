"""Writes the map's coast from Natural Earth's 1:10m land, which is in the public domain.

    npm pack world-atlas@2.0.2
    python scripts/make_coast.py world-atlas-2.0.2.tgz

Mike Bostock's world-atlas holds Natural Earth 4.1.0 as TopoJSON. The file written has each ring's points
as steps on that grid, which compress well, and longitudes that run on across the date line.
"""

import json
import sys
import tarfile
from pathlib import Path
from typing import Any

import numpy as np

COAST = Path(__file__).resolve().parents[1] / "surveys" / "repairs" / "coast.npz"


def rings_of(topology: dict[str, Any]) -> list[np.ndarray]:
    """Every shore as a closed ring of points on the topology's grid."""
    arcs = [np.cumsum(arc, axis=0) for arc in topology["arcs"]]
    turn = round(360 / topology["transform"]["scale"][0])
    rings = []
    for land in topology["objects"]["land"]["geometries"]:
        for numbers in (ring for polygon in land["arcs"] for ring in polygon):
            ring = np.concatenate([arcs[n] if n >= 0 else arcs[~n][::-1] for n in numbers])
            ring[:, 0] = np.unwrap(ring[:, 0], period=turn)
            rings.append(ring)
    return rings


def main(package: str) -> None:
    with tarfile.open(package) as archive:
        source = archive.extractfile("package/land-10m.json")
        assert source is not None
        topology = json.load(source)
    rings = rings_of(topology)
    np.savez_compressed(
        COAST,
        steps=np.diff(np.concatenate(rings), axis=0, prepend=0).T.astype(np.int32, order="C"),
        sizes=np.array([len(ring) for ring in rings], dtype=np.int32),
        scale=topology["transform"]["scale"],
        origin=topology["transform"]["translate"],
    )


if __name__ == "__main__":
    main(sys.argv[1])
