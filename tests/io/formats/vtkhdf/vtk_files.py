"""Writes each kind of data set with VTK as VTKHDF, and as the .vtu file that it must equal."""

import json
import sys
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk
from vtk.util.vtkAlgorithm import VTKPythonAlgorithmBase

TIMES = [0.0, 0.5, 2.0]


def output_of(source: Any, data: Any = None) -> Any:
    if data is not None:
        source.SetInputData(data)
    source.Update()
    return source.GetOutputDataObject(0)


def with_fields(data: Any, time: float) -> Any:
    arrays = [(data.GetCellData(), "load", np.arange(data.GetNumberOfCells()) + time)]
    if not data.IsA("vtkHyperTreeGrid"):
        points = np.array([data.GetPoint(i) for i in range(data.GetNumberOfPoints())])
        arrays.append((data.GetPointData(), "flow", points * (1 + time)))
    for fields, name, values in arrays:
        fields.Initialize()
        array = numpy_to_vtk(values, deep=True)
        array.SetName(name)
        fields.AddArray(array)
    return data


def cells(kind: int, size: int) -> Any:
    source = vtk.vtkCellTypeSource()
    source.SetCellType(kind)
    source.SetBlocksDimensions(size, 2, 1)
    return output_of(source)


def surface(size: int) -> Any:
    append = vtk.vtkAppendPolyData()
    append.AddInputData(output_of(vtk.vtkSphereSource(theta_resolution=3 + size)))
    append.AddInputData(output_of(vtk.vtkLineSource()))
    return output_of(append)


def image(_: int) -> Any:
    data = vtk.vtkImageData(extent=(1, 3, 0, 3, 2, 3), origin=(1, 2, 3), spacing=(1, 2, 0.5))
    data.SetDirectionMatrix(0, -1, 0, 1, 0, 0, 0, 0, 1)
    return data


def rectilinear(size: int) -> Any:
    data = vtk.vtkRectilinearGrid(dimensions=(3, 2, 2))
    data.SetXCoordinates(numpy_to_vtk(np.array([0.0, 1, 3 + size]), deep=True))
    data.SetYCoordinates(numpy_to_vtk(np.array([0.0, 2]), deep=True))
    data.SetZCoordinates(numpy_to_vtk(np.array([1.0, 5]), deep=True))
    return data


def trees(size: int) -> Any:
    source = vtk.vtkRandomHyperTreeGridSource(dimensions=(3, 4, 2), max_depth=3, seed=size)
    source.SetMaskedFraction(0.2)
    return output_of(source)


MAKERS = {
    "tetrahedra": lambda size: cells(vtk.VTK_TETRA, size),
    "wedges": lambda _: cells(vtk.VTK_QUADRATIC_WEDGE, 1),
    "polyhedra": lambda size: output_of(vtk.vtkConvertToPolyhedra(), cells(vtk.VTK_WEDGE, size)),
    "surface": surface,
    "image": image,
    "rectilinear": rectilinear,
    "curvilinear": lambda size: output_of(vtk.vtkRectilinearGridToPointSet(), rectilinear(size)),
    "trees": trees,
}


def leaves(name: str, step: int) -> list[Any]:
    kind, _, whole = name.partition("_")
    kinds = {"parts": [kind, kind], "blocks": [kind, "surface"], "collection": [kind, "surface"]}
    return [
        with_fields(MAKERS[each](1 + step + k), TIMES[step] + k)
        for k, each in enumerate(kinds.get(whole, [kind]))
    ]


