"""Write the sample meshes beside this file. Run it through `deno task data`."""

from pathlib import Path
from typing import Any

import dosing_duct
import numpy as np
import physics
import shapes
import vtk
from vtk.util.numpy_support import numpy_to_vtk

CELL_TYPES = {4: vtk.VTK_TETRA, 10: vtk.VTK_QUADRATIC_TETRA}


def write(
    name: str,
    points: np.ndarray,
    cells: np.ndarray,
    point_fields: physics.Fields,
    cell_fields: physics.Fields | None = None,
) -> None:
    """Write triangles as .vtp, or tetrahedra as .vtu, with zlib compression."""
    topology = vtk.vtkCellArray()
    topology.SetData(cells.shape[1], to_vtk(cells.ravel().astype(np.int32)))
    if name.endswith(".vtp"):
        data, writer = vtk.vtkPolyData(), vtk.vtkXMLPolyDataWriter()
        data.SetPolys(topology)
    else:
        data, writer = vtk.vtkUnstructuredGrid(), vtk.vtkXMLUnstructuredGridWriter()
        data.SetCells(CELL_TYPES[cells.shape[1]], topology)
    data.SetPoints(vtk.vtkPoints())
    data.GetPoints().SetData(to_vtk(points, "Points"))
    for field, values in point_fields.items():
        data.GetPointData().AddArray(to_vtk(values, field))
    for field, values in (cell_fields or {}).items():
        data.GetCellData().AddArray(to_vtk(values, field))
    writer.SetInputData(data)
    writer.SetFileName(str(Path(__file__).with_name(name)))
    writer.SetCompressorTypeToZLib()
    writer.EncodeAppendedDataOff()
    if not writer.Write():
        raise OSError(f"Could not write {name}")
    print(f"{name}: {len(points)} points, {len(cells)} cells")


def to_vtk(values: np.ndarray, name: str = "") -> Any:
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    return array


def main() -> None:
    sink = shapes.mesh(shapes.heat_sink, shapes.TETRA, 2.0)
    write("heat_sink.vtu", *sink, *physics.conduct_heat(*sink))

    straight = shapes.mesh(shapes.bracket, shapes.TETRA, 2.2, per_circle=18)
    write("bracket.vtu", *physics.bend_bracket(*straight))
    curved = shapes.mesh(shapes.bracket, shapes.TETRA10, 8.0, per_circle=6)
    write("bracket_quadratic.vtu", *physics.bend_bracket(*curved))

    points, triangles = shapes.pebble()
    fields = {
        "mode": physics.vibration_mode(points, triangles, 20),
        "radius": np.linalg.norm(points, axis=1),
    }
    write("pebble.vtp", points, triangles, fields)

    dosing_duct.write(Path(__file__).with_name("dosing_duct.exo"))


if __name__ == "__main__":
    main()
