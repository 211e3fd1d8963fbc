"""Has Gmsh write the files in fixtures/gmsh/."""

from pathlib import Path

import gmsh
import numpy as np

FOLDER = Path(__file__).parent / "fixtures" / "gmsh"

# Gmsh's code and the corners of one straight, sheared cell of each shape.
SHAPES = {
    1: "000 100",
    2: "000 100 010",
    3: "000 100 110 010",
    4: "000 100 010 001",
    5: "000 100 110 010 001 101 111 011",
    6: "000 100 010 001 101 011",
    7: "000 100 110 010 001",
}
SHEAR = np.array([[60, 0, 0], [0, 120, 0], [60, 0, 180]])


def write(name: str, version: float = 4.1, binary: bool = False) -> str:
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", binary)
    gmsh.write(path := str(FOLDER / f"{name}.msh"))
    return path


def write_shapes(order: int, incomplete: bool) -> None:
    """Gmsh raises the order itself, so it is Gmsh that places and numbers the nodes."""
    gmsh.clear()
    for code, corners in SHAPES.items():
        if code == 7 and order > 2:
            continue
        points = np.array([list(map(int, word)) for word in corners.split()]) @ SHEAR + 600 * code
        dimension = gmsh.model.mesh.getElementProperties(code)[1]
        entity = gmsh.model.addDiscreteEntity(dimension)
        tags = 10 * code + np.arange(len(points))
        gmsh.model.mesh.addNodes(dimension, entity, tags, points.ravel())
        gmsh.model.mesh.addElementsByType(entity, code, [], tags)
    gmsh.option.setNumber("Mesh.SecondOrderLinear", 1)
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", incomplete)
    gmsh.model.mesh.setOrder(order)
    write(f"order_{order}{'_incomplete' if incomplete else ''}", binary=True)


def write_box() -> None:
    """A unit box with named groups, the field x + 2y + 3z on nodes and a vector on elements."""
    gmsh.clear()
    gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh.model.occ.synchronize()
    gmsh.model.addPhysicalGroup(2, [1], 7, "inlet wall")
    gmsh.model.addPhysicalGroup(3, [1], 9, "stål")
    gmsh.option.setNumber("Mesh.MeshSizeMin", 5)
    gmsh.model.mesh.generate(3)
    gmsh.option.setNumber("PostProcessing.SaveMesh", 0)
    for version in (2.2, 4.1):
        for binary in (False, True):
            name = f"box_{10 * version:.0f}_{'binary' if binary else 'ascii'}"
            add_views(write(name, version, binary))
    gmsh.option.setNumber("Mesh.SaveAll", 1)
    gmsh.option.setNumber("Mesh.SaveParametric", 1)
    write("all_parametric")
    gmsh.option.setNumber("Mesh.SaveAll", 0)
    gmsh.model.mesh.partition(2)
    write("partitioned", binary=True)


def add_views(path: str) -> None:
    """From the file itself, since version 2.2 renumbers what it saves."""
    model = gmsh.model.getCurrent()
    gmsh.open(path)
    nodes, xyz, _ = gmsh.model.mesh.getNodes()
    elements, _ = gmsh.model.mesh.getElementsByType(4)
    centres = gmsh.model.mesh.getBarycenters(4, -1, False, False)
    for name, kind, tags, values in [
        ("f", "NodeData", nodes, xyz.reshape(-1, 3) @ [1, 2, 3]),
        ("centre", "ElementData", elements, centres),
    ]:
        view = gmsh.view.add(name)
        current = gmsh.model.getCurrent()
        gmsh.view.addHomogeneousModelData(view, 0, current, kind, tags, values)
        gmsh.view.write(view, path, append=True)
        gmsh.view.remove(view)
    gmsh.model.remove()
    gmsh.model.setCurrent(model)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    for order, incomplete in [(2, True), (2, False), (3, False), (4, False), (5, False)]:
        write_shapes(order, incomplete)
    write_box()


if __name__ == "__main__":
    main()
