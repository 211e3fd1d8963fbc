import { EnvelopeWriter } from "../../../codec/bytes/envelope.ts";
import { RangeEncoder } from "../../../codec/bytes/range_coder.ts";
import { packWords } from "../../../codec/bytes/word_bytes.ts";
import { encodeMesh } from "../../../codec/words/encode.ts";
import { decodeSurface } from "../../../codec/words/surgery.ts";
import { checkFinite, checkFlag } from "../../../core/checks.ts";
import type { Fields } from "../../../data/fields/field.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import { type Column, laneCount, type Numbered, toGrid, toNumbers } from "./columns.ts";
import { type Header, SIGNATURE } from "./header.ts";
import { LaneCoder } from "./lanes.ts";
import type { TwoWordsWriteOptions } from "./options.ts";
import { type Surroundings, surroundingsOf } from "./predictors.ts";

/** A triangle mesh with all its fields, as docs/two-words-format.md specifies it. */
export function writeTwoWordsMesh(mesh: Mesh, options: TwoWordsWriteOptions = {}): Uint8Array[] {
  const maxError = checkFinite("maxError", options.maxError ?? 0, 0);
  const { keepOrder = maxError === 0 } = options;
  checkFlag("keepOrder", keepOrder);
  const { words, surgery, order, corners } = encodeMesh(mesh, {});
  const { triangles } = decodeSurface(words, surgery);
  const { points, cells } = surroundingsOf(triangles, mesh.pointCount);
  const cellOrder = corners.map((corner) => corner / 3), encoder = new RangeEncoder();

  const write = ({ column, numbers }: Numbered, ids: Int32Array, around: Surroundings): Column => {
    const coder = new LaneCoder(encoder, around), lanes = laneCount(column);
    const lane = new Float64Array(ids.length);
    for (let k = 0; k < lanes; k++) {
      for (let row = 0; row < ids.length; row++) lane[row] = numbers[lanes * ids[row] + k];
      coder.write(lane);
    }
    return column;
  };
  const writeFields = (fields: Fields, ids: Int32Array, around: Surroundings) =>
    Array.from(fields, ([name, field]) => ({ name, ...write(toNumbers(field), ids, around) }));
  if (keepOrder) {
    new LaneCoder(encoder, points).write(new Float64Array(order));
    new LaneCoder(encoder, cells).write(new Float64Array(corners));
  }
  const grid = maxError > 0 ? toGrid(mesh.positions, maxError) : undefined;
  const header: Header = {
    keepOrder,
    positions: write(grid ?? toNumbers({ values: mesh.positions, components: 3 }), order, points),
    pointFields: writeFields(mesh.pointFields, order, points),
    cellFields: writeFields(mesh.cellFields, cellOrder, cells),
  };

  const writer = new EnvelopeWriter(SIGNATURE);
  writer.block(new TextEncoder().encode(JSON.stringify(header)));
  writer.block(packWords(words, surgery));
  writer.block(encoder.finish());
  return [writer.finish()];
}
