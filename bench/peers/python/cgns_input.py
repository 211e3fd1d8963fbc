"""Writes a mesh of linear cells as one CGNS zone in HDF5, with the point field "f"."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np
from vtk.util.numpy_support import vtk_to_numpy

MIXED = 20
# By the number of nodes.
SOLID_CODES = np.array([0, 0, 0, 0, 10, 12, 14, 0, 17])
TYPE_NAMES = {"int8": "C1", "int32": "I4", "float32": "R4", "float64": "R8"}


def add(parent: Any, name: str, label: str, data: Any = None) -> Any:
    group = parent.create_group(name, track_order=True)
    group.attrs["name"] = np.array(name, "S33")
    group.attrs["label"] = np.array(label, "S33")
    group.attrs["type"] = np.array("MT" if data is None else TYPE_NAMES[data.dtype.name], "S3")
    group.attrs["flags"] = np.array([1], "i4")
    if data is not None:
        group[" data"] = data
    return group


def cgns(grid: Any, folder: Path) -> str:
    points = vtk_to_numpy(grid.GetPoints().GetData())
    nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).astype("i4") + 1
    offsets = vtk_to_numpy(grid.GetCells().GetOffsetsArray())
    codes = SOLID_CODES[np.diff(offsets)]
    code = codes[0] if (codes == codes[0]).all() else MIXED
    with h5py.File(folder / "mesh.cgns", "w", track_order=True) as file:
        file.attrs["name"] = np.array("HDF5 MotherNode", "S33")
        file.attrs["label"] = np.array("Root Node of HDF5 File", "S33")
        file.attrs["type"] = np.array("MT", "S3")
        file[" format"] = np.frombuffer(b"IEEE_LITTLE_32\0", "i1")
        add(file, "CGNSLibraryVersion", "CGNSLibraryVersion_t", np.array([4.2], "f4"))
        base = add(file, "Base", "CGNSBase_t", np.array([3, 3], "i4"))
        zone = add(base, "Zone", "Zone_t", np.array([[len(points)], [len(codes)], [0]], "i4"))
        add(zone, "ZoneType", "ZoneType_t", np.frombuffer(b"Unstructured", "i1"))
        coordinates = add(zone, "GridCoordinates", "GridCoordinates_t")
        for axis, column in zip("XYZ", points.T, strict=True):
            add(coordinates, f"Coordinate{axis}", "DataArray_t", column)
        cells = add(zone, "Cells", "Elements_t", np.array([code, 0], "i4"))
        add(cells, "ElementRange", "IndexRange_t", np.array([1, len(codes)], "i4"))
        if code == MIXED:
            nodes = np.insert(nodes, offsets[:-1], codes)
            starts = offsets + np.arange(len(offsets))
            add(cells, "ElementStartOffset", "DataArray_t", starts.astype("i4"))
        add(cells, "ElementConnectivity", "DataArray_t", nodes)
        field = vtk_to_numpy(grid.GetPointData().GetArray("f"))
        add(add(zone, "Solution", "FlowSolution_t"), "f", "DataArray_t", field)
    return "mesh.cgns"
