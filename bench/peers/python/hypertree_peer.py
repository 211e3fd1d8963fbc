"""Times VTK on a hypertree grid with a field "f".

hypertree_peer.py copy IN OUT            writes the grid again, as VTK would
hypertree_peer.py read FILE
hypertree_peer.py probe FILE POINTS OUT  OUT gets "f" at each point
hypertree_peer.py contour FILE VALUE
"""

import sys
from typing import Any

import numpy as np
import vtk
from peer import answer, median_time
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy


def output_of(algorithm: Any) -> Any:
    algorithm.Update()
    return algorithm.GetOutputDataObject(0)


def load(path: str) -> Any:
    reader = vtk.vtkXMLHyperTreeGridReader()
    reader.SetFileName(path)
    return output_of(reader)


def copy(path: str, out_path: str) -> None:
    writer = vtk.vtkXMLHyperTreeGridWriter()
    writer.SetInputData(load(path))
    writer.SetFileName(out_path)
    writer.EncodeAppendedDataOff()
    writer.SetCompressionLevel(2)
    answer(written=writer.Write())


def read(path: str) -> None:
    ms, grid = median_time(lambda: load(path))
    total = vtk_to_numpy(grid.GetCellData().GetArray("f")).sum(dtype=np.float64)
    answer(ms=ms, cells=grid.GetNumberOfCells(), leaves=grid.GetNumberOfLeaves(), total=total)


def probe(path: str, points_path: str, out_path: str) -> None:
    grid, points, cloud = load(path), vtk.vtkPoints(), vtk.vtkPolyData()
    points.SetData(numpy_to_vtk(np.fromfile(points_path).reshape(-1, 3), deep=True))
    cloud.SetPoints(points)

    def run() -> Any:
        prober = vtk.vtkHyperTreeGridProbeFilter()
        prober.SetInputData(cloud)
        prober.SetSourceData(grid)
        return output_of(prober)

    ms, result = median_time(run)
    vtk_to_numpy(result.GetPointData().GetArray("f")).tofile(out_path)
    answer(ms=ms)


def contour(path: str, value: str) -> None:
    grid = load(path)
    grid.GetCellData().SetActiveScalars("f")

    def run() -> Any:
        surface = vtk.vtkHyperTreeGridContour()
        surface.SetInputData(grid)
        surface.SetValue(0, float(value))
        return output_of(surface)

    ms, result = median_time(run)
    mass = vtk.vtkMassProperties()
    mass.SetInputData(result)
    mass.Update()
    answer(ms=ms, area=mass.GetSurfaceArea(), triangles=result.GetNumberOfCells())


if __name__ == "__main__":
    COMMANDS: dict[str, Any] = {"copy": copy, "read": read, "probe": probe, "contour": contour}
    COMMANDS[sys.argv[1]](*sys.argv[2:])
