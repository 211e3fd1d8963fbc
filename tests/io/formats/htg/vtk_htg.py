"""VTK's side of the .htg tests.

vtk_htg.py make            writes the files in fixtures/, and the leaves of each grid
vtk_htg.py leaves FILE...  prints the leaves that VTK reads from each file
"""

import json
import random
import sys
from pathlib import Path
from typing import Any

import vtk

FIXTURES = Path(__file__).parent / "fixtures"
# Name, edges along each axis, branch factor, transposed.
GRIDS: list[tuple[str, list[list[float]], int, bool]] = [
    ("line", [[0], [0, 1, 3, 4], [2]], 3, False),
    ("plane", [[0, 1, 3], [5], [10, 20, 40, 50]], 3, True),
    ("solid", [[0, 1, 3], [0, 2, 3], [-1, 0, 0.5]], 2, True),
]
# One encoding per grid and version, so that each version meets all three.
MODES = ["Ascii", "Binary", "Appended"]


def build(edges: list[list[float]], factor: int, transposed: bool) -> Any:
    """Random trees in depth-first order, the second absent, with coarse and fine cells masked."""
    chance = random.Random(factor + len(edges[0])).random
    grid = vtk.vtkHyperTreeGrid()
    grid.SetDimensions([len(axis) for axis in edges])
    grid.SetBranchFactor(factor)
    grid.SetTransposedRootIndexing(transposed)
    for name, axis in zip("XYZ", edges, strict=True):
        array = vtk.vtkDoubleArray()
        for value in axis:
            array.InsertNextValue(value)
        getattr(grid, f"Set{name}Coordinates")(array)
    ids, levels, mask = vtk.vtkIntArray(), vtk.vtkFloatArray(), vtk.vtkBitArray()
    ids.SetName("id")
    levels.SetName("level")
    cursor = vtk.vtkHyperTreeGridNonOrientedCursor()

    def grow(level: int) -> None:
        cell = cursor.GetGlobalNodeIndex()
        ids.InsertValue(cell, cell)
        levels.InsertValue(cell, level)
        mask.InsertValue(cell, level > 0 and chance() < 0.15)
        if level < 3 and chance() < (1.2 / grid.GetNumberOfChildren() if level else 0.7):
            cursor.SubdivideLeaf()
            for child in range(grid.GetNumberOfChildren()):
                cursor.ToChild(child)
                grow(level + 1)
                cursor.ToParent()

    for tree in range(grid.GetMaxNumberOfTrees()):
        if tree != 1:
            grid.InitializeNonOrientedCursor(cursor, tree, True)
            cursor.SetGlobalIndexStart(ids.GetNumberOfTuples())
            grow(0)
    grid.GetCellData().AddArray(ids)
    grid.GetCellData().AddArray(levels)
    grid.SetMask(mask)
    return grid


def leaves(grid: Any) -> list[list[float]]:
    """Each unmasked leaf's box, then its id and level, in the order of the ids."""
    cursor, data, rows = vtk.vtkHyperTreeGridNonOrientedGeometryCursor(), grid.GetCellData(), []

    def visit() -> None:
        if cursor.IsMasked():
            return
        if cursor.IsLeaf():
            box, cell = [0.0] * 6, cursor.GetGlobalNodeIndex()
            cursor.GetBounds(box)
            values = [*data.GetArray("id").GetTuple(cell), *data.GetArray("level").GetTuple(cell)]
            rows.append([round(x, 9) for x in box] + values)
            return
        for child in range(grid.GetNumberOfChildren()):
            cursor.ToChild(child)
            visit()
            cursor.ToParent()

    for tree in range(grid.GetMaxNumberOfTrees()):
        if grid.GetTree(tree):
            grid.InitializeNonOrientedGeometryCursor(cursor, tree)
            visit()
    return sorted(rows, key=lambda row: row[6])


def make() -> None:
    for shift, (name, edges, factor, transposed) in enumerate(GRIDS):
        grid = build(edges, factor, transposed)
        (FIXTURES / f"{name}.leaves").write_text(json.dumps(leaves(grid)) + "\n")
        for version in range(3):
            writer = vtk.vtkXMLHyperTreeGridWriter()
            writer.SetInputData(grid)
            writer.SetDataSetMajorVersion(version)
            getattr(writer, f"SetDataModeTo{MODES[(version + shift) % 3]}")()
            writer.SetEncodeAppendedData(version == 1)
            writer.SetFileName(str(FIXTURES / f"{name}_v{version}.htg"))
            writer.Write()


def read(path: str) -> list[list[float]]:
    reader = vtk.vtkXMLHyperTreeGridReader()
    reader.SetFileName(path)
    reader.Update()
    return leaves(reader.GetOutput())


if __name__ == "__main__":
    if sys.argv[1] == "make":
        make()
    else:
        print(json.dumps([read(path) for path in sys.argv[2:]]))
