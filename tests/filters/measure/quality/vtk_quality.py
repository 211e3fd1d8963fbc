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
    quality = vtk.vtkMeshQuality()
    quality.SetInputData(reader.GetOutput())
    for shape in ("Triangle", "Quad", "Tet", "Hex"):
        name = f"Set{shape}QualityMeasureTo{measure.title().replace('_', '')}"
        if hasattr(quality, name):
            getattr(quality, name)()
    quality.Update()
    values = quality.GetOutput().GetCellData().GetArray("Quality")
    answer[measure] = vtk_to_numpy(values).tolist()
centers = vtk.vtkCellCenters()
centers.SetInputData(reader.GetOutput())
centers.Update()
answer["position"] = vtk_to_numpy(centers.GetOutput().GetPoints().GetData()).ravel().tolist()
print(json.dumps(answer))
