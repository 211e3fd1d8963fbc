"""Times VTK's reader on a .vtu file: read_peer.py MESH RUNS OUT.

OUT gets the positions, offsets, connectivity, cell types and point field "f", all as doubles.
"""

import sys
from typing import Any

import numpy as np
import vtk
from peer import answer, best_time
from vtk.util.numpy_support import vtk_to_numpy


def read(path: str) -> Any:
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


def main(path: str, runs: str, out_path: str) -> None:
    ms, grid = best_time(lambda: read(path), int(runs))
    arrays = [
        grid.GetPoints().GetData(),
        grid.GetCells().GetOffsetsArray(),
        grid.GetCells().GetConnectivityArray(),
        grid.GetCellTypes(),
        grid.GetPointData().GetArray("f"),
    ]
    np.concatenate([vtk_to_numpy(a).ravel() for a in arrays], dtype=np.float64).tofile(out_path)
    answer(ms=ms)


if __name__ == "__main__":
    main(*sys.argv[1:])
