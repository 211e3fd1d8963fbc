import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { clipCell, contourCell, triangulateCell } from "../../../lib/cells/cut/one_cell.ts";
import { arraysOf } from "../../../lib/data/mesh/mesh.ts";
import { clip, contour, MeshframeError, tetrahedralize } from "../../../mod.ts";
import { hardMeshes } from "../../filters/cut/cutting_meshes.js";
import { CURVED_ELEMENTS, nameOf, oneCell } from "../../support/curved.ts";
import { measure, pointOf, sizesOf } from "../../support/simplices.js";

const field = (x, y, z) => Math.sin(4 * x) + y * y - z;

function sizesOfPieces(pieces) {
  const { dimension, connectivity } = pieces, size = dimension + 1;
  return Array.from(
    { length: connectivity.length / size },
    (_, k) =>
      measure(
        Array.from(connectivity.subarray(size * k, size * k + size), (id) => pointOf(pieces, id)),
      ),
  );
}

Deno.test("a cell alone gives the pieces that it gives within its mesh", () => {
  const curved = CURVED_ELEMENTS.map((element) => [nameOf(element), oneCell(element)]);
  for (const [name, bare] of [...hardMeshes(1), ...curved]) {
    const mesh = bare.withPointField("f", field);
    const arrays = arraysOf(mesh);
    const options = { field: "f", value: 0.5, values: 0.5, subdivisions: 3 };
    const wholes = [
      tetrahedralize(mesh, options),
      contour(mesh, options),
      clip(mesh, { ...options, invert: true }),
    ];
    const sizes = wholes.map(sizesOf);
    for (let cell = 0; cell < Math.min(9, mesh.cellCount); cell++) {
      const nodes = Array.from(mesh.cell(cell).pointIds, (id) => pointOf(mesh, id));
      const values = nodes.map((xyz) => field(...xyz));
      [
        triangulateCell(arrays, cell, options),
        contourCell(arrays, cell, values, 0.5, options),
        clipCell(arrays, cell, values, 0.5, { ...options, invert: true }),
      ].forEach((pieces, k) => {
        const expected = sizes[k].filter((_, piece) =>
          wholes[k].cellField("source_cell").values[piece] === cell
        );
        const found = sizesOfPieces(pieces);
        assertEquals(found.length, expected.length, name);
        found.forEach((size, piece) => assertAlmostEquals(size, expected[piece], 1e-12, name));
        pieces.positions.forEach((value, at) => {
          const row = pieces.weights.subarray(nodes.length * Math.floor(at / 3));
          assertAlmostEquals(
            nodes.reduce((sum, xyz, node) => sum + row[node] * xyz[at % 3], 0),
            value,
            1e-12,
            name,
          );
        });
      });
    }
  }
});

Deno.test("the values must be one for each node", () => {
  assertThrows(
    () => contourCell(arraysOf(oneCell(CURVED_ELEMENTS[0])), 0, [1, 2], 0),
    MeshframeError,
    "3 numbers",
  );
});
