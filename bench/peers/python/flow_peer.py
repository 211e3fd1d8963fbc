"""Times vtkStreamTracer: flow_peer.py MESH VECTORS SEEDS LENGTH ENDS.

It runs with RK45 and its own default steps. Where each line ends is stored in ENDS, as NaN for a
seed without one.
"""

import sys
from typing import Any

import numpy as np
import vtk
from peer import answer, median_time, read_mesh
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy


def trace(mesh: Any, seeds: Any, length: float) -> Any:
    # New points and cells, so that no run finds the locator or the links of an earlier one.
    fresh = mesh.NewInstance()
    fresh.ShallowCopy(mesh)
    if fresh.IsA("vtkUnstructuredGrid"):
        fresh.SetPoints(vtk.vtkPoints())
        fresh.GetPoints().SetData(mesh.GetPoints().GetData())
    tracer = vtk.vtkStreamTracer()
    tracer.SetInputData(fresh)
    tracer.SetSourceData(seeds)
    # The default walk from the nearest point loses lines among slivers.
    tracer.SetCellLocatorToStaticCellLocator()
    tracer.SetIntegratorTypeToRungeKutta45()
    tracer.SetMaximumPropagation(length)
    tracer.SetMaximumNumberOfSteps(100_000)
    tracer.SetComputeVorticity(False)
    tracer.Update()
    return tracer.GetOutput()


def load_vectors(path: str) -> Any:
    return numpy_to_vtk(np.fromfile(path).reshape(-1, 3), deep=True)


def main(path: str, vectors: str, seeds_path: str, length: str, ends_path: str) -> None:
    mesh = read_mesh(path)
    velocity = load_vectors(vectors)
    velocity.SetName("u")
    mesh.GetPointData().SetVectors(velocity)
    seeds = vtk.vtkPolyData()
    seeds.SetPoints(vtk.vtkPoints())
    seeds.GetPoints().SetData(load_vectors(seeds_path))
    ms, lines = median_time(lambda: trace(mesh, seeds, float(length)))
    cells = lines.GetLines()
    last = vtk_to_numpy(cells.GetConnectivityArray())[vtk_to_numpy(cells.GetOffsetsArray())[1:] - 1]
    ends = np.full((seeds.GetNumberOfPoints(), 3), np.nan)
    ids = vtk_to_numpy(lines.GetCellData().GetArray("SeedIds"))
    ends[ids] = vtk_to_numpy(lines.GetPoints().GetData())[last]
    ends.tofile(ends_path)
    answer(ms=ms, points=lines.GetNumberOfPoints())


if __name__ == "__main__":
    main(*sys.argv[1:])
