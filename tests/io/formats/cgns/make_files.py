"""Writes CGNS files in HDF5, and prints their names: make_files.py gmsh|links FOLDER."""

import json
import shutil
import sys
from pathlib import Path

import gmsh
import h5py

CORNERS = {
    4: "000 100 010 001",
    5: "000 100 110 010 001 101 111 011",
    6: "000 100 010 001 101 011",
    7: "000 200 220 020 111",
    3: "000 100 110 010",
    2: "000 100 010",
    1: "000 100",
}


def one_element_each(folder: Path) -> list[str]:
    """One straight element of each shape and order."""
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    # Gmsh complains of curved wedges, but writes them.
    gmsh.option.setNumber("General.AbortOnError", 0)
    names = []
    for kind, corners in CORNERS.items():
        for order, incomplete in [(1, 0), (2, 0), (2, 1), (3, 0), (4, 0)]:
            gmsh.clear()
            dimension = gmsh.model.mesh.getElementProperties(kind)[1]
            entity = gmsh.model.addDiscreteEntity(dimension)
            points = [float(digit) for digit in corners.replace(" ", "")]
            tags = list(range(1, len(points) // 3 + 1))
            gmsh.model.mesh.addNodes(dimension, entity, tags, points)
            gmsh.model.mesh.addElementsByType(entity, kind, [1], tags)
            gmsh.option.setNumber("Mesh.SecondOrderIncomplete", incomplete)
            gmsh.model.mesh.setOrder(order)
            names.append(f"{kind}-{order}-{incomplete}.cgns")
            gmsh.write(str(folder / names[-1]))
    return names


def links(folder: Path) -> list[str]:
    """Files whose coordinates are a link: to a neighbour, out of the folder, and to themselves."""
    sample = Path(__file__).parents[2] / "fixtures/cgns/hdf5.cgns"
    path = "/Solid/part/GridCoordinates"
    (folder / "case").mkdir()
    shutil.copy(sample, folder / "grid.cgns")
    shutil.copy(sample, folder / "case/grid.cgns")
    targets = {
        "case/near.cgns": h5py.ExternalLink("grid.cgns", path),
        "case/far.cgns": h5py.ExternalLink("../grid.cgns", path),
        "case/circle.cgns": h5py.SoftLink(path),
    }
    for name, target in targets.items():
        with h5py.File(shutil.copy(sample, folder / name), "r+") as file:
            del file[path]
            file.create_group(path)[" link"] = target
    return list(targets)


print(json.dumps({"gmsh": one_element_each, "links": links}[sys.argv[1]](Path(sys.argv[2]))))
