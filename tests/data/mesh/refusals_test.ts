import { assertEquals, assertThrows } from "@std/assert";
import { Int64, vectorFromArray } from "apache-arrow";
import { CellType, InvalidMeshError, Mesh } from "../../../mod.ts";

const positions = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];

Deno.test("a face of two nodes is refused", () => {
  const polyhedronFaces = { cellOffsets: [0, 2], faceOffsets: [0, 3, 5], nodes: [0, 1, 2, 0, 3] };
  const cells = { cellTypes: CellType.polyhedron, connectivity: [0, 1, 2, 3], polyhedronFaces };
  assertThrows(
    () => Mesh.from({ positions, ...cells }),
    InvalidMeshError,
    "face 1 needs at least 3",
  );
});

Deno.test("nulls may not cost a 64-bit integer its last digits", () => {
  const cloud = Mesh.from({ positions });
  const column = (last: bigint) => vectorFromArray([1n, null, 3n, last], new Int64());
  const { values } = cloud.withPointField("id", column(2n ** 53n)).pointField("id");
  assertEquals([...values], [1, NaN, 3, 2 ** 53]);
  const inexact = column(2n ** 53n + 1n);
  assertThrows(() => cloud.withPointField("id", inexact), InvalidMeshError, "9007199254740993");
});
