"""Times one of VTK's analysis filters: analysis_peer.py MESH FILTER CELL_VALUES OUT.

The mesh gets the cell field "c" from CELL_VALUES. The numbers to compare are stored in OUT.
"""

import sys
from typing import Any

import numpy as np
import vtk
from peer import RUNS, answer, median_time, read_mesh
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy


def run(name: str, mesh: Any) -> Any:
    # A copy without the links and the index that an earlier run may have built.
    fresh = vtk.vtkUnstructuredGrid()
    fresh.ShallowCopy(mesh)
    algorithm = getattr(vtk, name)()
    algorithm.SetInputDataObject(fresh)
    if name == "vtkThreshold":
        algorithm.SetInputArrayToProcess(0, 0, 0, vtk.vtkDataObject.FIELD_ASSOCIATION_POINTS, "f")
        algorithm.SetLowerThreshold(0.5)
    elif name == "vtkResampleToImage":
        algorithm.SetSamplingDimensions(128, 128, 128)
        algorithm.SetUseInputBounds(False)
        algorithm.SetSamplingBounds([1 / 256, 255 / 256] * 3)
    algorithm.Update()
    return algorithm.GetOutputDataObject(0)


def numbers(name: str, result: Any) -> Any:
    points, cells = result.GetPointData(), result.GetCellData()
    if name == "vtkThreshold":
        return vtk_to_numpy(cells.GetArray("c"))
    if name == "vtkCellDataToPointData":
        return vtk_to_numpy(points.GetArray("c"))
    if name == "vtkIntegrateAttributes":
        return np.array([cells.GetArray("Volume").GetValue(0), points.GetArray("f").GetValue(0)])
    found = vtk_to_numpy(points.GetArray("vtkValidPointMask"))
    return np.where(found, vtk_to_numpy(points.GetArray("f")), np.nan)


def main(path: str, name: str, cell_values: str, out: str) -> None:
    mesh = read_mesh(path)
    field = numpy_to_vtk(np.fromfile(cell_values), deep=True)
    field.SetName("c")
    mesh.GetCellData().AddArray(field)
    is_slow = name in ("vtkResampleToImage", "vtkIntegrateAttributes")
    ms, result = median_time(lambda: run(name, mesh), RUNS if is_slow else 3 * RUNS)
    numbers(name, result).astype(np.float64).tofile(out)
    answer(ms=ms)


if __name__ == "__main__":
    main(*sys.argv[1:])
