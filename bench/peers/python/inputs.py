"""Makes a benchmark mesh as a zlib .vtu: inputs.py NAME PATH.

Each lies in the unit cube and has the point field "f" = sin(5x) cos(4y) + z.
"""

import os
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import vtk
from scipy.spatial import Delaunay
from vtk.util import numpy_support

Cells = tuple[Any, Any, int]


def graded_tetrahedra(point_count: int) -> Cells:
    """The Delaunay mesh of random points that crowd towards one corner."""
    points = np.random.default_rng(1).random((point_count, 3)) ** 2
    cells = Delaunay(points).simplices
    negative = np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) < 0
    cells[negative] = cells[negative][:, [0, 2, 1, 3]]
    return points, cells, vtk.VTK_TETRA


def distorted_hexahedra(side: int) -> Cells:
    """A grid whose inner points are moved at random by up to a quarter of a cell."""
    steps = np.indices((side + 1,) * 3).reshape(3, -1)[::-1].T
    shift = np.random.default_rng(1).uniform(-0.25, 0.25, steps.shape)
    points = (steps + shift * ((steps > 0) & (steps < side))) / side
    row, layer = side + 1, (side + 1) ** 2
    base = np.array([0, 1, row + 1, row])
    first = np.flatnonzero((steps < side).all(axis=1))
    return points, first[:, None] + np.concatenate([base, base + layer]), vtk.VTK_HEXAHEDRON


def boundary_layer(side: int) -> Cells:
    """Layers over a wavy wall, each 7% thicker than the last, the first 1% of its width."""
    _, cells, cell_type = distorted_hexahedra(side)
    i, j, k = np.indices((side + 1,) * 3).reshape(3, -1)[::-1]
    x, y, height = i / side, j / side, (1.07**k - 1) / (1.07**side - 1)
    wall = 0.1 * (1 + np.sin(6 * x + 1) * np.cos(5 * y))
    return np.column_stack([x, y, wall + height * (1 - wall)]), cells, cell_type


def mixed(side: int) -> Any:
    """Columns of hexahedra and of wedges; every fourth hexahedron is pyramids and tetrahedra."""
    points, boxes, _ = distorted_hexahedra(side)
    index = np.arange(len(boxes))
    is_wedges = (index % side + index // side % side) % 3 == 0
    is_fan = ~is_wedges & (index // side**2 % 4 == 0)
    wedges = boxes[is_wedges][:, [0, 1, 2, 4, 5, 6, 0, 2, 3, 4, 6, 7]].reshape(-1, 6)
    faces = [[0, 1, 2, 3], [7, 6, 5, 4], [4, 5, 1, 0], [5, 6, 2, 1], [6, 7, 3, 2], [7, 4, 0, 3]]
    fans = boxes[is_fan]
    apexes = np.repeat(len(points) + np.arange(len(fans)), 6)[:, None]
    pyramids = np.hstack([fans[:, faces].reshape(-1, 4), apexes])
    # A face on the outside has no neighbour to meet, so its pyramid can be halved.
    is_outer = (np.ptp(points[pyramids[:, :4]], axis=1) == 0).any(axis=1)
    tetrahedra = pyramids[is_outer][:, [0, 1, 2, 4, 0, 2, 3, 4]].reshape(-1, 4)
    return unstructured(
        np.vstack([points, points[fans].mean(axis=1)]),
        (boxes[~is_wedges & ~is_fan], vtk.VTK_HEXAHEDRON),
        (wedges, vtk.VTK_WEDGE),
        (pyramids[~is_outer], vtk.VTK_PYRAMID),
        (tetrahedra, vtk.VTK_TETRA),
    )


def polyhedra(side: int) -> Any:
    """Pairs of distorted hexahedra laid like bricks, each one polyhedron of ten faces."""
    points, boxes, _ = distorted_hexahedra(side)
    index = np.arange(len(boxes))
    i, row = index % side, index // side
    first = index[((i + row + row // side) % 2 == 0) & (i + 1 < side)]
    nodes = np.hstack([boxes[first], boxes[first + 1][:, [1, 2, 5, 6]]])
    faces = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [2, 3, 7, 6], [3, 0, 4, 7]]
    faces += [[1, 2, 9, 8], [5, 10, 11, 6], [1, 8, 10, 5], [9, 2, 6, 11], [8, 9, 11, 10]]
    grid = unstructured(points, (nodes, vtk.VTK_CONVEX_POINT_SET))
    types = np.full(len(nodes), vtk.VTK_POLYHEDRON, np.uint8)
    grid.SetPolyhedralCells(
        numpy_support.numpy_to_vtk(types, deep=True),
        grid.GetCells(),
        cell_array([np.arange(10 * len(nodes)).reshape(-1, 10)]),
        cell_array([nodes[:, faces].reshape(-1, 4)]),
    )
    return grid


def cell_array(blocks: list[Any]) -> Any:
    """The rows of each block in turn."""
    sizes = np.concatenate([[0], *(np.full(len(block), block.shape[1]) for block in blocks)])
    ids = np.concatenate([block.ravel() for block in blocks])
    array = vtk.vtkCellArray()
    array.SetData(
        numpy_support.numpy_to_vtkIdTypeArray(np.cumsum(sizes, dtype=np.int64), deep=True),
        numpy_support.numpy_to_vtkIdTypeArray(ids.astype(np.int64), deep=True),
    )
    return array


def unstructured(points: Any, *blocks: tuple[Any, int]) -> Any:
    grid = vtk.vtkUnstructuredGrid()
    grid.SetPoints(vtk.vtkPoints())
    grid.GetPoints().SetData(numpy_support.numpy_to_vtk(np.ascontiguousarray(points), deep=True))
    types = np.concatenate([np.full(len(cells), code, np.uint8) for cells, code in blocks])
    cells = cell_array([cells for cells, _ in blocks])
    grid.SetCells(numpy_support.numpy_to_vtk(types, deep=True), cells)
    return grid


def uniform(points: Any, cells: Any, cell_type: int) -> Any:
    return unstructured(points, (cells, cell_type))


MESHES: dict[str, Callable[[], Any]] = {
    "tetrahedra": lambda: uniform(*graded_tetrahedra(150_000)),
    "tetrahedra-200k": lambda: uniform(*graded_tetrahedra(30_000)),
    "tetrahedra-10M": lambda: uniform(*graded_tetrahedra(1_495_000)),
    "hexahedra": lambda: uniform(*distorted_hexahedra(100)),
    "boundary-layer": lambda: uniform(*boundary_layer(100)),
    "mixed": lambda: mixed(77),
    "polyhedra": lambda: polyhedra(126),
}


def write(path: str, grid: Any) -> None:
    x, y, z = numpy_support.vtk_to_numpy(grid.GetPoints().GetData()).T
    field = numpy_support.numpy_to_vtk(np.sin(5 * x) * np.cos(4 * y) + z, deep=True)
    field.SetName("f")
    grid.GetPointData().SetScalars(field)
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileName(path + ".part")
    writer.EncodeAppendedDataOff()
    writer.Write()
    os.replace(path + ".part", path)


if __name__ == "__main__":
    write(sys.argv[2], MESHES[sys.argv[1]]())
