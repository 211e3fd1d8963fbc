import type { Source } from "../source.ts";

/**
 * The reading of one array, which can run with or without pauses. It yields how many bytes of the
 * file it has used since it last did, or work that must be awaited before it goes on.
 */
export type Steps<Result> = Generator<number | (() => Promise<void>), Result, void>;

/** Runs the steps, calling `advance` between them. */
export async function followSteps<Result>(
  steps: Steps<Result>,
  advance: (byteCount: number) => Promise<void>,
): Promise<Result> {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
    await (typeof value === "number" ? advance(value) : value());
  }
}

/** Runs the steps of the array at byte `at` without a pause, which LZMA cannot do. */
export function finishSteps<Result>(steps: Steps<Result>, source: Source, at: number): Result {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
    if (typeof value !== "number") throw source.error(at, "zlib, LZ4 or no compression", "LZMA");
  }
}
