"""`write FOLDER` makes Parquet files; `compare FOLDER` names those that differ from their twin."""

import datetime
import decimal
import json
import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

CODECS = ["none", "snappy", "gzip", "brotli", "lz4", "zstd"]
ROWS = range(250)


def column(make, kind):
    return pa.array([None if i % 7 == 3 else make(i) for i in ROWS], kind)


def write(folder: Path) -> list[str]:
    table = pa.table(
        {
            "x": [i / 4 for i in ROWS],
            "y": pa.array(ROWS, pa.float32()),
            "id": column(lambda i: 2**60 + i, pa.int64()),
            "byte": column(lambda i: i, pa.uint8()),
            "flag": column(lambda i: i % 2 == 0, pa.bool_()),
            "text": column(lambda i: f"é{i}", pa.string()),
            "long": column(str, pa.large_string()),
            "kind": column(lambda i: f"k{i // 60}", pa.string()).dictionary_encode(),
            "list": column(lambda i: [i, None][: i % 3], pa.list_(pa.int32())),
            "vector": pa.array([[i, 1, 2] for i in ROWS], pa.list_(pa.float64(), 3)),
            "pair": column(lambda i: {"a": i}, pa.struct({"a": pa.int16()})),
            "when": column(lambda i: datetime.datetime(2020, 1, 1, 0, i % 60), pa.timestamp("us")),
            "price": column(decimal.Decimal, pa.decimal128(9, 2)),
        },
        metadata={"unit": "mm"},
    )
    for codec in CODECS:
        pq.write_table(table, folder / f"{codec}.parquet", compression=codec, row_group_size=100)
    pq.write_table(table, folder / "v2.parquet", data_page_version="2.0", write_page_index=True)
    pq.write_table(table, folder / "plain.parquet", use_dictionary=False, store_schema=False)
    pq.write_table(table[:0], folder / "empty.parquet")
    return sorted(path.stem for path in folder.glob("*.parquet"))


def compare(folder: Path) -> dict[str, bool]:
    def contents(table):
        return table.column_names, table.to_pylist(), (table.schema.metadata or {}).get(b"unit")

    return {
        path.stem: contents(pq.read_table(path))
        == contents(pa.ipc.open_file(path.with_suffix(".arrow")).read_all())
        for path in folder.glob("*.parquet")
    }


print(json.dumps({"write": write, "compare": compare}[sys.argv[1]](Path(sys.argv[2]))))
