"""Times one of VTK's surface filters: surface_peer.py MESH FILTER.

The answer holds the figure of the result by which the two sides are compared.
"""

import sys
from typing import Any

import numpy as np
import vtk
from peer import answer, median_time, read_mesh
from vtk.util.numpy_support import vtk_to_numpy

SETTINGS: dict[str, dict[str, float]] = {
    "vtkPolyDataNormals": {"Splitting": 0, "Consistency": 1, "AutoOrientNormals": 1},
    "vtkFeatureEdges": {"FeatureAngle": 30},
    "vtkWindowedSincPolyDataFilter": {"NumberOfIterations": 20, "NormalizeCoordinates": 1},
    "vtkQuadricDecimation": {"TargetReduction": 0.9},
    "vtkCurvatures": {"CurvatureType": 1},
}


def run(name: str, mesh: Any) -> Any:
    # A new data set has no links from an earlier run.
    fresh = vtk.vtkPolyData()
    fresh.SetPoints(mesh.GetPoints())
    fresh.SetPolys(mesh.GetPolys())
    algorithm = getattr(vtk, name)()
    algorithm.SetInputData(fresh)
    for setting, value in SETTINGS[name].items():
        getattr(algorithm, f"Set{setting}")(value)
    algorithm.Update()
    return algorithm.GetOutput()


def figure(name: str, result: Any) -> float:
    if name == "vtkFeatureEdges":
        return float(result.GetNumberOfCells())
    if name == "vtkPolyDataNormals":
        normals = vtk_to_numpy(result.GetPointData().GetNormals())
        return float((normals * vtk_to_numpy(result.GetPoints().GetData())).mean())
    if name == "vtkCurvatures":
        return float(np.median(vtk_to_numpy(result.GetPointData().GetScalars())))
    mass = vtk.vtkMassProperties()
    mass.SetInputData(result)
    return float(mass.GetVolume())


def main(path: str, name: str) -> None:
    mesh = read_mesh(path)
    ms, result = median_time(lambda: run(name, mesh))
    answer(ms=ms, figure=figure(name, result))


if __name__ == "__main__":
    main(*sys.argv[1:])
