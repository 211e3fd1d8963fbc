"""Writes a mesh of tetrahedra or of hexahedra as an OpenFOAM or EnSight case."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from vtk.util.numpy_support import vtk_to_numpy


def arrays_of(grid: Any) -> tuple[Any, Any, Any]:
    nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).astype("i4")
    points = vtk_to_numpy(grid.GetPoints().GetData()).astype("f8")
    field = vtk_to_numpy(grid.GetPointData().GetArray("f")).astype("f8")
    return points, nodes.reshape(grid.GetNumberOfCells(), -1), field


def rows_text(row: str, values: Any) -> bytes:
    return (row * len(values) % tuple(values.ravel().tolist())).encode()


def faces_of(grid: Any, nodes: Any) -> tuple[Any, Any, Any]:
    """The faces, inner ones first, with their owners and neighbours."""
    cell, own = grid.GetCell(0), list(nodes[0])
    table = []
    for k in range(cell.GetNumberOfFaces()):
        face = cell.GetFace(k)
        table.append([own.index(face.GetPointId(i)) for i in range(face.GetNumberOfPoints())])
    faces = nodes[:, table].reshape(-1, len(table[0]))
    keys = np.sort(faces, axis=1)
    order = np.lexsort(keys.T)
    pairs = np.flatnonzero((keys[order[1:]] == keys[order[:-1]]).all(axis=1))
    pairs = pairs[np.argsort(order[pairs])]
    inner, behind = order[pairs], order[pairs + 1]
    is_outer = np.ones(len(faces), bool)
    is_outer[inner] = is_outer[behind] = False
    kept = np.concatenate([inner, np.flatnonzero(is_outer)])
    return faces[kept], (kept // len(table)).astype("i4"), (behind // len(table)).astype("i4")


def openfoam(is_binary: bool) -> Callable[[Any, Path], str]:
    def listed(values: Any, row: str = "%d\n") -> bytes:
        body = values.tobytes() if is_binary else b"\n" + rows_text(row, values)
        return b"\n%d\n(" % len(values) + body + b")\n"

    def make(grid: Any, folder: Path) -> str:
        def write(name: str, kind: str, body: bytes) -> None:
            path, form = folder / name, "binary" if is_binary else "ascii"
            path.parent.mkdir(parents=True, exist_ok=True)
            header = f"FoamFile {{ version 2.0; format {form}; class {kind}; object {path.name}; }}"
            path.write_bytes(header.encode() + b"\n" + body)

        points, nodes, field = arrays_of(grid)
        faces, owner, neighbour = faces_of(grid, nodes)
        size, mesh = faces.shape[1], "constant/polyMesh"
        write(f"{mesh}/points", "vectorField", listed(points, "(%.9g %.9g %.9g)\n"))
        if is_binary:
            offsets = size * np.arange(len(faces) + 1, dtype="i4")
            write(f"{mesh}/faces", "faceCompactList", listed(offsets) + listed(faces.ravel()))
        else:
            write(f"{mesh}/faces", "faceList", listed(faces, f"{size}({'%d ' * (size - 1)}%d)\n"))
        write(f"{mesh}/owner", "labelList", listed(owner))
        write(f"{mesh}/neighbour", "labelList", listed(neighbour))
        start = len(neighbour)
        wall = f"1 (wall {{ type wall; nFaces {len(faces) - start}; startFace {start}; }})"
        write(f"{mesh}/boundary", "polyBoundaryMesh", wall.encode())
        inside = b"internalField nonuniform List<scalar> " + listed(field[nodes[:, 0]], "%g\n")
        outside = b"; boundaryField { wall { type zeroGradient; } }"
        write("1/f", "volScalarField", b"dimensions [0 0 0 0 0 0 0];" + inside + outside)
        (folder / "case.foam").touch()
        return "case.foam"

    return make


def ensight(is_binary: bool) -> Callable[[Any, Path], str]:
    def encode(item: Any) -> bytes:
        if isinstance(item, str):
            return item.encode().ljust(80, b"\0") if is_binary else item.encode() + b"\n"
        if isinstance(item, int):
            item = np.array([[item]], "i4")
        if item.dtype == "i4":
            return item.tobytes() if is_binary else rows_text("%10d" * item.shape[1] + "\n", item)
        return item.astype("f4").tobytes() if is_binary else rows_text("%12.5e\n", item.ravel())

    def make(grid: Any, folder: Path) -> str:
        points, nodes, field = arrays_of(grid)
        kind = {4: "tetra4", 8: "hexa8"}[nodes.shape[1]]
        head = ["C Binary"] * is_binary + ["mesh", "", "node id off", "element id off"]
        part = ["part", 1, "all", "coordinates", len(points), points.T, kind, len(nodes), nodes + 1]
        files: dict[str, list[Any]] = {
            "mesh.geo": [*head, *part],
            "f.scl": ["f", "part", 1, "coordinates", field],
        }
        for name, items in files.items():
            (folder / name).write_bytes(b"".join(map(encode, items)))
        text = "FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: mesh.geo\nVARIABLE\n"
        (folder / "mesh.case").write_text(text + "scalar per node: f f.scl\n")
        return "mesh.case"

    return make
