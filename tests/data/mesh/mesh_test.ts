import {
  assert,
  assertEquals,
  assertFalse,
  assertStrictEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import * as arrow from "apache-arrow";
import { CellType, InvalidMeshError, Mesh, MeshframeError, type MeshInput } from "../../../mod.ts";
import { boxMesh } from "../../support/meshes.ts";

const TRIANGLE = {
  positions: [0, 0, 0, 1, 0, 0, 0, 2, 0],
  cellTypes: CellType.triangle,
  connectivity: [0, 1, 2],
};

function withColumn(vector: arrow.Vector) {
  const { points } = Mesh.from(TRIANGLE);
  return Mesh.fromArrow({
    points: new arrow.Table({ position: points.getChild("position")!, f: vector }),
  });
}

Deno.test("the arrays are views of the tables, and derived meshes share them", () => {
  const mesh = boxMesh("tetra", 2).withPointField("v", (x, y, z) => [x, y, z]);
  const data = (table: arrow.Table, name: string) => table.getChild(name)!.data[0];
  assertEquals(mesh.points.schema.fields.map(String), [
    "position: FixedSizeList[3]<Float64>",
    "v: FixedSizeList[3]<Float64>",
  ]);
  assertEquals(mesh.cells.schema.fields.map(String), [
    "cell_type: Uint8",
    "connectivity: List<Int32>",
  ]);
  for (const other of [mesh, mesh.withCellField("c", new Int8Array(48)), Mesh.fromArrow(mesh)]) {
    assertStrictEquals(
      data(mesh.points, "position").children[0].values.buffer,
      other.positions.buffer,
    );
    assertStrictEquals(
      data(mesh.points, "v").children[0].values.buffer,
      other.pointField("v").values.buffer,
    );
    assertStrictEquals(data(mesh.cells, "cell_type").values.buffer, other.cellTypes.buffer);
    assertStrictEquals(data(mesh.cells, "connectivity").valueOffsets.buffer, other.offsets.buffer);
    assertStrictEquals(
      data(mesh.cells, "connectivity").children[0].values.buffer,
      other.connectivity.buffer,
    );
  }
  assertEquals(mesh.cellFields.size, 0);
});

Deno.test("a later change to the input does not reach the mesh", () => {
  const positions = Float64Array.from(TRIANGLE.positions);
  const mesh = Mesh.from({ ...TRIANGLE, positions });
  positions.fill(9);
  assertEquals(mesh.bounds, [0, 1, 0, 2, 0, 0]);
});

Deno.test("fields keep their type and name, through Arrow IPC too", () => {
  const numeric = [
    Int8Array,
    Uint8Array,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    Float32Array,
    Float64Array,
  ];
  const fields = new Map<string, Parameters<Mesh["withCellField"]>[1]>([
    ...numeric.map((Type) => [Type.name, new Type([1, 2, 3])] as const),
    ["7", BigInt64Array.of(-1n, 2n ** 62n + 1n, 3n)],
    ["__proto__", { values: new BigUint64Array(6).fill(2n ** 63n), components: 2 }],
    ["position", ["a", "", "é"]],
    ["position_", [[1, 2], [3, 4], [5, 6]]],
  ]);
  const mesh = Mesh.from({ ...TRIANGLE, pointFields: fields, cellFields: { connectivity: [5] } });
  const [points, cells] = [mesh.points, mesh.cells].map((table) =>
    arrow.tableFromIPC(arrow.tableToIPC(table))
  );
  const copy = Mesh.fromArrow({ points, cells });
  assertEquals([...copy.pointFields], [...mesh.pointFields]);
  assertEquals([...copy.pointFields.keys()], [...fields.keys()]);
  assertEquals(copy.pointField("Int16Array"), { values: Int16Array.of(1, 2, 3), components: 1 });
  assertEquals(copy.pointField<string[]>("position").values, ["a", "", "é"]);
  assertEquals([...copy.cellField("connectivity").values, ...copy.connectivity], [5, 0, 1, 2]);
});

Deno.test("sliced and chunked tables are made contiguous", () => {
  const whole = boxMesh("tetra", 2);
  const ids = [...whole.cellTypes.keys()];
  const mesh = whole.withCellField("pair", ids.map((i) => [i, -i])).withCellField(
    "name",
    ids.map(String),
  );
  const points = mesh.points.slice(0, 10).concat(mesh.points.slice(10));
  for (
    const [cells, kept] of [
      [mesh.cells.slice(5, 9), [5, 6, 7, 8]],
      [mesh.cells.slice(40, 42).concat(mesh.cells.slice(0, 0), mesh.cells.slice(1, 3)), [
        40,
        41,
        1,
        2,
      ]],
      [mesh.cells.slice(0, 0), []],
    ] as const
  ) {
    const part = Mesh.fromArrow({ points, cells });
    assertEquals(part.positions, mesh.positions);
    assertEquals([...part.connectivity], kept.flatMap((id) => [...mesh.cell(id).pointIds]));
    assertEquals([...part.cellField("pair").values], kept.flatMap((id) => [id, -id]));
    assertEquals(part.cellField<string[]>("name").values, kept.map(String));
  }
});

Deno.test("other Arrow types come in, and nulls never read as zero", () => {
  const counts = withColumn(arrow.vectorFromArray([9, 1, null, 3], new arrow.Int32()).slice(1));
  assertEquals([...counts.pointField("f").values], [1, NaN, 3]);
  assertEquals([...counts.points.getChild("f")!], [1, null, 3]);
  const flags = withColumn(arrow.vectorFromArray([true, true, false, true]).slice(1));
  assertEquals([...flags.pointField("f").values], [1, 0, 1]);
  assertEquals([...flags.points.getChild("f")!], [true, false, true]);
  assertEquals(
    withColumn(arrow.vectorFromArray(["a", null, "a"])).pointField<(string | null)[]>("f").values,
    ["a", null, "a"],
  );
  assertEquals([
    ...withColumn(arrow.vectorFromArray([0.5, -2, 65504], new arrow.Float16())).pointField("f")
      .values,
  ], [0.5, -2, 65504]);
  assertThrows(
    () => withColumn(arrow.vectorFromArray([[1], [2, 3], [4]])),
    InvalidMeshError,
    "row 1",
  );
  assertThrows(
    () => withColumn(arrow.vectorFromArray([0, 1, 2].map((t) => new Date(t)))),
    InvalidMeshError,
    "cast",
  );

  const cells = new arrow.Table({
    cell_type: arrow.vectorFromArray([5n]),
    connectivity: arrow.vectorFromArray(
      [[2n, 1n, 0n]],
      new arrow.List(new arrow.Field("item", new arrow.Int64())),
    ),
  });
  const axis = Float32Array.of(1, 2, 3);
  const mesh = Mesh.fromArrow({
    points: arrow.tableFromArrays({ x: axis, y: axis, z: axis }),
    cells,
  });
  assertEquals([mesh.connectivity, mesh.bounds, mesh.pointFields.size], [Int32Array.of(2, 1, 0), [
    1,
    3,
    1,
    3,
    1,
    3,
  ], 0]);
});

Deno.test("invalid meshes are refused with the cause and the place", () => {
  const cases: [Partial<MeshInput>, string][] = [
    [{ connectivity: [0, 1, 2, 0, 1, 3] }, "Cell 1 uses point 3"],
    [{ connectivity: [0, -1, 2] }, "point -1"],
    [{ connectivity: [0, 1.5, 2] }, "connectivity[1]"],
    [{ connectivity: [0, 2 ** 32 + 1, 2] }, "connectivity[1]"],
    [{ connectivity: [0, 1] }, "3 ids per triangle"],
    [{ positions: [0, 0, 0, 1, NaN, 0, 0, 1, 0] }, "Point 1"],
    [{ positions: [0, 0, 0, 1] }, "3 numbers per point"],
    [{ cellTypes: [CellType.tetra] }, "needs 4 nodes, found 3"],
    [{ cellTypes: 19 }, "no VTK cell code"],
    [{ cellTypes: 261 }, "cellTypes[0]"],
    [{ cellTypes: undefined }, "offsets"],
    [{ cellTypes: [CellType.vertex, CellType.polyLine] }, "offsets are needed"],
    [{ offsets: [0, 2] }, "from 0 to the 3"],
    [{ cellTypes: CellType.polyLine, offsets: [0, 4, 3] }, "Cell 1"],
    [{ pointFields: { t: [1, 2] } }, 'point field "t" needs 3 values, found 2'],
    [{ cellFields: { t: [1, 2] } }, 'cell field "t" needs 1 values, found 2'],
    [{ pointFields: { t: [1, "2", 3] as never } }, "index 1"],
  ];
  for (const [change, message] of cases) {
    assertThrows(() => Mesh.from({ ...TRIANGLE, ...change }), InvalidMeshError, message);
  }
  const mesh = Mesh.from(TRIANGLE).withPointField("heat", (x) => x);
  assertThrows(() => mesh.pointField("haet"), MeshframeError, '"heat"');
  assertThrows(() => mesh.cell(1), MeshframeError, "no cell 1");
  assertThrows(() => Mesh.fromArrow({ points: mesh.cells }), InvalidMeshError, '"position"');
});

Deno.test("a mesh shows a summary in which names stay text", () => {
  const mesh = Mesh.from({ ...TRIANGLE, pointFields: { '<script>"&': [1, 2, 3] } });
  assertStringIncludes(Deno.inspect(mesh), "3 points, 1 cell (1 triangle)");
  const html = Reflect.get(mesh, Symbol.for("Jupyter.display")).call(mesh)["text/html"];
  assert(html.includes("&lt;script&gt;&quot;&amp;"));
  assertFalse(html.includes("<script>"));
});

Deno.test("a null in a list of one item stays a null", () => {
  const item = new arrow.Field("item", new arrow.Int16(), true);
  for (const type of [new arrow.FixedSizeList(1, item), new arrow.List(item)]) {
    const mesh = Mesh.from({ positions: [[0, 0, 0], [1, 0, 0]] })
      .withPointField("f", arrow.vectorFromArray([[null], [5]], type));
    assertEquals([...mesh.pointField("f").values], [NaN, 5]);
    assertEquals([...mesh.points.getChild("f")!], [null, 5]);
  }
});
