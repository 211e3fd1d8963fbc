"""Has pyarrow and Polars write the same small tables, each in its own ways, to fixtures/tables/."""

from pathlib import Path

import polars as pl
import pyarrow as pa
from pyarrow import feather

FOLDER = Path(__file__).parent / "fixtures" / "tables"
ROWS = 40

POINTS = {
    "x": [i / 4 for i in range(ROWS)],
    "y": [i % 3 for i in range(ROWS)],
    "z": [0.5] * ROWS,
    "name": [None if i == 2 else f"sensor {'far away ' * (i % 2)}{i}" for i in range(ROWS)],
    "kind": [["hot", "cold"][i % 2] for i in range(ROWS)],
    "on": [i % 3 == 0 for i in range(ROWS)],
    "gap": [None if i % 5 == 1 else i for i in range(ROWS)],
    "flow": [[i, -i, 0.5] for i in map(float, range(ROWS))],
}
CELLS = {"cell_type": [5, 9, 3], "connectivity": [[0, 1, 2], [3, 4, 5, 6], [38, 39]]}


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    for name, columns in [("points", POINTS), ("cells", CELLS)]:
        table, frame = pa.table(columns), pl.DataFrame(columns)
        if name == "points":
            table = table.set_column(4, "kind", table["kind"].dictionary_encode())
            frame = frame.cast({"kind": pl.Categorical, "flow": pl.Array(pl.Float64, 3)})
        feather.write_feather(table, FOLDER / f"{name}_pyarrow_lz4.feather", chunksize=17)
        feather.write_feather(table, FOLDER / f"{name}_pyarrow_zstd.feather", compression="zstd")
        frame.write_ipc(FOLDER / f"{name}_polars.arrow")
        frame.write_ipc(FOLDER / f"{name}_polars_lz4.arrow", compression="lz4")
        frame.write_ipc_stream(FOLDER / f"{name}_polars_stream.arrow", compression="zstd")


if __name__ == "__main__":
    main()
