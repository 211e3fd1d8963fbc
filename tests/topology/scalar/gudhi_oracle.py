"""GUDHI's diagram of each field in a JSON file, and its distance from that of a second field."""

import json
import math
import sys
from pathlib import Path
from typing import Any

import gudhi


def diagram(cells: list[list[int]], field: list[float]) -> list[Any]:
    tree = gudhi.SimplexTree()
    for cell in cells:
        tree.insert(cell, min(field))
    for vertex in {vertex for cell in cells for vertex in cell}:
        tree.assign_filtration([vertex], field[vertex])
    tree.make_filtration_non_decreasing()
    return list(tree.persistence(homology_coeff_field=2, persistence_dim_max=True))


def solve(case: dict[str, Any]) -> dict[str, Any]:
    own, other = (diagram(case["cells"], case[name]) for name in ("field", "other"))
    distances = [
        gudhi.bottleneck_distance(*([p for d, p in side if d == k] for side in (own, other)))
        for k in range(4)
    ]
    pairs = [[d, birth, None if math.isinf(death) else death] for d, (birth, death) in own]
    return {"pairs": pairs, "distances": distances}


print(json.dumps([solve(case) for case in json.loads(Path(sys.argv[1]).read_text())]))
