import { checkInteger } from "../../core/checks.ts";
import { LimitError } from "../../core/errors.ts";

/** The deepest level, the root being level 0. Down to it, doubles number a tree's cells exactly. */
export const MAX_DEPTH = 32;
/** Cell ids are 32-bit integers, and bit vectors are padded. */
export const MAX_CELLS = 2 ** 31 - 128;
/** Every root takes four bytes, even if it has no tree. */
export const MAX_ROOTS = 2 ** 28;

export function checkDepth(depth: number, what: string): void {
  if (depth <= MAX_DEPTH) return;
  throw new LimitError(`${what}: expected a depth of at most ${MAX_DEPTH}, found ${depth}`);
}

/** Returns an option that names a level. */
export function checkDepthOption(name: string, depth: unknown): number {
  checkDepth(checkInteger(name, depth, 0), name);
  return depth as number;
}

export function checkCellCount(count: number, what: string): void {
  if (count <= MAX_CELLS) return;
  throw new LimitError(`${what}: expected at most ${MAX_CELLS} cells, found ${count}`);
}
