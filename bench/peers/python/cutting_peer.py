"""Times VTK's filters on the field "f": cutting_peer.py MESH JOBS.

JOBS is JSON: a value, a plane, and for each kind of work the filters that can do it. The answer
holds, for each kind, the fastest of them, the size of its result, and its number of cells.
"""

import json
import sys
from functools import partial
from typing import Any

import vtk
from peer import RUNS, answer, median_time, read_mesh
from vtk.util.numpy_support import vtk_to_numpy

# A filter that takes longer than this is run only once.
SLOW_MS = 1000


def run(name: str, mesh: Any, jobs: dict[str, Any]) -> Any:
    algorithm = getattr(vtk, name)()
    algorithm.SetInputData(mesh)
    plane = vtk.vtkPlane()
    plane.SetOrigin(*jobs["origin"])
    plane.SetNormal(*jobs["normal"])
    if "Contour" in name:
        # Since VTK 9.7 it always merges points.
        algorithm.SetValue(0, jobs["value"])
    elif name == "vtkTableBasedClipDataSet":
        algorithm.SetValue(jobs["value"])
    elif name == "vtkCutter":
        algorithm.SetCutFunction(plane)
    elif name.endswith("PlaneCutter"):
        algorithm.SetPlane(plane)
    if name == "vtkPlaneCutter":
        algorithm.SetBuildTree(False)
    if name in ("vtkContourFilter", "vtkContourGrid"):
        algorithm.SetComputeNormals(False)
    if hasattr(algorithm, "SetInterpolateAttributes"):
        algorithm.SetInterpolateAttributes(True)
    algorithm.Update()
    return algorithm.GetOutputDataObject(0)


def total_size(mesh: Any, measure: str) -> float:
    sizes = vtk.vtkCellSizeFilter()
    sizes.SetInputData(mesh)
    sizes.Update()
    return float(vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray(measure)).sum())


def fastest(work: str, mesh: Any, jobs: dict[str, Any]) -> dict[str, Any]:
    timings = []
    for name in jobs["peers"][work]:
        ms, result = median_time(partial(run, name, mesh, jobs), 1)
        if ms < SLOW_MS:
            ms, result = median_time(partial(run, name, mesh, jobs), 3 * RUNS)
        timings.append((ms, name, result))
    ms, name, result = min(timings, key=lambda timing: timing[0])
    size = total_size(result, "Area" if work in ("contour", "slice") else "Volume")
    return {"peer": name, "ms": ms, "size": size, "cells": result.GetNumberOfCells()}


def main(path: str, text: str) -> None:
    mesh, jobs = read_mesh(path), json.loads(text)
    answer(**{work: fastest(work, mesh, jobs) for work in jobs["peers"]})


if __name__ == "__main__":
    main(*sys.argv[1:])
