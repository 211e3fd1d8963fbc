"""Writes the same table in many layouts, with h5py, into the folder that is named."""

import sys
from pathlib import Path

import h5py
import numpy as np

folder = Path(sys.argv[1])
table = np.arange(150_000 * 3).reshape(-1, 3)
layouts: dict[str, dict[str, object]] = {
    "old": {},
    "ordered": {"track_order": True, "libver": ("v108", "v108")},
    "latest": {"libver": "latest"},
    "user_block": {"userblock_size": 512},
}
for name, options in layouts.items():
    with h5py.File(folder / f"{name}.h5", "w", **options) as file:
        file["contiguous"] = table
        file["big_endian"] = table.astype(">i4")
        file.create_dataset("rows", data=table, chunks=(700, 3))
        file.create_dataset("columns", data=table, chunks=(700, 2))
        file.create_dataset("deflated_rows", data=table, chunks=(700, 3), compression=1)
        file.create_dataset("deflated_columns", data=table, chunks=(700, 2), compression=1)
        file.create_dataset("shuffled", data=table, chunks=(700, 3), compression=1, shuffle=True)
        file.create_dataset("half", (20_000,), "i8", chunks=(1000,), fillvalue=7)[10_000:] = 1
        file.create_dataset("wide", data=np.full(20_000, 2**40), chunks=(1000,), compression=1)
with h5py.File(folder / "linking.h5", "w") as file:
    file["own"] = -table
    file["contiguous"] = h5py.ExternalLink("old.h5", "/contiguous")
print("null")
