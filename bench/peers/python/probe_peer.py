"""Times vtkProbeFilter with each of VTK's cell locators: probe_peer.py MESH POINTS FIELD OUT.

POINTS holds xyz doubles. OUT gets the fastest's cell and value at each point, NaN for a miss.
"""

import sys
from functools import partial
from typing import Any

import numpy as np
import vtk
from peer import RUNS, answer, median_time, read_mesh
from vtk.util import numpy_support

LOCATORS = ["vtkStaticCellLocator", "vtkCellTreeLocator", "vtkCellLocator", "default"]


def probe(source: Any, xyz: Any, locator: str) -> Any:
    queries = vtk.vtkPolyData()
    queries.SetPoints(vtk.vtkPoints())
    queries.GetPoints().SetData(numpy_support.numpy_to_vtk(xyz))
    # A new data set over the same arrays has no locator or links left from an earlier run.
    fresh = source.NewInstance()
    fresh.CopyStructure(source)
    fresh.GetPointData().ShallowCopy(source.GetPointData())
    fresh.GetCellData().ShallowCopy(source.GetCellData())
    probe_filter = vtk.vtkProbeFilter()
    probe_filter.SetInputData(queries)
    probe_filter.SetSourceData(fresh)
    if locator != "default":
        probe_filter.SetCellLocator(getattr(vtk, locator)())
    probe_filter.Update()
    return probe_filter.GetOutput().GetPointData()


def main(mesh_path: str, points_path: str, field: str, out_path: str) -> None:
    source = read_mesh(mesh_path)
    xyz = np.fromfile(points_path).reshape(-1, 3)
    times = {name: median_time(partial(probe, source, xyz, name), 1)[0] for name in LOCATORS}
    fastest = min(times, key=lambda name: times[name])
    ms, _ = median_time(partial(probe, source, xyz, fastest), max(1, RUNS - 1))

    ids = numpy_support.numpy_to_vtk(np.arange(source.GetNumberOfCells(), dtype=float), deep=True)
    ids.SetName("cell id")
    source.GetCellData().AddArray(ids)
    result = probe(source, xyz, fastest)
    names = ["cell id", field, "vtkValidPointMask"]
    rows = np.column_stack([numpy_support.vtk_to_numpy(result.GetArray(name)) for name in names])
    rows[rows[:, 2] == 0] = np.nan
    rows[:, :2].tofile(out_path)
    answer(ms=min(ms, times[fastest]), locator=fastest)


if __name__ == "__main__":
    main(*sys.argv[1:])
