"""Times VTK, or else meshio: solvers_peer.py read|describe|probe PATH [POINTS].

The sums of a read do not depend on how points are numbered or blocks are split.
"""

import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import meshio
import numpy as np
import vtk
from peer import RUNS, answer, median_time, read_mesh
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader


def cgns_reader() -> Any:
    reader = vtk.vtkCGNSReader()
    reader.GetPointDataArraySelection().EnableArray("f")
    return reader


def openfoam_reader() -> Any:
    """Without the point values that it would interpolate by default."""
    reader = vtk.vtkOpenFOAMReader()
    reader.SetCreateCellToPoint(False)
    return reader


def exodus_reader() -> Any:
    """Keeping the file's points, which is faster than the default of squeezing them."""
    reader = vtk.vtkExodusIIReader()
    reader.SetSqueezePoints(False)
    reader.SetGenerateObjectIdCellArray(False)
    reader.SetPointResultArrayStatus("f", 1)
    return reader


# By extension: what makes a reader that reads all fields.
READERS = {
    ".cgns": cgns_reader,
    ".case": vtk.vtkGenericEnSightReader,
    ".foam": openfoam_reader,
    ".exo": exodus_reader,
    ".vtkhdf": vtk.vtkHDFReader,
    ".tec": vtk.vtkTecplotReader,
    ".vtm": vtk.vtkXMLMultiBlockDataReader,
    ".xdmf": vtkXdmfReader,
}


def open_reader(path: str) -> Any:
    reader = READERS[Path(path).suffix]()
    (reader.SetCaseFileName if path.endswith(".case") else reader.SetFileName)(path)
    reader.UpdateInformation()
    return reader


def times_of(reader: Any) -> list[float]:
    key = vtk.vtkStreamingDemandDrivenPipeline.TIME_STEPS()
    return list(reader.GetOutputInformation(0).Get(key) or [])


def read(path: str) -> Any:
    if Path(path).suffix not in READERS:
        return meshio.read(path)
    reader = open_reader(path)
    reader.Update()
    return reader.GetOutputDataObject(0)


def blocks_of(data: Any) -> list[tuple[Any, Any, int]]:
    """The positions, the nodes of all cells, and the number of cells, of each block."""
    if isinstance(data, meshio.Mesh):
        return [(data.points, block.data.ravel(), len(block)) for block in data.cells]
    if data.IsA("vtkCompositeDataSet"):
        leaves = data.NewIterator()
        leaves.InitTraversal()
        blocks = []
        while not leaves.IsDoneWithTraversal():
            blocks += blocks_of(leaves.GetCurrentDataObject())
            leaves.GoToNextItem()
        return blocks
    cells = data.GetPolys() if data.IsA("vtkPolyData") else data.GetCells()
    nodes = vtk_to_numpy(cells.GetConnectivityArray())
    return [(vtk_to_numpy(data.GetPoints().GetData()), nodes, data.GetNumberOfCells())]


def time_read(path: str) -> None:
    # Every result is kept, so that each read fills new memory as it does in use.
    results: list[Any] = []
    runs = 1 if Path(path).suffix in (".inp", ".bdf") else RUNS  # Each takes meshio many seconds.
    ms, _ = median_time(lambda: results.append(read(path)), runs)
    blocks = blocks_of(results[-1])
    node_sum = sum((np.abs(xyz.astype(float)) @ [1, 2, 3])[ids].sum() for xyz, ids, _ in blocks)
    peer = "VTK" if Path(path).suffix in READERS else "meshio"
    answer(ms=ms, peer=peer, sums=[sum(count for _, _, count in blocks), node_sum])


def time_describe(path: str) -> None:
    ms, times = median_time(lambda: times_of(open_reader(path)))
    answer(ms=ms, times=times)


def steps_of(path: str) -> Any:
    if path.endswith(".pvd"):
        for entry in ElementTree.parse(path).iter("DataSet"):
            yield read_mesh(str(Path(path).parent / entry.attrib["file"]))
        return
    reader = open_reader(path)
    for time in times_of(reader):
        reader.UpdateTimeStep(time)
        yield reader.GetOutputDataObject(0)


def time_probe(path: str, points_path: str) -> None:
    """One run, since it is already a loop over all steps."""
    points = vtk.vtkPolyData()
    points.SetPoints(vtk.vtkPoints())
    points.GetPoints().SetData(numpy_to_vtk(np.fromfile(points_path).reshape(-1, 3), deep=True))

    def probe(mesh: Any) -> Any:
        prober = vtk.vtkProbeFilter()
        prober.SetInputData(points)
        prober.SetSourceData(mesh)
        prober.Update()
        fields = prober.GetOutput().GetPointData()
        found = vtk_to_numpy(fields.GetArray("vtkValidPointMask"))
        return np.where(found, vtk_to_numpy(fields.GetArray("f")), np.nan)

    ms, values = median_time(lambda: [probe(mesh) for mesh in steps_of(path)], 1)
    np.concatenate(values).tofile(f"{points_path}.answer")
    answer(ms=ms)


if __name__ == "__main__":
    TASKS: dict[str, Any] = {"read": time_read, "describe": time_describe, "probe": time_probe}
    TASKS[sys.argv[1]](*sys.argv[2:])
