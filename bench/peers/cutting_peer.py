"""Times one of VTK's filters on the field "f": cutting_peer.py MESH FILTER VALUE.

The answer holds the area or volume of the result, and its number of cells.
"""

import sys
from typing import Any

import vtk
from peer import RUNS, answer, median_time, read_mesh
from vtk.util.numpy_support import vtk_to_numpy


def run(name: str, mesh: Any, value: float) -> Any:
    algorithm = getattr(vtk, name)()
    algorithm.SetInputData(mesh)
    if name == "vtkContour3DLinearGrid":
        algorithm.SetValue(0, value)
        # Since VTK 9.7 it always merges points.
        algorithm.SetInterpolateAttributes(True)
    elif name == "vtkTableBasedClipDataSet":
        algorithm.SetValue(value)
    algorithm.Update()
    return algorithm.GetOutput()


def total_size(mesh: Any, measure: str) -> float:
    sizes = vtk.vtkCellSizeFilter()
    sizes.SetInputData(mesh)
    sizes.Update()
    return float(vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray(measure)).sum())


def main(path: str, name: str, value: str) -> None:
    mesh = read_mesh(path)
    is_slow = name == "vtkDataSetTriangleFilter"
    ms, result = median_time(lambda: run(name, mesh, float(value)), RUNS if is_slow else 3 * RUNS)
    measure = "Area" if name == "vtkContour3DLinearGrid" else "Volume"
    answer(ms=ms, size=total_size(result, measure), cells=result.GetNumberOfCells())


if __name__ == "__main__":
    main(*sys.argv[1:])
