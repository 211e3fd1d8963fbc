import { CellType } from "../../../cells/cell_types.ts";
import { MeshframeError } from "../../../core/errors.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { WriteSettings } from "../../format.ts";
import {
  binaryRecords,
  encode,
  formatValues,
  textLines,
  warnOfFields,
} from "../../source/encode_chunks.ts";
import { convertToSurface } from "../convert_cells.ts";
import { STL_FACET_BYTES, STL_HEADER_BYTES } from "./binary_size.ts";

/** Rounding to single precision is worth a warning once it moves points by this share of the box. */
const NOTABLE_ROUNDING = 1e-6;

/** The triangles of a mesh as an STL file. */
export function* writeStl(input: Mesh, settings: WriteSettings): Generator<Uint8Array> {
  const mesh = convertToSurface(input, [CellType.triangle], settings);
  const fields = [input.pointFields, input.cellFields, input.fieldData];
  warnOfFields(settings, "fields", fields.flatMap((each) => [...each.keys()]));
  if (input.cellCount === 0 && input.pointCount > 0) {
    settings.warn("the format cannot hold points without triangles");
  }
  const facet = new Float64Array(12);
  if (settings.ascii) {
    yield encode("solid mesh\n");
    yield* textLines(mesh.cellCount, (cell) => {
      loadFacet(mesh, cell, facet);
      const [normal, ...corners] = [0, 3, 6, 9].map((at) => formatValues(facet, at, at + 3));
      return `facet normal ${normal}\n outer loop\n  vertex ${corners.join("\n  vertex ")}\n` +
        " endloop\nendfacet";
    });
    yield encode("endsolid mesh\n");
    return;
  }
  checkRounding(mesh, settings);
  const header = encode("binary STL".padEnd(STL_HEADER_BYTES));
  new DataView(header.buffer).setUint32(STL_HEADER_BYTES - 4, mesh.cellCount, true);
  yield header;
  yield* binaryRecords(mesh.cellCount, STL_FACET_BYTES, (view, at, cell) => {
    loadFacet(mesh, cell, facet);
    for (let i = 0; i < 12; i++) view.setFloat32(at + 4 * i, facet[i], true);
    return at + STL_FACET_BYTES;
  });
}

/** The unit normal, which is zero for a triangle without area, then the three corners. */
function loadFacet({ positions, connectivity }: Mesh, cell: number, facet: Float64Array): void {
  for (let corner = 0; corner < 3; corner++) {
    const start = 3 * connectivity[3 * cell + corner];
    for (let axis = 0; axis < 3; axis++) facet[3 + 3 * corner + axis] = positions[start + axis];
  }
  for (let axis = 0; axis < 3; axis++) {
    const u = 3 + (axis + 1) % 3, v = 3 + (axis + 2) % 3;
    facet[axis] = (facet[u + 3] - facet[u]) * (facet[v + 6] - facet[v]) -
      (facet[v + 3] - facet[v]) * (facet[u + 6] - facet[u]);
  }
  const length = Math.hypot(facet[0], facet[1], facet[2]);
  for (let axis = 0; axis < 3; axis++) facet[axis] = facet[axis] / length || 0;
}

function checkRounding({ positions, bounds }: Mesh, { warn }: WriteSettings): void {
  const moved = positions.reduce((most, x) => Math.max(most, Math.abs(Math.fround(x) - x)), 0);
  const size = Math.max(...[0, 2, 4].map((at) => bounds[at + 1] - bounds[at]));
  if (moved === Infinity) {
    throw new MeshframeError(
      "Binary STL needs coordinates that fit single precision, found larger ones; " +
        "write it with { ascii: true }",
    );
  }
  if (moved > 0 && moved > NOTABLE_ROUNDING * size) {
    warn(
      `single precision moves points by up to ${moved.toPrecision(2)}; { ascii: true } does not`,
    );
  }
}
