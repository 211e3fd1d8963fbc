/**
 * Two bits per point of a grid that tell its side of a level, so that 32 cells are judged at once.
 *
 *              below   on   above   NaN or infinite
 *     reaches    0      1     1           0
 *     exceeds    0      0     1           1
 */
import { type Level, ROUNDING } from "../../../cells/cut/level_sides.ts";
import { arrayTypeOf, bytesOf, type NumberArray } from "../../../core/arrays.ts";
import type { Scratch } from "../../../core/scratch.ts";
import type { GridGeometry } from "../../../data/grid/grid_geometry.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../../parallel/run.ts";
import { KERNEL_BASE64 } from "../../../wasm/level_bits_bytes.ts";
import { BLOCK, EXCEEDS, PAGES, REACHES, VALUES } from "../../../wasm/level_bits_memory.ts";
import { createMemory, defineWasmModule } from "../../../wasm/loader.ts";

export interface LevelBits {
  readonly reaches: Int32Array;
  readonly exceeds: Int32Array;
}

/** Heights that are linear in the indices. They rise or fall along each axis, even after rounding. */
export interface Ramp {
  readonly base: number;
  readonly di: number;
  readonly dj: number;
  readonly dk: number;
}

/** What a volume is cut along: the level of a field, or the level 0 of a ramp. */
export type Heights = Level | { readonly ramp: Ramp };

export function heightOnRamp({ base, di, dj, dk }: Ramp, i: number, j: number, k: number): number {
  return base + k * dk + j * dj + i * di;
}

type Comparisons = Record<string, (words: number, low: number, high: number) => void>;

const instantiate = defineWasmModule<Comparisons>(KERNEL_BASE64);
let instance: { memory: WebAssembly.Memory; comparisons: Comparisons } | undefined;

/** The 32 bits from `index` on. */
export function wordAt(words: Int32Array, index: number): number {
  const word = index >>> 5;
  return words[word] >>> index | words[word + 1] << 1 << ~index;
}

/** The place of the lowest one. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** How far beyond the last point of a grid its bits are read. */
export function overhangOf({ dimensions: [nx, ny, nz] }: GridGeometry): number {
  return 2 * (1 + (ny > 1 ? nx : 0) + (nz > 1 ? nx * ny : 0)) + 64;
}

/** Room for `count` points, with zeros from the word of point `first` on. */
export function takeBits(count: number, first: number, scratch: Scratch): LevelBits {
  const take = (): Int32Array =>
    scratch.take(Int32Array, Math.ceil(count / 32) + 2).fill(0, first >>> 5);
  return { reaches: take(), exceeds: take() };
}

export function compareWithLevel(
  grid: GridGeometry,
  { values, value }: Level,
  { scratch, threads }: { scratch: Scratch } & ThreadOptions,
): LevelBits {
  const count = values.length, margin = ROUNDING * Math.abs(value);
  const { reaches, exceeds } = takeBits(count + overhangOf(grid), count, scratch);
  const args = { values, low: value - margin, high: value + margin, reaches, exceeds };
  runParallel(compareValues, args, { count, chunkSize: 64 * BLOCK, threads });
  return { reaches, exceeds };
}

export const compareValues = defineKernel(
  import.meta.url,
  "compareValues",
  (
    { values, low, high, reaches, exceeds }: LevelBits & {
      values: NumberArray;
      low: number;
      high: number;
    },
  ) => {
    if (!instance) {
      const memory = createMemory(PAGES, { purpose: "comparing values" });
      instance = { memory, comparisons: instantiate(memory) };
    }
    const { memory: { buffer }, comparisons } = instance, size = values.BYTES_PER_ELEMENT;
    const compare = comparisons[`compare${arrayTypeOf(values).name}`], bytes = bytesOf(values);
    const block = new Uint8Array(buffer, VALUES), words = new Int32Array(buffer);
    return (begin, end) => {
      for (let first = begin; first < end; first += BLOCK) {
        const length = Math.min(BLOCK, end - first), count = length + 31 >> 5;
        block.set(bytes.subarray(size * first, size * (first + length)));
        compare(count, low, high);
        for (let word = 0, to = first >>> 5; word < count; word++, to++) {
          reaches[to] = words[REACHES / 4 + word];
          exceeds[to] = words[EXCEEDS / 4 + word];
        }
      }
    };
  },
);
