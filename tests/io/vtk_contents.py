"""Prints as JSON what VTK reads from each file named; for .arrow files, what pyarrow reads."""

import json
import sys
from typing import Any

import pyarrow as pa
import vtk
from vtk.util.numpy_support import vtk_to_numpy

READERS = {
    "vtk": vtk.vtkDataSetReader,
    "obj": vtk.vtkOBJReader,
    "ply": vtk.vtkPLYReader,
    "stl": vtk.vtkSTLReader,
}


def read(path: str) -> Any:
    kind = READERS.get(path.rsplit(".")[-1], vtk.vtkXMLGenericDataObjectReader)
    reader = kind()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


def field(array: Any) -> dict[str, Any]:
    if array.GetDataType() in (vtk.VTK_STRING, vtk.VTK_BIT):
        values = [array.GetValue(i) for i in range(array.GetNumberOfValues())]
        kind = "uint8" if array.GetDataType() == vtk.VTK_BIT else "string"
    else:
        numbers = vtk_to_numpy(array)
        values, kind = numbers.ravel().tolist(), str(numbers.dtype)
    if kind.endswith("int64"):  # JSON numbers cannot hold these.
        values = [str(value) for value in values]
    return {"type": kind, "components": array.GetNumberOfComponents(), "values": values}


def ids(cell: Any) -> list[int]:
    return [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]


def cell_contents(cell: Any) -> dict[str, Any]:
    if cell.GetCellType() != vtk.VTK_POLYHEDRON:
        return {"type": cell.GetCellType(), "nodes": ids(cell)}
    faces = [ids(cell.GetFace(i)) for i in range(cell.GetNumberOfFaces())]
    return {"type": cell.GetCellType(), "nodes": sorted(ids(cell)), "faces": faces}


def contents(mesh: Any) -> dict[str, Any]:
    """A data set in the shape that contentsOf in support.ts gives a mesh."""

    def fields(data: Any) -> dict[str, Any]:
        arrays = [data.GetAbstractArray(i) for i in range(data.GetNumberOfArrays())]
        return {array.GetName(): field(array) for array in arrays}

    cells = [cell_contents(mesh.GetCell(i)) for i in range(mesh.GetNumberOfCells())]
    if isinstance(mesh, vtk.vtkImageData) and not mesh.GetDirectionMatrix().IsIdentity():
        # VTK calls these voxels although they do not lie along the axes.
        around = [0, 1, 3, 2, 4, 5, 7, 6]
        cells = [{"type": 12, "nodes": [cell["nodes"][i] for i in around]} for cell in cells]
    return {
        "positions": [x for i in range(mesh.GetNumberOfPoints()) for x in mesh.GetPoint(i)],
        "cells": cells,
        "pointFields": fields(mesh.GetPointData()),
        "cellFields": fields(mesh.GetCellData()),
        **({"fieldData": whole} if (whole := fields(mesh.GetFieldData())) else {}),
    }


def arrow_columns(path: str) -> dict[str, Any]:
    """The innermost values of every column of both stored tables."""
    stored = pa.ipc.open_file(path).read_all()
    stored.validate(full=True)
    columns = {}
    for table in stored.column_names:
        rows = stored[table].combine_chunks().flatten()
        for column in rows.type:
            values = rows.field(column.name)
            while pa.types.is_nested(values.type):
                values = values.flatten()
            wide = values.type in (pa.int64(), pa.uint64())
            columns[f"{table}.{column.name}"] = (values.cast("string") if wide else values).tolist()
    return columns


if __name__ == "__main__":
    paths = sys.argv[1:]
    print(
        json.dumps([arrow_columns(p) if p.endswith("arrow") else contents(read(p)) for p in paths])
    )
