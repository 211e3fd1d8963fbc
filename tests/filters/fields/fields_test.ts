import { assert, assertEquals, assertThrows } from "@std/assert";
import {
  HyperTreeGrid,
  magnitude,
  mapFields,
  Mesh,
  MeshframeError,
  principalValues,
  RegularGrid,
  toCellFields,
  toPointFields,
  transform,
  vonMises,
} from "../../../mod.ts";
import { assertClose, mixedMesh } from "../../support/analysis.ts";
import { seededRandom } from "../../support/random.ts";

const row = RegularGrid.from({
  dimensions: [3, 1, 1],
  pointFields: { t: Int16Array.of(1, 2, 7), tag: ["a", "b", "c"] },
  cellFields: { id: [1n, 2n], block: ["left", "right"], vtkGhostType: Uint8Array.of(0, 1) },
});
const names = ({ pointFields, cellFields }: RegularGrid | Mesh | HyperTreeGrid) =>
  [pointFields, cellFields].map((fields) => [...fields.keys()].join(" "));

Deno.test("fields move under their names: integers as means, text as the first one's", () => {
  const onPoints = toPointFields(row), onCells = toCellFields(row);
  assert(onPoints instanceof RegularGrid);
  assertEquals(names(onPoints), ["t tag id block", "vtkGhostType"]);
  assertEquals([...onPoints.pointField("id").values], [1, 1.5, 2]);
  assertEquals(onPoints.pointField<string[]>("block").values, ["left", "left", "right"]);
  assertEquals(names(onCells), ["", "id block vtkGhostType t tag"]);
  assertEquals([...onCells.cellField("t").values], [1.5, 4.5]);
  assertEquals(onCells.cellField<string[]>("tag").values, ["a", "b"]);
  assertEquals(names(toPointFields(row, { fields: ["id"] })), ["t tag id", "block vtkGhostType"]);
});

Deno.test("the point fields of a hypertree grid are held by its mesh", () => {
  const grid = HyperTreeGrid.from({ bounds: [0, 1] }).refine(() => true, { maxDepth: 1 })
    .withCellField("p", [9, 1, 3]);
  const mesh: Mesh = toPointFields(grid);
  assertEquals([names(mesh), [...mesh.pointField("p").values]], [["p", "source_cell"], [1, 2, 3]]);
  assert(toCellFields(grid) instanceof HyperTreeGrid);
});

Deno.test("a cell gets the mean of its points, in a grid as in any mesh", () => {
  const wave = (x: number, y: number, z: number) => [Math.sin(x + 2 * y), z * x];
  for (const dimensions of [[4, 3, 5], [1, 3, 4], [3, 1, 1], [1, 1, 1]]) {
    const grid = RegularGrid.from({ dimensions }).withPointField("v", wave);
    const [own, explicit] = [grid, grid.toMesh()].map((each) => toCellFields(each).cellField("v"));
    assertClose(own.values, explicit.values);
  }
  const mesh = mixedMesh(2).withPointField("x", (x) => x * x), { values } = mesh.pointField("x");
  const expected = Array.from({ length: mesh.cellCount }, (_, id) => {
    const points = [...mesh.cell(id).pointIds];
    return points.reduce((sum, point) => sum + values[point], 0) / points.length;
  });
  assertClose(toCellFields(mesh).cellField("x").values, expected);
});

Deno.test("fields are chosen, renamed and dropped on every kind", () => {
  for (const source of [row, row.toMesh()]) {
    assertEquals(names(source.selectFields(["t", "id"])), ["t", "id vtkGhostType"]);
    assertEquals(names(source.dropFields(["t", "vtkGhostType"])), ["tag", "id block"]);
    assertEquals(
      source.renameFields({ t: "tag", tag: "t" }).pointField("tag"),
      row.pointField("t"),
    );
  }
  const tree = HyperTreeGrid.from({ bounds: [0, 1], cellFields: { a: [1], b: [2] } });
  assertEquals(names(tree.renameFields({ a: "c" }).dropFields(["b"])), ["", "c"]);
});

Deno.test("mapFields gives numbers, text and arrays to the function", () => {
  const pairs = { values: Float32Array.of(1, 2, 3, 4), components: 2 };
  const fields = [row.cellField("id"), row.cellField("block"), pairs];
  const { values, components } = mapFields(
    fields,
    (id, block, [a, b]) => [id * a, block.length + b],
  );
  assertEquals([[...values], components], [[1, 6, 6, 9], 2]);
  assertClose(magnitude(pairs).values, [Math.sqrt(5), 5]);
});

Deno.test("principal values and von Mises stress do not change when a tensor is turned", () => {
  const random = seededRandom(5);
  for (const [a, b, c] of [[3, 1, -2], [1, 0, 0], [1, 1, 1], [1 + 1e-9, 1, -1], [0, 0, 0]]) {
    const pointFields = { six: [[b, c, a, 0, 0, 0]], nine: [[c, 0, 0, 0, a, 0, 0, 0, b]] };
    const rotate = [0, 0, 0].map(() => 360 * random());
    const turned = transform(Mesh.from({ positions: [0, 0, 0], pointFields }), {
      rotate,
      turnFields: true,
    });
    for (const tensor of turned.pointFields.values()) {
      assertClose(principalValues(tensor).values, [a, b, c], 1e-14);
      assertClose(vonMises(tensor).values, [Math.hypot(a - b, b - c, c - a) / Math.SQRT2], 1e-14);
    }
  }
  const broken = { values: Float64Array.of(1, 2, 3, NaN, 0, 0), components: 6 };
  assertClose(principalValues(broken).values, [NaN, NaN, NaN]);
});

Deno.test("wrong fields are refused", () => {
  const t = row.pointField("t");
  const refusals: [() => unknown, string][] = [
    [() => toPointFields(row, { fields: ["t"] }), 'no cell field "t"'],
    [() => row.selectFields(["q"]), 'no field "q"'],
    [() => row.dropFields("t" as never), "an array of names"],
    [() => row.renameFields({ t: "tag" }), 'Two fields would be named "tag"'],
    [() => vonMises(t), "must have 6 or 9 components, found 1"],
    [() => magnitude(row.pointField("tag")), "must hold numbers"],
    [() => magnitude("t" as never), "Expected a field"],
    [() => mapFields([t, row.cellField("id")], (a) => a), "found 3, 2"],
    [() => mapFields([t], (a) => a > 1 ? [a, a] : a), "in row 1"],
    [() => mapFields([t], () => undefined as never), "found undefined"],
  ];
  for (const [call, message] of refusals) assertThrows(call, MeshframeError, message);
});
