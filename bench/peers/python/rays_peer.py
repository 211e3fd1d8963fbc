"""Times Embree on first hits, build included: rays_peer.py POINTS TRIANGLES ORIGINS DIRECTIONS OUT.

OUT gets the triangle that each ray hits, or -1. Embree builds on all cores; embreex casts on one.
"""

import sys
from typing import Any

import numpy as np
from embreex import mesh_construction, rtcore_scene
from peer import answer, median_time


def cast(points: Any, triangles: Any, origins: Any, directions: Any) -> Any:
    scene = rtcore_scene.EmbreeScene()
    mesh_construction.TriangleMesh(scene, points, triangles)
    return scene.run(origins, directions)


def read_singles(path: str) -> Any:
    return np.fromfile(path).reshape(-1, 3).astype(np.float32)


def main(points: str, triangles: str, origins: str, directions: str, out_path: str) -> None:
    mesh = read_singles(points), np.fromfile(triangles, np.int32).reshape(-1, 3)
    rays = read_singles(origins), read_singles(directions)
    ms, cells = median_time(lambda: cast(*mesh, *rays))
    cells.astype(np.int32).tofile(out_path)
    answer(ms=ms)


if __name__ == "__main__":
    main(*sys.argv[1:])
