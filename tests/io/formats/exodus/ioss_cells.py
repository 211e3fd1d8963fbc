"""Prints the type and nodes of the first cell that VTK's IOSS reader finds in each file."""

import json
import sys

from vtkmodules.vtkIOIOSS import vtkIOSSReader


def first_cell(path: str) -> list[int]:
    reader = vtkIOSSReader()
    reader.AddFileName(path)
    reader.RemoveUnusedPointsOff()
    reader.Update()
    cell = reader.GetOutputDataObject(0).GetPartition(0, 0).GetCell(0)
    return [cell.GetCellType(), *map(cell.GetPointId, range(cell.GetNumberOfPoints()))]


print(json.dumps([first_cell(path) for path in sys.argv[1:]]))
