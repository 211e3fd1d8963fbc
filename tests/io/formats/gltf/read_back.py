"""Prints what VTK finds in a GLB file: read_back.py PATH."""

import json
import sys

import vtk

reader = vtk.vtkGLTFReader()
reader.SetFileName(sys.argv[1])
surface = vtk.vtkCompositeDataGeometryFilter()
surface.SetInputConnection(reader.GetOutputPort())
surface.Update()
mesh = surface.GetOutput()
mass = vtk.vtkMassProperties()
mass.SetInputData(mesh)
facts = {
    "cells": mesh.GetNumberOfCells(),
    "bounds": mesh.GetBounds(),
    "volume": mass.GetVolume(),
    "range": mesh.GetPointData().GetArray("_heat").GetRange(),
}
print(json.dumps(facts))
