"""Makes one input of the read benchmarks: read_inputs.py TETRAHEDRA PATH.

PATH is named read-ENCODING.EXTENSION. Each file has about a million cells: the given tetrahedra,
a torus of triangles in surface formats, or a grid in structured ones.
"""

import os
import sys
from pathlib import Path
from typing import Any

import gmsh
import numpy as np
import vtk
from peer import read_mesh
from vtk.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy

COMPRESSORS = {"zlib": 1, "lz4": 2, "lzma": 3}


def points_of(positions: Any) -> Any:
    points = vtk.vtkPoints()
    points.SetData(numpy_to_vtk(np.ascontiguousarray(positions), deep=True))
    return points


def torus(side: int = 708) -> Any:
    i, j = np.indices((side, side)).reshape(2, -1)
    u, v = 2 * np.pi * i / side, 2 * np.pi * j / side
    radius = 3 + np.cos(v)
    positions = np.column_stack([radius * np.cos(u), radius * np.sin(u), np.sin(v)])
    a, b, c, d = (
        (i + di) % side * side + (j + dj) % side for di, dj in [(0, 0), (1, 0), (1, 1), (0, 1)]
    )
    cells = vtk.vtkCellArray()
    cells.SetData(3, numpy_to_vtkIdTypeArray(np.column_stack([a, b, c, a, c, d]).ravel(), True))
    surface = vtk.vtkPolyData()
    surface.SetPoints(points_of(positions.astype(np.float32)))
    surface.SetPolys(cells)
    return surface


def grid(extension: str, side: int = 101) -> Any:
    kinds = {"vti": vtk.vtkImageData, "vtr": vtk.vtkRectilinearGrid, "vts": vtk.vtkStructuredGrid}
    data = kinds[extension]()
    data.SetDimensions(side, side, side)
    z, y, x = np.indices((side,) * 3).reshape(3, -1) / side
    if extension == "vts":
        data.SetPoints(points_of(np.column_stack([x + y * z, y, z])))
    if extension == "vtr":
        for name in "XYZ":
            getattr(data, f"Set{name}Coordinates")(numpy_to_vtk(x[:side] ** 2, deep=True))
    field = numpy_to_vtk(np.sin(5 * x) * np.cos(4 * y) + z, deep=True)
    field.SetName("f")
    data.GetPointData().SetScalars(field)
    return data


def write_gmsh(mesh: Any, path: str, encoding: str) -> None:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    volume = gmsh.model.addDiscreteEntity(3)
    positions = vtk_to_numpy(mesh.GetPoints().GetData())
    gmsh.model.mesh.addNodes(3, volume, np.arange(len(positions)) + 1, positions.ravel())
    nodes = vtk_to_numpy(mesh.GetCells().GetConnectivityArray())
    gmsh.model.mesh.addElementsByType(volume, 4, [], nodes + 1)
    gmsh.option.setNumber("Mesh.MshFileVersion", 2.2 if encoding.endswith("22") else 4.1)
    gmsh.option.setNumber("Mesh.Binary", encoding.startswith("binary"))
    gmsh.write(path)


def writer_for(extension: str, encoding: str) -> Any:
    if extension == "obj":
        return vtk.vtkOBJWriter()
    if extension in ("vtk", "ply", "stl"):
        kinds = {"vtk": vtk.vtkDataSetWriter, "ply": vtk.vtkPLYWriter, "stl": vtk.vtkSTLWriter}
        writer = kinds[extension]()
        writer.SetFileType(vtk.VTK_ASCII if encoding == "ascii" else vtk.VTK_BINARY)
        return writer
    writer = vtk.vtkXMLDataSetWriter()
    writer.SetCompressorType(COMPRESSORS.get(encoding, 0))
    writer.SetEncodeAppendedData(encoding == "base64")
    if encoding == "ascii":
        writer.SetDataModeToAscii()
    return writer


def main(tetrahedra: str, path: str) -> None:
    encoding, extension = Path(path).name.removeprefix("read-").split(".")
    partial = f"{path}.part.{extension}"
    if extension == "msh":
        write_gmsh(read_mesh(tetrahedra), partial, encoding)
    else:
        writer = writer_for(extension, encoding)
        if extension in ("vti", "vtr", "vts"):
            writer.SetInputData(grid(extension))
        else:
            writer.SetInputData(read_mesh(tetrahedra) if extension in ("vtu", "vtk") else torus())
        writer.SetFileName(partial)
        writer.Write()
    os.replace(partial, path)


if __name__ == "__main__":
    main(*sys.argv[1:])
