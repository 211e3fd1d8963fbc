"""Prints as JSON the arrays that VTK gives a role, in each file named."""

import json
import sys
from typing import Any

import vtk
from vtk.util.numpy_support import vtk_to_numpy

READERS = {
    "vtu": vtk.vtkXMLUnstructuredGridReader,
    "ply": vtk.vtkPLYReader,
    "vtk": vtk.vtkUnstructuredGridReader,
}


def roles(path: str) -> dict[str, Any]:
    reader = READERS[path[-3:]]()
    reader.SetFileName(path)
    reader.Update()
    points, cells = reader.GetOutput().GetPointData(), reader.GetOutput().GetCellData()
    arrays = {
        "colors": points.GetScalars(),
        "normals": points.GetNormals(),
        "weights": points.GetRationalWeights(),
        "degrees": cells.GetHigherOrderDegrees(),
    }
    return {role: vtk_to_numpy(a).ravel().tolist() for role, a in arrays.items() if a}


print(json.dumps([roles(path) for path in sys.argv[1:]]))
