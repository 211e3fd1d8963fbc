"""What the peer scripts share: VTK with its threads on, timing, and the answer's format."""

import json
import os
import statistics
import time
from collections.abc import Callable
from typing import Any, TypeVar

import vtk

T = TypeVar("T")

RUNS = int(os.environ.get("MESHFRAME_BENCH_RUNS", "3"))

# The wheels default to the sequential backend.
vtk.vtkSMPTools.SetBackend("STDThread")


def median_time(action: Callable[[], T], runs: int = RUNS) -> tuple[float, T]:
    """The median of several runs in milliseconds, and the last run's result."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = action()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times), result


def read_mesh(path: str) -> Any:
    """Reads a legacy or XML VTK file."""
    legacy = path.endswith(".vtk")
    reader = vtk.vtkDataSetReader() if legacy else vtk.vtkXMLGenericDataObjectReader()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


def answer(**values: object) -> None:
    """Prints the line that the harness reads."""
    print(json.dumps(values))
