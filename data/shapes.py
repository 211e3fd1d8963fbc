"""The sample geometries, meshed by Gmsh. Lengths are in millimetres."""

from collections.abc import Callable

import gmsh
import numpy as np

TRIANGLE, TETRA, TETRA10 = 2, 4, 11  # Gmsh's element codes
Arrays = tuple[np.ndarray, np.ndarray]  # points (n, 3) and cells (m, nodes), in VTK's node order


def mesh(build: Callable[[], None], element: int, size: float, per_circle: int = 0) -> Arrays:
    """Mesh the solid that `build` makes; `per_circle` is the least number of edges on a circle."""
    gmsh.initialize()
    try:
        gmsh.option.setNumber("General.Verbosity", 2)
        build()
        gmsh.model.occ.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", per_circle)
        gmsh.model.mesh.generate(2 if element == TRIANGLE else 3)
        if element == TETRA10:
            gmsh.model.mesh.setOrder(2)
            gmsh.model.mesh.optimize("HighOrder")
        tags, xyz, _ = gmsh.model.mesh.getNodes()
        cell_tags, nodes = gmsh.model.mesh.getElementsByType(element)
    finally:
        gmsh.finalize()
    by_tag = np.zeros((int(tags.max()) + 1, 3))
    by_tag[tags] = xyz.reshape(-1, 3)
    used, ids = np.unique(nodes, return_inverse=True)
    cells = ids.reshape(len(cell_tags), -1)
    if element == TETRA10:
        cells = cells[:, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]]  # Gmsh swaps the last two edges
    return by_tag[used], cells


def heat_sink() -> None:
    """A 50 x 40 x 4 base with seven fins, and the outline of a chip on its underside."""
    occ = gmsh.model.occ
    fins = [(3, occ.addBox(8 * k, 0, 4, 2, 40, 22)) for k in range(7)]
    solid, _ = occ.fuse([(3, occ.addBox(0, 0, 0, 50, 40, 4))], fins)
    occ.fragment(solid, [(2, occ.addRectangle(11, 14, 0, 12, 12))])


def bracket() -> None:
    """An L of 6 mm plate with a fillet, two bolt holes in the upright and two holes in the arm."""
    occ = gmsh.model.occ
    block = [(3, occ.addBox(0, 0, 0, 60, 36, 44))]
    waste = [
        occ.addBox(12, 0, 6, 48, 36, 38),
        occ.addBox(6, 0, 12, 54, 36, 32),
        occ.addCylinder(12, 0, 12, 0, 36, 0, 6),
        occ.addCylinder(0, 9, 33, 6, 0, 0, 4),
        occ.addCylinder(0, 27, 33, 6, 0, 0, 4),
        occ.addCylinder(26, 18, 0, 0, 0, 6, 8),
        occ.addCylinder(49, 18, 0, 0, 0, 6, 5),
    ]
    occ.cut(block, [(3, tag) for tag in waste])


def pebble() -> Arrays:
    """A sphere pushed in and out by smooth bumps, its triangles facing outwards."""
    points, triangles = mesh(lambda: gmsh.model.occ.addSphere(0, 0, 0, 1), TRIANGLE, 0.07)
    inward = np.linalg.det(points[triangles]) < 0
    triangles[inward] = triangles[inward, ::-1]
    random = np.random.default_rng(5)
    centres = random.normal(size=(24, 3))
    centres /= np.linalg.norm(centres, axis=1, keepdims=True)
    heights = random.uniform(-0.2, 0.3, len(centres))
    radius = 20 * np.exp(np.exp(14 * (points @ centres.T - 1)) @ heights)
    return points * radius[:, None] * [1.3, 1.0, 0.85], triangles
