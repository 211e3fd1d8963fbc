"""Prints VTK's shape functions for each cell of a .vtu file, at that cell's parametric point."""

import json
import sys

from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

reader = vtkXMLUnstructuredGridReader()
reader.SetFileName(sys.argv[1])
reader.Update()
rows = []
for index, pcoords in enumerate(json.loads(sys.argv[2])):
    cell = reader.GetOutput().GetCell(index)
    weights = [0.0] * cell.GetNumberOfPoints()
    cell.InterpolateFunctions(pcoords, weights)
    rows.append(weights)
print(json.dumps(rows))
