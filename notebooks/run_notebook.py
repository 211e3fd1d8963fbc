"""Run a notebook on the Deno kernel and print it, outputs included, for execute.ts to judge."""

import sys
from pathlib import Path
from queue import Empty
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

CELL_TIMEOUT_SECONDS = 300
STRAGGLER_SECONDS = 0.2


class PatientClient(NotebookClient):
    """Deno's kernel can say that it is idle just before it sends a cell's last output."""

    async def _async_poll_output_msg(self, parent_msg_id: str, cell: Any, cell_index: int) -> None:
        await super()._async_poll_output_msg(parent_msg_id, cell, cell_index)
        while True:
            try:
                message = await self.kc.iopub_channel.get_msg(timeout=STRAGGLER_SECONDS)
            except Empty:
                return
            if message["parent_header"].get("msg_id") == parent_msg_id:
                self.process_message(message, cell, cell_index)


def main(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    client = PatientClient(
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
