"""Prints VTK's centre and quality measures of every cell of a .vtu file."""

import json
import sys

import vtk
from vtk.util.numpy_support import vtk_to_numpy

reader = vtk.vtkXMLUnstructuredGridReader()
reader.SetFileName(sys.argv[1])
reader.Update()
answer = {}
for measure in sys.argv[2:]:
    quality = vtk.vtkCellQuality()
    quality.SetInputData(reader.GetOutput())
    getattr(quality, f"SetQualityMeasureTo{measure.title().replace('_', '')}")()
    quality.Update()
    answer[measure] = vtk_to_numpy(quality.GetOutput().GetCellData().GetArray("CellQuality")).tolist()
centers = vtk.vtkCellCenters()
centers.SetInputData(reader.GetOutput())
centers.Update()
answer["position"] = vtk_to_numpy(centers.GetOutput().GetPoints().GetData()).ravel().tolist()
print(json.dumps(answer))
