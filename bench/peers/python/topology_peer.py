"""Times one of VTK's topology filters: topology_peer.py TASK MESH OUT.

OUT gets the result as 32-bit point or cell ids, for comparison.
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import vtk
from peer import answer, median_time, read_mesh
from vtk.util.numpy_support import vtk_to_numpy


def fresh(mesh: Any) -> Any:
    """A data set over the same arrays, with no links left from an earlier run."""
    copy = mesh.NewInstance()
    copy.CopyStructure(mesh)
    copy.GetPointData().ShallowCopy(mesh.GetPointData())
    return copy


def run(algorithm: Any, mesh: Any) -> Any:
    algorithm.SetInputData(fresh(mesh))
    algorithm.Update()
    return algorithm.GetOutput()


def edges(mesh: Any) -> tuple[float, Any]:
    """The sorted pairs. Keeping all points spares VTK its point locator and is its fastest way."""

    def extract() -> Any:
        algorithm = vtk.vtkExtractEdges()
        algorithm.UseAllPointsOn()
        return run(algorithm, mesh)

    ms, lines = median_time(extract)
    pairs = np.sort(vtk_to_numpy(lines.GetLines().GetConnectivityArray()).reshape(-1, 2))
    return ms, pairs[np.lexsort(pairs.T[::-1])]


def stars(mesh: Any) -> tuple[float, Any]:
    """The number of cells at each point."""

    def build() -> Any:
        links = vtk.vtkStaticCellLinks()
        links.SetDataSet(fresh(mesh))
        links.BuildLinks()
        return links

    ms, links = median_time(build)
    return ms, np.array([links.GetNcells(point) for point in range(mesh.GetNumberOfPoints())])


def boundary(mesh: Any) -> tuple[float, Any]:
    """The cell behind each outer face, sorted."""

    def extract() -> Any:
        algorithm = vtk.vtkGeometryFilter()
        algorithm.PassThroughCellIdsOn()
        return run(algorithm, mesh)

    ms, skin = median_time(extract)
    return ms, np.sort(vtk_to_numpy(skin.GetCellData().GetArray("vtkOriginalCellIds")))


TASKS: dict[str, Callable[[Any], tuple[float, Any]]] = {
    "edges": edges,
    "stars": stars,
    "boundary": boundary,
}


def main(task: str, mesh_path: str, out_path: str) -> None:
    ms, ids = TASKS[task](read_mesh(mesh_path))
    ids.astype(np.int32).tofile(out_path)
    answer(ms=ms)


if __name__ == "__main__":
    main(*sys.argv[1:])
