"""Writes VTK's nodes, shape functions and sides of the curved cells to fixtures/shapes.jsonl."""

import json
from pathlib import Path
from typing import Any

from vtkmodules.vtkCommonCore import vtkVersion
from vtkmodules.vtkCommonDataModel import vtkGenericCell

POINTS = [(0.13, 0.29, 0.41), (0.62, 0.07, 0.23)]
FIXED_TYPES = range(21, 35)
CURVE, TRIANGLE, QUAD, TETRA, HEXAHEDRON, WEDGE = range(68, 74)

Case = tuple[int, int, list[int] | None]


def cases() -> list[Case]:
    """The type, node count (0 if fixed) and degrees of each cell."""
    found: list[Case] = [(code, 0, None) for code in FIXED_TYPES]
    found += [(TRIANGLE, 7, None), (TETRA, 15, None), (WEDGE, 21, [2, 2, 2])]
    for p in range(1, 7):
        triangle = (p + 1) * (p + 2) // 2
        found += [(CURVE, p + 1, None), (TRIANGLE, triangle, None)]
        found += [(TETRA, triangle * (p + 3) // 3, None), (QUAD, (p + 1) ** 2, [p, p, 0])]
        found += [(HEXAHEDRON, (p + 1) ** 3, [p, p, p]), (WEDGE, triangle * (p + 1), [p, p, p])]
    found += [(QUAD, 15, [2, 4, 0]), (HEXAHEDRON, 60, [3, 2, 4])]
    return [*found, (WEDGE, 45, [4, 4, 2]), (WEDGE, 24, [2, 2, 3]), (WEDGE, 20, [3, 3, 1])]


def ids_of(cell: Any) -> list[int]:
    return [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]


def derivatives_of(cell: Any, point: tuple[float, ...]) -> list[float]:
    """All derivatives by r, then by s and t, in node order. Some VTK cells have other layouts."""
    axes = cell.GetCellDimension()
    values = [0.0] * cell.GetNumberOfPoints() * axes
    cell.InterpolateDerivs(point, values)
    if cell.GetCellType() == CURVE:
        return [values[0], values[-1], *values[1:-1]]
    if cell.GetCellType() not in (QUAD, HEXAHEDRON):
        return values
    return [value for axis in range(axes) for value in values[axis::axes]]


def describe(code: int, count: int, degrees: list[int] | None) -> dict[str, Any]:
    holder = vtkGenericCell()
    holder.SetCellType(code)
    cell: Any = holder.GetRepresentativeCell()
    count = count or cell.GetNumberOfPoints()
    cell.GetPointIds().SetNumberOfIds(count)
    cell.GetPoints().SetNumberOfPoints(count)
    for node in range(count):
        cell.GetPointIds().SetId(node, node)
        cell.GetPoints().SetPoint(node, 0, 0, 0)
    if degrees:
        cell.SetOrder(*{QUAD: degrees[:2], HEXAHEDRON: degrees, WEDGE: [*degrees, count]}[code])
    cell.Initialize()
    nodes = [round(value, 9) for value in cell.GetParametricCoords()]
    weights, derivatives = [], []
    for point in POINTS:
        weights.append([0.0] * count)
        cell.InterpolateFunctions(point, weights[-1])
        derivatives.append(derivatives_of(cell, point))
    return {
        "type": code,
        "degrees": degrees,
        "nodes": nodes,
        "weights": weights,
        "derivatives": derivatives,
        "faces": [ids_of(cell.GetFace(face)) for face in range(cell.GetNumberOfFaces())],
    }


def main() -> None:
    lines = [{"vtk": vtkVersion.GetVTKVersion(), "points": POINTS}]
    lines += [describe(*case) for case in cases()]
    path = Path(__file__).parent / "fixtures" / "shapes.jsonl"
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines))


if __name__ == "__main__":
    main()
