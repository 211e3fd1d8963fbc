"""Saves a mesh in version 4.0 as binary, which Gmsh still reads but no longer writes."""

import json
import sys
from pathlib import Path

import meshio
import numpy as np

source, target = sys.argv[1:]
# meshio refuses views that leave elements out, so the file is cut before them.
Path(target).write_bytes(b"".join(Path(source).read_bytes().partition(b"$EndElements\n")[:2]))
mesh = meshio.gmsh.read(target)
fields = {"f": np.asarray(mesh.points) @ [1.0, 2.0, 3.0]}
plain = meshio.Mesh(mesh.points, mesh.cells, point_data=fields)
meshio.gmsh.write(target, plain, fmt_version="4.0", binary=True)
print(json.dumps(len(mesh.points)))
