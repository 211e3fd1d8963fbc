/** Refuses work that cannot fit in memory, before any is taken. */
import { totalmem } from "node:os";
import process from "node:process";
import { LimitError } from "./errors.ts";
import { isGranted } from "./permissions.ts";

const GIB = 2 ** 30;
/** Less than this is never refused, so that small calls ask the system nothing. */
const ALWAYS_ALLOWED = GIB / 4;
/** Stands for the machine's memory where there is no permission to ask. */
const ASSUMED_MEMORY = 24 * GIB;

/** The machine's memory, or the share of it that a container allows. */
function memoryLimit(): number {
  if (!isGranted({ name: "sys", kind: "systemMemoryInfo" })) return ASSUMED_MEMORY;
  return Math.min(totalmem(), process.constrainedMemory?.() || Infinity);
}

/**
 * Throws a `LimitError` if `bytes` is more than the machine has. The system grants such memory and
 * kills the process once it is used, so call this first, with the total that a step will fill.
 * `what` begins the message, as in "A mesh of 9 cells", and is only called then.
 */
export function checkMemory(bytes: number, what: () => string): void {
  if (bytes <= ALWAYS_ALLOWED) return;
  const limit = memoryLimit();
  if (bytes <= limit) return;
  const [needed, allowed] = [bytes, limit].map((size) => (size / GIB).toFixed(1));
  throw new LimitError(`${what()} needs ${needed} GiB of memory; the limit is ${allowed} GiB`);
}
