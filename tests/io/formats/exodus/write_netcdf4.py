"""Stores a sample of samples.ts, given as JSON, in the layout of netCDF-4: PATH JSON."""

import json
import sys

import h5py
import numpy as np

sample = json.loads(sys.argv[2])
sizes = {**sample["dimensions"], "len_name": 33}
with h5py.File(sys.argv[1], "w") as file:
    for name, size in sizes.items():
        # The dimension of the records does not grow with them.
        file.create_dataset(name, (0 if name == "time_step" else size,), ">f4")
    for name, (axes, values, *element_type) in sample["variables"].items():
        data = np.array(values, "S33").view("S1") if "len_name" in axes else np.array(values)
        if name.startswith(("coord", "vals", "time")):
            data = data.astype(float)
        shape = [sizes[axis] for axis in axes.split()]
        stored = file.create_dataset(name, data=data.reshape(shape), compression="gzip")
        if element_type:
            stored.attrs["elem_type"] = np.bytes_(element_type[0])
print("null")
