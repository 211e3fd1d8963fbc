"""Writes straight quadratic cells of VTK as XDMF with meshio, and prints the names."""

import json
import os
import sys

import meshio
import vtk
from vtk.util.numpy_support import vtk_to_numpy

KINDS = {"line3": 21, "triangle6": 22, "quad8": 23, "tetra10": 24, "hexahedron20": 25}

os.chdir(sys.argv[1])
names = []
for (kind, code), form in zip(
    KINDS.items(), ["XML", "Binary", "HDF", "Binary", "HDF"], strict=True
):
    source = vtk.vtkCellTypeSource(cell_type=code)
    source.Update()
    grid = source.GetOutput()
    points = vtk_to_numpy(grid.GetPoints().GetData())
    ids = vtk_to_numpy(grid.GetCells().GetConnectivityArray())
    cells = [(kind, ids.reshape(grid.GetNumberOfCells(), -1))]
    names.append(f"{kind}.xdmf")
    meshio.Mesh(points, cells, {"x": points[:, 0]}).write(names[-1], data_format=form)

names.append("steps.xdmf")
with meshio.xdmf.TimeSeriesWriter(names[-1]) as writer:
    writer.write_points_cells(points, cells)
    for time in [0.5, 1]:
        writer.write_data(time, point_data={"x": points[:, 0] * time})
print(json.dumps(names))
