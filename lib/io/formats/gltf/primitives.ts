/** The cells of glTF's primitives. Strips, loops and fans become single lines and triangles. */
import { CellType } from "../../../cells/cell_types.ts";
import type { NumberArray } from "../../../core/arrays.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { Mode } from "./constants.ts";

/** The cells that `ids` make in a mode, which is from 0 to 6. */
export function cellsOfMode(
  mode: number,
  ids: NumberArray,
  isMirrored: boolean,
): { type: number; size: number; nodes: Int32Array } {
  const size = mode === Mode.points ? 1 : mode < Mode.triangles ? 2 : 3, { length } = ids;
  const isList = mode === Mode.points || mode === Mode.lines || mode === Mode.triangles;
  const count = isList
    ? Math.floor(length / size)
    : length < size
    ? 0
    : length - size + (mode === Mode.lineLoop ? 2 : 1);
  const nodes = allocate(Int32Array, count * size);
  if (isList) nodes.set(ids.subarray(0, nodes.length));
  else {
    for (let cell = 0; cell < count; cell++) {
      for (let k = 0; k < size; k++) nodes[size * cell + k] = ids[(cell + k) % length];
      if (mode === Mode.triangleFan) nodes[3 * cell] = ids[0];
      if (mode === Mode.triangleStrip && cell % 2 === 1) flip(nodes, cell);
    }
  }
  for (let cell = 0; isMirrored && size === 3 && cell < count; cell++) flip(nodes, cell);
  return { type: [CellType.vertex, CellType.line, CellType.triangle][size - 1], size, nodes };
}

function flip(nodes: Int32Array, triangle: number): void {
  const second = nodes[3 * triangle + 1];
  nodes[3 * triangle + 1] = nodes[3 * triangle + 2];
  nodes[3 * triangle + 2] = second;
}