def make(name: str, step: int) -> Any:
    parts = leaves(name, step)
    if name.endswith("_parts"):
        data = vtk.vtkPartitionedDataSet()
        for k, part in enumerate(parts):
            data.SetPartition(k, part)
    elif name.endswith("_collection"):
        data = vtk.vtkPartitionedDataSetCollection()
        for k, part in enumerate(parts):
            data.SetPartition(k, 0, part)
            data.GetMetaData(k).Set(data.NAME(), ["solid", "skin"][k])
    elif name.endswith("_blocks"):
        data, inner = vtk.vtkMultiBlockDataSet(), vtk.vtkMultiBlockDataSet()
        inner.SetBlock(1, parts[1])
        inner.GetMetaData(1).Set(data.NAME(), "skin")
        for k, block in enumerate([parts[0], inner]):
            data.SetBlock(k, block)
            data.GetMetaData(k).Set(data.NAME(), ["solid", "outer"][k])
    else:
        data = parts[0]
    return data


class Steps(VTKPythonAlgorithmBase):  # type: ignore[misc]
    def __init__(self, name: str) -> None:
        super().__init__(nInputPorts=0, outputType=make(name, 0).GetClassName())
        self.name = name

    def RequestInformation(self, _: Any, __: Any, outputs: Any) -> int:  # noqa: N802
        info, keys = outputs.GetInformationObject(0), vtk.vtkStreamingDemandDrivenPipeline
        info.Set(keys.TIME_STEPS(), TIMES, len(TIMES))
        info.Set(keys.TIME_RANGE(), [TIMES[0], TIMES[-1]], 2)
        if self.name in ("image", "rectilinear", "curvilinear"):
            info.Set(keys.WHOLE_EXTENT(), make(self.name, 0).GetExtent(), 6)
        return 1

    def RequestData(self, _: Any, __: Any, outputs: Any) -> int:  # noqa: N802
        info = outputs.GetInformationObject(0)
        time = info.Get(vtk.vtkStreamingDemandDrivenPipeline.UPDATE_TIME_STEP())
        info.Get(vtk.vtkDataObject.DATA_OBJECT()).ShallowCopy(make(self.name, TIMES.index(time)))
        return 1


def write_expected(path: Path, parts: list[Any]) -> None:
    if parts[0].IsA("vtkHyperTreeGrid"):
        writer = vtk.vtkXMLHyperTreeGridWriter(file_name=f"{path}.htg")
        writer.SetInputData(parts[0])
    else:
        append = vtk.vtkAppendFilter()
        for part in parts:
            append.AddInputData(part)
        writer = vtk.vtkXMLUnstructuredGridWriter(file_name=f"{path}.vtu")
        writer.SetInputData(output_of(append))
    writer.Write()


folder = Path(sys.argv[1])
for case in sys.argv[2:]:
    once = vtk.vtkHDFWriter(file_name=str(folder / f"{case}.vtkhdf"))
    once.SetInputData(make(case, 0))
    once.SetUseExternalComposite(case.endswith("_collection"))
    once.SetUseExternalPartitions(case == "tetrahedra_parts")
    once.Write()
    steps = Steps(case)
    over_time = vtk.vtkHDFWriter(file_name=str(folder / f"{case}_steps.vtkhdf"))
    over_time.SetInputConnection(steps.GetOutputPort())
    # VTK cannot write these over time.
    if case != "curvilinear":
        over_time.Write()
    for index in range(len(TIMES)):
        write_expected(folder / f"{case}_{index}", leaves(case, index))

with h5py.File(folder / "amr.vtkhdf", "w") as file:
    top = file.create_group("VTKHDF")
    top.attrs.update(Type=np.bytes_("OverlappingAMR"), Version=[2, 2], Origin=[1.0, 2, 3])
    levels = [([[0, 3, 0, 1, 0, 1]], 16), ([[0, 1, 0, 1, 0, 1], [4, 7, 2, 3, 2, 3]], 24)]
    for depth, (boxes, count) in enumerate(levels):
        level = top.create_group(f"Level{depth}")
        level.attrs["Spacing"] = [0.5**depth] * 3
        level["AMRBox"] = boxes
        level["CellData/load"] = np.arange(count) + 100.0 * depth
print(json.dumps(TIMES))
