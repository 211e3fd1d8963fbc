import { allocate } from "../../../core/shared_memory.ts";
import type { LineScanner } from "../../text/line_scanner.ts";
import type { FieldPart } from "../mesh_parts.ts";

/**
 * The normals or texture coordinates of an OBJ file. They belong to the corners of faces, so they
 * make a point field only if all the corners at each point agree.
 */
export class CornerValues {
  /** How many of the `total` have been read. */
  count = 0;
  readonly #values: Float64Array;
  /** Per point: 1 + the number of its value; 0 for none. */
  readonly #chosen: Int32Array;
  #agree = true;

  constructor(readonly total: number, readonly components: number, pointCount: number) {
    this.#values = new Float64Array(total * components);
    this.#chosen = new Int32Array(total > 0 ? pointCount : 0);
  }

  /** Reads one value, of which the first `required` components must be there. */
  read(scanner: LineScanner, what: string, required: number): void {
    const start = this.components * this.count++;
    for (let k = 0; k < this.components && (k < required || scanner.moreOnLine()); k++) {
      this.#values[start + k] = scanner.numberOnLine(what);
    }
    scanner.skipWords();
  }

  /** Notes that a corner at `point` has the value numbered `index`. */
  assign(point: number, index: number): void {
    const before = this.#chosen[point] - 1;
    this.#chosen[point] = index + 1;
    if (before < 0 || before === index || !this.#agree) return;
    const { components } = this;
    this.#agree = Math.max(before, index) < this.count;
    for (let k = 0; k < components; k++) {
      this.#agree &&= this.#values[before * components + k] ===
        this.#values[index * components + k];
    }
  }

  /** One value per point, NaN where no corner gives one. */
  toField(): FieldPart | undefined {
    const chosen = this.#chosen, { components } = this;
    // Point clouds list one value per vertex, with no faces to tie them together.
    const inOrder = !chosen.some(Boolean);
    if (!this.#agree || this.total === 0 || (inOrder && this.total !== chosen.length)) return;
    const values = allocate(Float64Array, chosen.length * components);
    for (let point = 0; point < chosen.length; point++) {
      const index = inOrder ? point : chosen[point] - 1;
      for (let k = 0; k < components; k++) {
        values[point * components + k] = index < 0 ? NaN : this.#values[index * components + k];
      }
    }
    return { values, components };
  }
}
