"""VTK's largest piece of an isosurface, smoothed and decimated: protein_oracle.py FILE VALUE STL.

It also measures the STL file.
"""

import json
import sys
from typing import Any

import vtk


def measure(algorithm: Any) -> dict[str, float]:
    mass = vtk.vtkMassProperties()
    mass.SetInputConnection(algorithm.GetOutputPort())
    mass.Update()
    cells = algorithm.GetOutput().GetNumberOfCells()
    return {"volume": mass.GetVolume(), "area": mass.GetSurfaceArea(), "cells": cells}


def main(path: str, value: str, stl: str) -> None:
    reader = vtk.vtkDataSetReader()
    reader.SetFileName(path)
    contour = vtk.vtkContourFilter()
    contour.SetValue(0, float(value))
    largest = vtk.vtkPolyDataConnectivityFilter()
    largest.SetExtractionModeToLargestRegion()
    decimation = vtk.vtkQuadricDecimation()
    decimation.SetTargetReduction(0.75)
    # The pass band and the number of Laplacian steps of `smooth`.
    smoother = vtk.vtkWindowedSincPolyDataFilter()
    smoother.SetPassBand(0.04)
    smoother.SetNumberOfIterations(40)
    chain = [reader, contour, largest, smoother, decimation]
    for before, after in zip(chain, chain[1:], strict=False):
        after.SetInputConnection(before.GetOutputPort())
    saved = vtk.vtkSTLReader()
    saved.SetFileName(stl)
    print(json.dumps({"vtk": measure(decimation), "saved": measure(saved)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
