"""Makes one input of the solver benchmarks: solvers_inputs.py CASE MESH FOLDER.

A maker writes the mesh, which has the point field "f", into the folder, and returns the name of the
file to open. A new format adds a maker to MAKERS.
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import h5py
import meshio
import numpy as np
import vtk
from cgns_input import cgns
from foam_ensight_inputs import ensight, openfoam
from peer import read_mesh
from vtk.util.numpy_support import vtk_to_numpy

STEPS = 50


def write_with(writer: Any, data: Any, path: Path) -> str:
    writer.SetInputData(data)
    writer.SetFileName(str(path))
    writer.Write()
    return path.name


def vtkhdf(level: int) -> Callable[[Any, Path], str]:
    return lambda grid, folder: write_with(
        vtk.vtkHDFWriter(compression_level=level), grid, folder / "mesh.vtkhdf"
    )


def xdmf(compression: str | None) -> Callable[[Any, Path], str]:
    def make(grid: Any, folder: Path) -> str:
        nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray())
        nodes = nodes.reshape(grid.GetNumberOfCells(), -1)
        cells = [({4: "tetra", 8: "hexahedron"}[nodes.shape[1]], nodes)]
        field = {"f": vtk_to_numpy(grid.GetPointData().GetArray("f"))}
        mesh = meshio.Mesh(vtk_to_numpy(grid.GetPoints().GetData()), cells, field)
        options = {} if compression else {"compression": None, "compression_opts": None}
        mesh.write(folder / "mesh.xdmf", **options)
        return "mesh.xdmf"

    return make


def deck(name: str, **options: Any) -> Callable[[Any, Path], str]:
    """Tetrahedra in a format that meshio writes."""

    def make(grid: Any, folder: Path) -> str:
        points = vtk_to_numpy(grid.GetPoints().GetData()).astype(float)
        nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4)
        if name.endswith(".su2"):  # meshio's writer fails on its own cell blocks.
            with open(folder / name, "w") as file:
                np.savetxt(file, points, header=f"NDIME= 3\nNPOIN= {len(points)}", comments="")
                np.savetxt(
                    file, nodes, "10 %d %d %d %d", header=f"NELEM= {len(nodes)}", comments=""
                )
        else:
            # Rounded so that every number fits Nastran's 16 columns.
            mesh = meshio.Mesh(points.round(9), [("tetra", nodes.astype(np.int32))])
            mesh.write(folder / name, **options)
        return name

    return make


def vtm(grid: Any, folder: Path) -> str:
    blocks = vtk.vtkMultiBlockDataSet()
    cells = np.array_split(np.arange(grid.GetNumberOfCells()), 4)
    for k, ids in enumerate(cells):
        part = vtk.vtkExtractCells()
        part.SetInputData(grid)
        part.AddCellRange(int(ids[0]), int(ids[-1]))
        part.Update()
        blocks.SetBlock(k, part.GetOutput())
    return write_with(vtk.vtkXMLMultiBlockDataWriter(), blocks, folder / "mesh.vtm")


def exodus(grid: Any, folder: Path) -> str:
    blocks = vtk.vtkPartitionedDataSetCollection()
    blocks.SetPartition(0, 0, grid)
    return write_with(vtk.vtkIOSSWriter(), blocks, folder / "mesh.exo")


def pvd_steps(grid: Any, folder: Path) -> str:
    field, entries = vtk_to_numpy(grid.GetPointData().GetArray("f")), ""
    for step in range(STEPS):
        writer = vtk.vtkXMLUnstructuredGridWriter(encode_appended_data=False, compression_level=1)
        name = write_with(writer, grid, folder / f"{step}.vtu")
        entries += f'<DataSet timestep="{step}" file="{name}"/>'
        field += 1
    text = f'<VTKFile type="Collection"><Collection>{entries}</Collection></VTKFile>'
    (folder / "run.pvd").write_text(text)
    return "run.pvd"


def vtkhdf_steps(count: int) -> Callable[[Any, Path], str]:
    """The mesh is stored once, and the field for each step."""

    def make(grid: Any, folder: Path) -> str:
        name = vtkhdf(0)(grid, folder)
        with h5py.File(folder / name, "r+") as file:
            top = file["VTKHDF"]
            field = top["PointData"].pop("f")[()]
            size = len(field)
            stored = top.create_dataset("PointData/f", (count * size,), "f8")
            for step in range(count):
                stored[step * size : (step + 1) * size] = field + step
            steps = top.create_group("Steps")
            steps.attrs["NSteps"] = count
            steps["Values"] = np.arange(count, dtype=float)
            steps["PointDataOffsets/f"] = size * np.arange(count)
            steps["NumberOfParts"] = np.ones(count, int)
            for kind in ["Part", "Point", "Cell", "ConnectivityId"]:
                steps[f"{kind}Offsets"] = np.zeros(count, int)
        return name

    return make


MAKERS: dict[str, Callable[[Any, Path], str]] = {
    "vtkhdf": vtkhdf(0),
    "vtkhdf-gzip": vtkhdf(4),
    "xdmf": xdmf(None),
    "xdmf-gzip": xdmf("gzip"),
    "vtm": vtm,
    "abaqus": deck("mesh.inp"),
    "nastran": deck("mesh.bdf"),
    "medit": deck("mesh.mesh"),
    "medit-binary": deck("mesh.meshb"),
    "su2": deck("mesh.su2"),
    "tecplot": deck("mesh.tec"),
    "exodus": exodus,
    "cgns": cgns,
    "cgns-mixed": cgns,
    "openfoam": openfoam(True),
    "openfoam-text": openfoam(False),
    "ensight": ensight(True),
    "ensight-text": ensight(False),
    "pvd-steps": pvd_steps,
    "vtkhdf-steps": vtkhdf_steps(STEPS),
    "vtkhdf-1GB": vtkhdf_steps(120),
}

if __name__ == "__main__":
    print(json.dumps(MAKERS[sys.argv[1]](read_mesh(sys.argv[2]), Path(sys.argv[3]))))
