"""Prints VTK's answer to a structural job: vtk_structure.py JOB FILE."""

import json
import sys
from typing import Any

import numpy as np
import vtk
from vtk.util.numpy_support import vtk_to_numpy


def run(algorithm: Any, mesh: Any) -> Any:
    algorithm.SetInputData(mesh)
    algorithm.Update()
    return algorithm.GetOutput()


def top_tenth(mesh: Any) -> object:
    stress = mesh.GetCellData().GetArray(0)
    mesh.GetCellData().SetScalars(stress)
    threshold = vtk.vtkThreshold()
    threshold.SetInputArrayToProcess(0, 0, 0, 1, stress.GetName())
    values = np.sort(vtk_to_numpy(stress))
    threshold.SetLowerThreshold(float(values[int(0.9 * len(values))]))
    hot = run(threshold, mesh)
    volume = run(vtk.vtkIntegrateAttributes(), hot).GetCellData().GetArray("Volume").GetValue(0)
    return {"cells": hot.GetNumberOfCells(), "points": hot.GetNumberOfPoints(), "volume": volume}


def stresses(mesh: Any) -> object:
    six = vtk_to_numpy(mesh.GetPointData().GetArray("Nodal Stress"))
    principal = np.linalg.eigvalsh(six[:, [0, 3, 5, 3, 1, 4, 5, 4, 2]].reshape(-1, 3, 3))[:, ::-1]
    mises = np.sqrt(((principal - np.roll(principal, 1, axis=1)) ** 2).sum(axis=1) / 2)
    return {"principal": principal.ravel().tolist(), "mises": mises.tolist()}


def deformed(mesh: Any) -> object:
    mesh.GetPointData().SetActiveVectors("Nodal Displacement")
    warp = vtk.vtkWarpVector()
    warp.SetScaleFactor(1000)
    return vtk_to_numpy(run(warp, mesh).GetPoints().GetData()).ravel().tolist()


job, path = sys.argv[1:]
if path.endswith(".vtk"):
    reader = vtk.vtkDataSetReader()
    reader.ReadAllScalarsOn()
else:
    reader = vtk.vtkXMLUnstructuredGridReader()
reader.SetFileName(path)
reader.Update()
print(json.dumps(globals()[job](reader.GetOutput())))
