"""Times one of VTK's filters on a volume or a mesh: grids_peer.py FILTER INPUT [TYPE SIZE VALUE].

A volume comes as raw values of a numpy TYPE, SIZE points along each axis. The answer holds a figure
to compare: the area or volume of the result, or the mean length of the gradients.
"""

import sys
from typing import Any

import numpy as np
import vtk
from peer import RUNS, answer, median_time, read_mesh
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy


def read_volume(path: str, dtype: str, size: int) -> Any:
    volume = vtk.vtkImageData()
    volume.SetDimensions(size, size, size)
    values = numpy_to_vtk(np.fromfile(path, dtype), deep=True)
    values.SetName("f")
    volume.GetPointData().SetScalars(values)
    return volume


def run(name: str, source: Any, value: float) -> Any:
    algorithm = getattr(vtk, name)()
    algorithm.SetInputData(source)
    if name == "vtkFlyingEdges3D":
        algorithm.SetValue(0, value)
        algorithm.ComputeNormalsOff()
    elif name == "vtkFlyingEdgesPlaneCutter":
        plane = vtk.vtkPlane()
        plane.SetOrigin(source.GetCenter())
        plane.SetNormal(1, 2.1, 3.3)
        algorithm.SetPlane(plane)
    elif name == "vtkTableBasedClipDataSet":
        algorithm.SetValue(value)
    elif name == "vtkGradientFilter":
        algorithm.SetInputScalars(vtk.vtkDataObject.FIELD_ASSOCIATION_POINTS, "f")
    algorithm.Update()
    return algorithm.GetOutput()


def figure_of(name: str, result: Any) -> float:
    if name == "vtkGradientFilter":
        gradients = vtk_to_numpy(result.GetPointData().GetArray("Gradients"))
        return float(np.linalg.norm(gradients, axis=1).mean(dtype=np.float64))
    sizes = vtk.vtkCellSizeFilter()
    sizes.SetInputData(result)
    sizes.Update()
    measure = "Volume" if name == "vtkTableBasedClipDataSet" else "Area"
    return float(vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray(measure)).sum())


def main(name: str, path: str, dtype: str = "", size: str = "0", value: str = "0") -> None:
    source = read_volume(path, dtype, int(size)) if dtype else read_mesh(path)
    runs = 3 * RUNS if "FlyingEdges" in name else RUNS
    ms, result = median_time(lambda: run(name, source, float(value)), runs)
    answer(ms=ms, figure=figure_of(name, result))


if __name__ == "__main__":
    main(*sys.argv[1:])
