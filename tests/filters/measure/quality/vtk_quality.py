"""Prints VTK's centre of every cell of a .vtu file, and the quality measures that it has."""

import json
import sys

import vtk
from vtk.util.numpy_support import vtk_to_numpy

SHAPES = {5: "Triangle", 9: "Quad", 10: "Tet", 12: "Hex"}
# The first is a dihedral angle, and the second can miss the longest of the twelve edges.
DIFFERENT = ("TetMinAngle", "HexEdgeRatio")

reader = vtk.vtkXMLUnstructuredGridReader()
reader.SetFileName(sys.argv[1])
reader.Update()
mesh = reader.GetOutput()


def measure(name: str, cell: int) -> object:
    function = SHAPES[mesh.GetCellType(cell)] + name.title().replace("_", "")
    if function in DIFFERENT or not hasattr(vtk.vtkMeshQuality, function):
        return None
    return getattr(vtk.vtkMeshQuality, function)(mesh.GetCell(cell))


cells = range(mesh.GetNumberOfCells())
answer = {name: [measure(name, cell) for cell in cells] for name in sys.argv[2:]}
centers = vtk.vtkCellCenters()
centers.SetInputData(mesh)
centers.Update()
answer["position"] = vtk_to_numpy(centers.GetOutput().GetPoints().GetData()).ravel().tolist()
print(json.dumps(answer))
