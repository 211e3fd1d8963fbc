"""Reads a file with VTK or meshio, and prints the time and the contents of each step."""

import json
import sys
from typing import Any
from xml.etree import ElementTree

import meshio
import numpy as np
import vtk
from vtk.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader


def facts(time: float | None, data: Any) -> dict[str, Any]:
    while data.IsA("vtkMultiBlockDataSet"):
        data = data.GetBlock(0)
    fields = {
        section.GetArrayName(i): vtk_to_numpy(section.GetArray(i)).ravel().tolist()
        for section in [data.GetPointData(), data.GetCellData()]
        for i in range(section.GetNumberOfArrays())
    }
    connectivity, faces = [], 0
    for cell in map(data.GetCell, range(data.GetNumberOfCells())):
        connectivity += [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]
        faces += cell.GetNumberOfFaces()
    positions = [x for i in range(data.GetNumberOfPoints()) for x in data.GetPoint(i)]
    geometry = {"positions": positions, "connectivity": connectivity, "faces": faces}
    return {"time": time, "fields": fields, **geometry}


def with_vtk(path: str) -> list[Any]:
    if path.endswith(".pvd"):
        steps = []
        for entry in ElementTree.parse(path).iter("DataSet"):
            file = f"{path.rpartition('/')[0]}/{entry.attrib['file']}"
            part = vtk.vtkXMLGenericDataObjectReader(file_name=file)
            part.Update()
            steps.append(facts(float(entry.attrib["timestep"]), part.GetOutput()))
        return steps
    reader = vtk.vtkHDFReader() if path.endswith("hdf") else vtkXdmfReader()
    reader.SetFileName(path)
    reader.UpdateInformation()
    steps = []
    key = vtk.vtkStreamingDemandDrivenPipeline.TIME_STEPS()
    for time in reader.GetOutputInformation(0).Get(key) or [None]:
        reader.UpdateTimeStep(time or 0)
        steps.append(facts(time, reader.GetOutputDataObject(0)))
    return steps


def with_meshio(path: str) -> list[Any]:
    def step(time: float | None, points: Any, cells: Any, on_points: Any, on_cells: Any) -> Any:
        fields = on_points | {name: np.concatenate(parts) for name, parts in on_cells.items()}
        return {
            "time": time,
            "fields": {name: values.ravel().tolist() for name, values in fields.items()},
            "positions": points.ravel().tolist(),
            "connectivity": [i for block in cells for i in block.data.ravel().tolist()],
        }

    if ElementTree.parse(path).find(".//Time") is None:
        mesh = meshio.read(path)
        return [step(None, mesh.points, mesh.cells, mesh.point_data, mesh.cell_data)]
    with meshio.xdmf.TimeSeriesReader(path) as reader:
        points, cells = reader.read_points_cells()
        steps = map(reader.read_data, range(reader.num_steps))
        return [step(time, points, cells, *fields) for time, *fields in steps]


read = with_vtk if sys.argv[1] == "vtk" else with_meshio
print(json.dumps([read(path) for path in sys.argv[2:]]))
