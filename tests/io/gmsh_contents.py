"""Prints as JSON what Gmsh reads from each file named."""

import json
import sys
from typing import Any

import gmsh


def contents(path: str) -> dict[str, Any]:
    """Everything in the order of its tags, with cells by the positions of their nodes."""
    gmsh.clear()
    gmsh.open(path)
    mesh = gmsh.model.mesh
    cells = {}
    for dimension, entity in gmsh.model.getEntities():
        groups = gmsh.model.getPhysicalGroupsForEntity(dimension, entity).tolist()
        names = [gmsh.model.getPhysicalName(dimension, group) for group in groups]
        for code, tags, nodes in zip(*mesh.getElements(dimension, entity), strict=True):
            for tag, row in zip(tags, nodes.reshape(len(tags), -1), strict=True):
                positions = [mesh.getNode(node)[0].tolist() for node in row]
                cells[int(tag)] = [int(code), groups, names, positions]
    views = {}
    for view in gmsh.view.getTags():
        _, tags, values, _, _ = gmsh.view.getModelData(view, 0)
        rows = sorted(zip(tags.tolist(), [row.tolist() for row in values], strict=True))
        views[gmsh.view.option.getString(view, "Name")] = [x for _, row in rows for x in row]
    return {"cells": [cells[tag] for tag in sorted(cells)], "views": views}


if __name__ == "__main__":
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    print(json.dumps([contents(path) for path in sys.argv[1:]]))
