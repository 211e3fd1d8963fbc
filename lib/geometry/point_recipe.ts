import { arrayTypeOf, type NumberArray } from "../core/arrays.ts";
import { Growable } from "../core/growable.ts";
import { allocate } from "../core/shared_memory.ts";
import { defineKernel, type Kernel } from "../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";

/** How the points of a result derive from the input's: first copies, then blends. */
export interface PointRecipe {
  /** The input's id of each copy. */
  readonly copies: Int32Array;
  /** Blend `b` has the terms `offsets[b]` up to `offsets[b + 1]`, whose weights add up to 1. */
  readonly offsets: Int32Array;
  readonly ids: Int32Array;
  readonly weights: Float64Array;
}

/** Collects the blends of a recipe. */
export class Blends {
  readonly offsets: Growable<Int32Array>;
  readonly ids: Growable<Int32Array>;
  readonly weights: Growable<Float64Array>;

  constructor(expected = 8) {
    this.offsets = new Growable(Int32Array, expected + 1);
    this.ids = new Growable(Int32Array, 2 * expected);
    this.weights = new Growable(Float64Array, 2 * expected);
    this.offsets.push(0);
  }

  get count(): number {
    return this.offsets.length - 1;
  }

  addTerm(id: number, weight: number): void {
    this.ids.push(id);
    this.weights.push(weight);
  }

  /** Ends the blend of the terms added since the last, and returns its number. */
  close(): number {
    this.offsets.push(this.ids.length);
    return this.offsets.length - 2;
  }

  toRecipe(copies: Int32Array): PointRecipe {
    const { offsets, ids, weights } = this;
    return {
      copies,
      offsets: offsets.toShared(),
      ids: ids.toShared(),
      weights: weights.toShared(),
    };
  }
}

/** The blends of several recipes, one after the other. */
export function joinBlends(lots: readonly Omit<PointRecipe, "copies">[]): PointRecipe {
  const copies = allocate(Int32Array, 0), blends = new Blends();
  if (lots.length === 1) return { ...lots[0], copies };
  for (const { offsets, ids, weights } of lots) {
    blends.offsets.append(offsets.subarray(1).map((offset) => offset + blends.ids.length));
    blends.ids.append(ids);
    blends.weights.append(weights);
  }
  return blends.toRecipe(copies);
}

type Floats = Float32Array | Float64Array;

interface BlendArgs {
  readonly recipe: PointRecipe;
  readonly values: Floats;
  readonly components: number;
  readonly out: Floats;
}

const FETCHED_ROWS = 256;

export const blendRows: Kernel<BlendArgs> = defineKernel(
  import.meta.url,
  "blendRows",
  (args) => (begin, end) => {
    const copied = args.recipe.copies.length;
    copyRows(args, begin, Math.min(end, copied));
    for (let row = Math.max(begin, copied); row < end; row += FETCHED_ROWS) {
      const stop = Math.min(end, row + FETCHED_ROWS);
      fetchTerms(args, row, stop);
      mixRows(args, row, stop);
    }
  },
);

function copyRows(
  { recipe: { copies }, values, components, out }: BlendArgs,
  begin: number,
  end: number,
): void {
  if (components === 3) {
    for (let row = begin; row < end; row++) {
      const from = 3 * copies[row], to = 3 * row;
      out[to] = values[from];
      out[to + 1] = values[from + 1];
      out[to + 2] = values[from + 2];
    }
    return;
  }
  for (let k = 0; k < components; k++) {
    for (let row = begin; row < end; row++) {
      out[components * row + k] = values[components * copies[row] + k];
    }
  }
}

/** Loads the terms in a loop so short that their cache misses overlap. `mixRows` overwrites the sum. */
function fetchTerms(
  { recipe: { copies, offsets, ids }, values, components, out }: BlendArgs,
  begin: number,
  end: number,
): void {
  let sum = 0;
  for (
    let term = offsets[begin - copies.length], last = offsets[end - copies.length];
    term < last;
    term++
  ) {
    sum += values[components * ids[term]];
  }
  out[components * begin] = sum;
}

function mixRows(
  { recipe: { copies, offsets, ids, weights }, values, components, out }: BlendArgs,
  begin: number,
  end: number,
): void {
  const copied = copies.length;
  for (let row = begin; row < end; row++) {
    const first = offsets[row - copied], last = offsets[row - copied + 1];
    if (last - first === 2) {
      const a = components * ids[first];
      const b = components * ids[first + 1];
      const share = weights[first + 1];
      for (let k = 0; k < components; k++) {
        const from = values[a + k], to = values[b + k];
        out[components * row + k] = from === to ? from : from + share * (to - from);
      }
      continue;
    }
    for (let k = 0; k < components; k++) {
      // Summing differences keeps a constant exact, and precision far from the origin.
      const base = values[components * ids[first] + k];
      let change = 0;
      for (let term = first + 1; term < last; term++) {
        const value = values[components * ids[term] + k];
        if (value !== base) change += weights[term] * (value - base);
      }
      out[components * row + k] = base + change;
    }
  }
}

/** The tuples of the result's points. Single precision stays so; all else gives doubles. */
export function blend(
  recipe: PointRecipe,
  input: NumberArray,
  components: number,
  options: ThreadOptions = {},
): Floats {
  const count = recipe.copies.length + recipe.offsets.length - 1;
  const isFloat = input instanceof Float32Array || input instanceof Float64Array;
  const values = isFloat ? input : allocate(Float64Array, input.length);
  if (!isFloat) values.set(input);
  const out = allocate(arrayTypeOf(values), count * components);
  const schedule = { count, chunkSize: 1 << 12, threads: options.threads };
  runParallel(blendRows, { recipe, values, components, out }, schedule);
  return out;
}

/** For each point of the result, the input's point with the greatest weight in it. */
export function heaviestPoints({ copies, offsets, ids, weights }: PointRecipe): Int32Array {
  const points = allocate(Int32Array, copies.length + offsets.length - 1);
  points.set(copies);
  for (let row = 0; row + 1 < offsets.length; row++) {
    let best = offsets[row];
    for (let term = best + 1; term < offsets[row + 1]; term++) {
      if (weights[term] > weights[best]) best = term;
    }
    points[copies.length + row] = ids[best];
  }
  return points;
}

/** The recipe that blends nothing. */
export function copiesOf(ids: Int32Array): PointRecipe {
  return new Blends(0).toRecipe(ids);
}
