"""Writes HDF5 files with h5py into the folder that is named."""

import sys
from pathlib import Path

import h5py
import numpy as np

folder = Path(sys.argv[1])
(folder / "case" / "below").mkdir(parents=True)
for name in ["outside.h5", "case/below/inside.h5"]:
    with h5py.File(folder / name, "w") as file:
        file["values"] = [1, 2, 3]

with h5py.File(folder / "case" / "main.h5", "w", userblock_size=1024) as file:
    file.attrs["fixed"] = np.bytes_("text")
    file.attrs["varying"] = "süd"
    file.attrs["numbers"] = np.array([1, 2], ">i8")
    cube = np.arange(3 * 500 * 400).reshape(3, 500, 400)
    file["group/big_endian"] = cube.astype(">f8")
    file.create_dataset("group/chunked", data=cube, chunks=(2, 70, 400), compression="gzip")
    file.create_dataset("lzf", data=np.zeros(1000), compression="lzf")
    file.create_dataset("huge", shape=(10**12,), dtype="f8", chunks=(10,))
    file["strings"] = ["a", "", "süd"]
    file["scalar"] = 2.5
    file["soft"] = h5py.SoftLink("/scalar")
    for link, target in [("inside", "below/inside.h5"), ("outside", "../outside.h5")]:
        file[link] = h5py.ExternalLink(target, "/values")
        layout = h5py.VirtualLayout((3,), "i8")
        layout[:] = h5py.VirtualSource(target, "values", (3,))
        file.create_virtual_dataset(f"virtual_{link}", layout)
    file["absolute"] = h5py.ExternalLink(str(folder / "outside.h5"), "/values")
    file.create_dataset("raw_outside", (8,), "u1", external=[("../outside.h5", 0, 8)])

# Sparse, so that it takes no room on the disk.
with h5py.File(folder / "large.h5", "w") as file:
    file.create_dataset("values", (5 * 2**27,), "f8", fill_time="never")[-2:] = [4, 5]
print("null")
