"""Run a notebook on the Deno kernel and print it, outputs included, for execute.ts to judge."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

CELL_TIMEOUT_SECONDS = 300


def main(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    client = NotebookClient(
        notebook,
        kernel_name="deno",
        timeout=CELL_TIMEOUT_SECONDS,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    )
    try:
        # Our stdout carries the notebook, so the kernel's own must go elsewhere.
        client.execute(stdout=sys.stderr)
    except CellExecutionError as error:
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        if not any(output.output_type == "error" for output in outputs):
            raise SystemExit(str(error)) from error
    sys.stdout.buffer.write((nbformat.writes(notebook) + "\n").encode())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
