"""Makes a benchmark mesh as a zlib .vtu: inputs.py NAME PATH.

Each fills the unit cube and has the point field "f" = sin(5x) cos(4y) + z.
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


MESHES: dict[str, Callable[[], Cells]] = {
    "tetrahedra": lambda: graded_tetrahedra(150_000),
    "tetrahedra-10M": lambda: graded_tetrahedra(1_495_000),
    "hexahedra": lambda: distorted_hexahedra(100),
}


def write(path: str, points: Any, cells: Any, cell_type: int) -> None:
    grid = vtk.vtkUnstructuredGrid()
    grid.SetPoints(vtk.vtkPoints())
    grid.GetPoints().SetData(numpy_support.numpy_to_vtk(np.ascontiguousarray(points), deep=True))
    ids = numpy_support.numpy_to_vtkIdTypeArray(cells.astype(np.int64).ravel(), deep=True)
    cell_array = vtk.vtkCellArray()
    cell_array.SetData(cells.shape[1], ids)
    grid.SetCells(cell_type, cell_array)
    x, y, z = points.T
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
    write(sys.argv[2], *MESHES[sys.argv[1]]())
