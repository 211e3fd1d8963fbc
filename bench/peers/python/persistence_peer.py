"""Times GUDHI once, the building of its complex included: persistence_peer.py CELLS FIELD OUT.

OUT gets dimension, birth and death of every pair as doubles, for comparison.
"""

import sys
from typing import Any

import gudhi
import numpy as np
from peer import answer, median_time


def lower_star_diagram(cells: Any, field: Any) -> Any:
    """Batches are GUDHI's fastest way to a complex: each gives its faces the lowest value."""
    tree = gudhi.SimplexTree()
    tree.insert_batch(cells.T, np.full(len(cells), field.min()))
    for vertex, value in enumerate(field.tolist()):
        tree.assign_filtration([vertex], value)
    tree.make_filtration_non_decreasing()
    tree.compute_persistence(homology_coeff_field=2)
    return [tree.persistence_intervals_in_dimension(k).reshape(-1, 2) for k in range(3)]


def main(cells_path: str, field_path: str, out_path: str) -> None:
    cells, field = np.fromfile(cells_path, np.int32).reshape(-1, 4), np.fromfile(field_path)
    ms, diagram = median_time(lambda: lower_star_diagram(cells, field), runs=1)
    np.vstack([np.insert(pairs, 0, k, axis=1) for k, pairs in enumerate(diagram)]).tofile(out_path)
    answer(ms=ms)


if __name__ == "__main__":
    main(*sys.argv[1:])
