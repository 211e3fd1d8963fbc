"""Water shedding vortices behind a bar that releases dye, in millimetres and seconds."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import netcdf_file

SPACING, TICK = 0.5, 0.0025  # of the lattice
SHAPE = (181, 61)
BAR = np.s_[36:49, 22:35]  # a little off the axis, so that shedding starts by itself
VISCOSITY = 1.0 * TICK / SPACING**2
SPEED = 16.0 * TICK / SPACING
DIFFUSIVITY = 1.0 * TICK / SPACING**2
WARM_UP, TICKS_PER_STEP, STEPS = 8000, 100, 25
THINNING = 2  # the file holds every second node

LINKS = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)], np.float32)
WEIGHTS = np.outer([1, 4, 1], [1, 4, 1]).reshape(9, 1, 1).astype(np.float32) / 36


def equilibrium(density: Any, velocity: np.ndarray) -> np.ndarray:
    along = 3 * np.tensordot(LINKS, velocity, 1)
    return WEIGHTS * density * (1 + along + along**2 / 2 - 1.5 * (velocity**2).sum(axis=0))


def carry(dye: np.ndarray, velocity: np.ndarray) -> None:
    """One tick of upwind advection and diffusion."""
    padded = np.pad(dye, 1, "edge")
    sides = (padded[:-2, 1:-1], padded[2:, 1:-1]), (padded[1:-1, :-2], padded[1:-1, 2:])
    dye += sum(
        (DIFFUSIVITY + np.maximum(speed, 0)) * (before - dye)
        + (DIFFUSIVITY + np.maximum(-speed, 0)) * (after - dye)
        for speed, (before, after) in zip(velocity, sides, strict=True)
    )
    dye[0], dye[BAR] = 0, 1


def simulate() -> Iterator[np.ndarray]:
    """Lattice Boltzmann (D2Q9). Yields [velocity_x, velocity_y, dye][x][y] for each step."""
    solid = np.zeros(SHAPE, bool)
    solid[BAR] = solid[:, 0] = solid[:, -1] = True
    across = np.linspace(0, 1, SHAPE[1])
    inflow = np.zeros((2, *SHAPE), np.float32)
    inflow[0] = 6 * SPEED * across * (1 - across)
    populations, dye = equilibrium(1, inflow), np.zeros(SHAPE, np.float32)
    for tick in range(WARM_UP + TICKS_PER_STEP * (STEPS - 1) + 1):
        density = populations.sum(axis=0)
        velocity = np.tensordot(LINKS.T, populations, 1) / density * ~solid
        carry(dye, velocity)
        if tick >= WARM_UP and tick % TICKS_PER_STEP == 0:
            yield np.array([*(velocity * SPACING / TICK), dye])[:, ::THINNING, ::THINNING]
        bounced = populations[::-1, solid]
        populations += (equilibrium(density, velocity) - populations) / (3 * VISCOSITY + 0.5)
        populations[:, solid] = bounced
        for k, link in enumerate(LINKS.astype(int)):
            populations[k] = np.roll(populations[k], link, (0, 1))
        populations[:, :1] = equilibrium(density[1:2], inflow[:, :1])
        populations[:, -1:] = equilibrium(1, velocity[:, -2:-1])


def write(path: Path) -> None:
    """Exodus II, with the blocks `inlet`, `bar` and `wake` on shared nodes."""
    steps = np.array(list(simulate()))
    assert np.isfinite(steps).all()
    nodes = np.indices(steps.shape[2:]) * THINNING
    ids = np.arange(nodes[0].size).reshape(nodes[0].shape) + 1
    quads = np.stack([ids[:-1, :-1], ids[1:, :-1], ids[1:, 1:], ids[:-1, 1:]], axis=-1)
    x, y = nodes[:, :-1, :-1] + THINNING / 2
    in_bar = (x > BAR[0].start) & (x < BAR[0].stop - 1) & (y > BAR[1].start) & (y < BAR[1].stop - 1)
    in_wake = x > BAR[0].stop - 1
    blocks = {"inlet": quads[~in_bar & ~in_wake], "bar": quads[in_bar], "wake": quads[in_wake]}

    with netcdf_file(path, "w") as file:

        def add(name: str, kind: str, values: Any, *dimensions: str) -> Any:
            for dimension, size in zip(dimensions, np.shape(values), strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            variable = file.createVariable(name, kind, dimensions)
            variable[:] = values
            return variable

        def add_names(name: str, names: list[str], dimension: str) -> None:
            letters = np.array(names, "S33").view("S1").reshape(-1, 33)
            add(name, "c", letters, dimension, "len_name")

        file.title, file.floating_point_word_size, file.file_size = "Dosing duct", 4, 1
        file.version = file.api_version = np.float32(5.1)
        file.createDimension("time_step", None)
        file.createDimension("num_elem", x.size)
        add_names("coor_names", ["x", "y"], "num_dim")
        for axis, values in zip("xy", nodes, strict=True):
            add(f"coord{axis}", "f", SPACING * values.ravel(), "num_nodes")
        add_names("eb_names", list(blocks), "num_el_blk")
        add("eb_status", "i", [1, 1, 1], "num_el_blk")
        add("eb_prop1", "i", [1, 2, 3], "num_el_blk").name = "ID"
        for k, cells in enumerate(blocks.values(), 1):
            sizes = f"num_el_in_blk{k}", f"num_nod_per_el{k}"
            add(f"connect{k}", "i", cells, *sizes).elem_type = "QUAD4"
        add("time_whole", "f", np.arange(STEPS) * TICKS_PER_STEP * TICK, "time_step")
        add_names("name_nod_var", ["velocity_x", "velocity_y", "dye"], "num_nod_var")
        for k in range(3):
            series = steps[:, k].reshape(STEPS, -1)
            add(f"vals_nod_var{k + 1}", "f", series, "time_step", "num_nodes")
    print(f"{path.name}: {ids.size} points, {x.size} cells, {STEPS} steps")
