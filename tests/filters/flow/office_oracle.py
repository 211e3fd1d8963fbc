"""What VTK finds in the office: office_oracle.py FILE SEEDS_AS_JSON LENGTH X."""

import json
import sys

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy


def main(path: str, seeds: str, length: str, x: str) -> None:
    reader = vtk.vtkDataSetReader()
    reader.SetFileName(path)
    reader.Update()
    source = vtk.vtkPolyData()
    source.SetPoints(vtk.vtkPoints())
    source.GetPoints().SetData(numpy_to_vtk(np.array(json.loads(seeds)), deep=True))
    tracer = vtk.vtkStreamTracer()
    tracer.SetInputData(reader.GetOutput())
    tracer.SetSourceData(source)
    tracer.SetIntegratorTypeToRungeKutta4()
    tracer.SetInitialIntegrationStep(0.01)
    tracer.SetMaximumNumberOfSteps(100_000)
    tracer.SetMaximumPropagation(float(length))
    tracer.Update()
    lines = tracer.GetOutput()
    last = vtk_to_numpy(lines.GetLines().GetOffsetsArray())[1:] - 1
    ends = vtk_to_numpy(lines.GetPoints().GetData())[last]

    plane = vtk.vtkPlane()
    plane.SetOrigin(float(x), 0, 0)
    plane.SetNormal(1, 0, 0)
    cutter = vtk.vtkCutter()
    cutter.SetInputData(reader.GetOutput())
    cutter.SetCutFunction(plane)
    cutter.Update()
    cut = cutter.GetOutput()
    across = vtk_to_numpy(cut.GetPointData().GetArray("vectors"))[:, 0]
    both = numpy_to_vtk(np.column_stack([across, np.abs(across)]), deep=True)
    both.SetName("across")
    cut.GetPointData().AddArray(both)
    integral = vtk.vtkIntegrateAttributes()
    integral.SetInputData(cut)
    integral.Update()
    flow, gross = integral.GetOutput().GetPointData().GetArray("across").GetTuple(0)
    print(json.dumps({"ends": ends.ravel().tolist(), "flow": flow, "gross": gross}))


if __name__ == "__main__":
    main(*sys.argv[1:])
