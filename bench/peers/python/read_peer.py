"""Times VTK's reader, or meshio's for Gmsh, on a file: read_peer.py PATH RUNS.

Every result is kept, so that each read fills new memory as it does in use. The sums stand for the
mesh: they weigh each coordinate by its axis and each node by its place in its cell.
"""

import sys
from pathlib import Path
from typing import Any

import meshio
import numpy as np
import vtk
from peer import answer, median_time
from vtk.util.numpy_support import vtk_to_numpy

READERS = {
    ".vtu": vtk.vtkXMLUnstructuredGridReader,
    ".vtp": vtk.vtkXMLPolyDataReader,
    ".vti": vtk.vtkXMLImageDataReader,
    ".vtr": vtk.vtkXMLRectilinearGridReader,
    ".vts": vtk.vtkXMLStructuredGridReader,
    ".vtk": vtk.vtkUnstructuredGridReader,
    ".obj": vtk.vtkOBJReader,
    ".ply": vtk.vtkPLYReader,
    ".stl": vtk.vtkSTLReader,
    ".off": vtk.vtkOFFReader,
}


def read(path: str) -> Any:
    if path.endswith(".msh"):
        return meshio.read(path, "gmsh")
    reader = READERS[Path(path).suffix]()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


def arrays_of(data: Any) -> tuple[Any, Any, Any]:
    """The positions, the nodes of each cell, and the field "f" if there is one."""
    if isinstance(data, meshio.Mesh):
        return data.points, data.cells[0].data, []
    convert = vtk.vtkAppendFilter()
    convert.SetInputData(data)
    convert.Update()
    grid = convert.GetOutput()
    nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(
        grid.GetNumberOfCells(), -1
    )
    field = grid.GetPointData().GetArray("f")
    return vtk_to_numpy(grid.GetPoints().GetData()), nodes, vtk_to_numpy(field) if field else []


def main(path: str, runs: str) -> None:
    results: list[Any] = []
    ms, _ = median_time(lambda: results.append(read(path)), int(runs))
    positions, nodes, field = arrays_of(results[-1])
    weights = np.abs(positions.astype(np.float64)) @ [1, 2, 3]
    node_sum = (weights[nodes] @ np.arange(1, nodes.shape[1] + 1)).sum()
    answer(ms=ms, sums=[len(positions), len(nodes), node_sum, float(np.abs(field).sum())])


if __name__ == "__main__":
    main(*sys.argv[1:])
