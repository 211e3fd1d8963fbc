"""Times libigl, build included: libigl_peer.py inside|closest POINTS TRIANGLES QUERIES OUT.

OUT gets a double for each query: 1 or 0 by its fast winding number, or its distance.
"""

import sys
from typing import Any

import igl
import numpy as np
from peer import answer, median_time


def inside(points: Any, triangles: Any, queries: Any) -> Any:
    return igl.fast_winding_number(points, triangles, queries) > 0.5


def closest(points: Any, triangles: Any, queries: Any) -> Any:
    return np.sqrt(igl.point_mesh_squared_distance(queries, points, triangles)[0])


def main(work: str, points: str, triangles: str, queries: str, out_path: str) -> None:
    inputs = (
        np.fromfile(points).reshape(-1, 3),
        np.fromfile(triangles, np.int32).reshape(-1, 3).astype(np.int64),
        np.fromfile(queries).reshape(-1, 3),
    )
    run = {"inside": inside, "closest": closest}[work]
    ms, values = median_time(lambda: run(*inputs))
    values.astype(np.float64).tofile(out_path)
    answer(ms=ms)


if __name__ == "__main__":
    main(*sys.argv[1:])
