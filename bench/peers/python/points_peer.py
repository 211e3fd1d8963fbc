"""Times a k-d tree, build included: points_peer.py scipy|pykdtree POINTS QUERIES K OUT.

POINTS and QUERIES are xyz doubles. OUT gets the distances, K for each query.
"""

import sys
from typing import Any

import numpy as np
from peer import answer, median_time
from pykdtree.kdtree import KDTree
from scipy.spatial import cKDTree


def main(library: str, points_path: str, queries_path: str, count: str, out_path: str) -> None:
    points, queries = (np.fromfile(path).reshape(-1, 3) for path in (points_path, queries_path))
    k = int(count)

    def scipy(**options: bool) -> Any:
        return cKDTree(points, **options).query(queries, k, workers=-1)[0]

    if library == "pykdtree":
        ms, distances = median_time(lambda: KDTree(points).query(queries, k)[0])
        answer(ms=ms)
    else:
        ms, distances = median_time(scipy)
        answer(ms=ms, unbalancedMs=median_time(lambda: scipy(balanced_tree=False))[0])
    distances.tofile(out_path)


if __name__ == "__main__":
    main(*sys.argv[1:])
