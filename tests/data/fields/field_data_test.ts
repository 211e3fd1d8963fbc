import { assertEquals, assertThrows } from "@std/assert";
import { InvalidMeshError, Mesh } from "../../../mod.ts";

Deno.test("fields of the whole data set have any length, and outlive new fields", () => {
  const fieldData = {
    time: [2.5],
    steps: Int32Array.of(1, 2, 3),
    names: ["inlet", "outlet"],
    axes: { values: [1, 0, 0, 1], components: 2 },
    none: [],
  };
  const mesh = Mesh.from({ positions: [0, 0, 0], fieldData })
    .withPointField("f", [1]).withCellField("g", []);
  assertEquals(
    Array.from(
      mesh.fieldData,
      ([name, { values, components }]) => [name, values.length, components],
    ),
    [["time", 1, 1], ["steps", 3, 1], ["names", 2, 1], ["axes", 4, 2], ["none", 0, 1]],
  );
  assertThrows(
    () => Mesh.from({ positions: [], fieldData: { odd: { values: [1, 2, 3], components: 2 } } }),
    InvalidMeshError,
    '"odd" needs a multiple of 2 values, found 3',
  );
});
