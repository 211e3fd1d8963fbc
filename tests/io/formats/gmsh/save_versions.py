"""Saves one model in each version of Gmsh's format, and in partitions with ghosts."""

import json
import sys

import gmsh

folder = sys.argv[1]
gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
gmsh.model.occ.addBox(0, 0, 0, 2, 1, 1)
gmsh.model.occ.synchronize()
gmsh.model.addPhysicalGroup(3, [1], 7, "steel")
gmsh.model.addPhysicalGroup(3, [1], 8, "all")
gmsh.model.addPhysicalGroup(2, [1], 7, "inlet")
gmsh.option.setNumber("Mesh.MeshSizeMin", 0.5)
gmsh.model.mesh.generate(3)
solids = len(gmsh.model.mesh.getElementsByType(4)[0])
for version in (1, 2.2, 4.0, 4.1):
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.write(f"{folder}/v{version}.msh")
gmsh.option.setNumber("Mesh.PartitionCreateGhostCells", 1)
gmsh.option.setNumber("Mesh.PartitionSplitMeshFiles", 1)
gmsh.model.mesh.partition(2)
for version in (2.2, 4.0, 4.1):
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.write(f"{folder}/part{version}.msh")
print(json.dumps(solids))
