"""The finite-element solves behind the sample fields, in millimetres, newtons and watts."""

from typing import Any

import numpy as np
import skfem
from scipy.sparse import csc_array
from scipy.sparse.linalg import eigsh, splu
from skfem.helpers import sym_grad
from skfem.models.elasticity import lame_parameters, linear_elasticity, linear_stress
from skfem.models.poisson import laplace, mass, unit_load

Fields = dict[str, np.ndarray]

CONDUCTIVITY = 0.167  # W/(mm K), aluminium 6061
FILM_COEFFICIENT = 80e-6  # W/(mm^2 K), forced air
AIR_TEMPERATURE = 25.0
CHIP_POWER = 40.0
LAME = lame_parameters(210e3, 0.3)  # MPa, steel
LOAD = 500.0


def conduct_heat(points: np.ndarray, tetrahedra: np.ndarray) -> tuple[Fields, Fields]:
    """Steady conduction from the chip to the air. Returns point fields and cell fields."""
    mesh = skfem.MeshTet(points.T.copy(), tetrahedra.T.copy())
    basis = skfem.Basis(mesh, skfem.ElementTetP1())
    chip = mesh.facets_satisfying(
        lambda x: (x[2] < 1e-9) & (abs(x[0] - 17) < 6) & (abs(x[1] - 20) < 6)
    )
    cooled = mesh.facets_satisfying(lambda x: x[2] > 1e-9, boundaries_only=True)
    heating = unit_load.assemble(basis.boundary(chip))
    cooling = FILM_COEFFICIENT * mass.assemble(basis.boundary(cooled))
    matrix = CONDUCTIVITY * laplace.assemble(basis) + cooling
    rise = skfem.solve(matrix, CHIP_POWER * heating / heating.sum())
    np.testing.assert_allclose((cooling @ rise).sum(), CHIP_POWER)
    flux = -CONDUCTIVITY * basis.interpolate(rise).grad[:, :, 0].T
    return {"temperature": AIR_TEMPERATURE + rise}, {"heat_flux": flux.astype(np.float32)}


def bend_bracket(points: np.ndarray, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray, Fields]:
    """Linear elasticity with quadratic elements, on 4-node or 10-node tetrahedra.

    Returns the points, cells and point fields of a mesh of the same kind, perhaps renumbered.
    """
    kind = skfem.MeshTet2 if cells.shape[1] == 10 else skfem.MeshTet
    mesh = kind(points.T.copy(), cells.T.copy())
    element = skfem.ElementVector(skfem.ElementTetP2())
    basis = skfem.Basis(mesh, element, intorder=4 if cells.shape[1] == 10 else 2)
    bolts = mesh.facets_satisfying(
        lambda x: np.hypot(abs(x[1] - 18) - 9, x[2] - 33) < 4.001, boundaries_only=True
    )
    pin = mesh.facets_satisfying(
        lambda x: np.hypot(x[0] - 49, x[1] - 18) < 5.001, boundaries_only=True
    )
    # The load acts on the facets' nodes in proportion to area; only its total is prescribed.
    pull = skfem.LinearForm(lambda v, _: v[2]).assemble(basis.boundary(pin))
    stiffness = linear_elasticity(*LAME).assemble(basis)
    free = basis.complement_dofs(basis.get_dofs(bolts))
    solution = np.zeros(basis.N)
    factors = splu(
        stiffness[free][:, free].tocsc(),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    solution[free] = factors.solve(-LOAD * pull[free] / pull.sum())
    reaction = (stiffness @ solution)[basis.get_dofs(bolts).all("u^3")].sum()
    np.testing.assert_allclose(reaction, LOAD, rtol=1e-6)

    nodes = skfem.Basis(mesh, skfem.ElementTetP2(), intorder=1)
    cells = nodes.element_dofs.T[:, : cells.shape[1]]
    count = cells.max() + 1
    fields = {
        "displacement": solution.reshape(-1, 3)[:count],
        "von_mises": von_mises(mesh, element, solution, cells),
    }
    return mesh.doflocs.T, cells, fields


def von_mises(mesh: Any, element: Any, solution: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """Von Mises stress at each node, from the mean stress tensor of the cells around it."""
    at_nodes = skfem.ElementTetP2.doflocs[: cells.shape[1]].T
    basis = skfem.Basis(mesh, element, quadrature=(at_nodes, np.ones(cells.shape[1])))
    stress = linear_stress(*LAME)(sym_grad(basis.interpolate(solution)))
    mean = np.zeros((cells.max() + 1, 3, 3))
    np.add.at(mean, cells, stress.transpose(2, 3, 0, 1))
    mean /= np.bincount(cells.ravel())[:, None, None]
    deviator = mean - np.trace(mean, axis1=1, axis2=2)[:, None, None] * np.eye(3) / 3
    return np.sqrt(1.5 * (deviator**2).sum(axis=(1, 2)))


def vibration_mode(points: np.ndarray, triangles: np.ndarray, index: int) -> np.ndarray:
    """An eigenfunction of the surface's Laplacian (linear elements), scaled to a peak of +1."""
    corners = points[triangles]
    opposite = np.roll(corners, -1, axis=1) - np.roll(corners, 1, axis=1)
    area = np.linalg.norm(np.cross(opposite[:, 0], opposite[:, 1]), axis=1)[:, None, None] / 2
    rows, columns = np.repeat(triangles, 3, axis=1).ravel(), np.tile(triangles, 3).ravel()
    stiffness = opposite @ opposite.transpose(0, 2, 1) / (4 * area)
    inertia = area * (1 + np.eye(3)) / 12
    k, m = (csc_array((local.ravel(), (rows, columns))) for local in (stiffness, inertia))
    values, vectors = eigsh(k, index + 1, m, sigma=-1e-3, v0=points[:, 0])
    mode = vectors[:, np.argsort(values)[index]]
    return mode / mode[np.argmax(abs(mode))]
