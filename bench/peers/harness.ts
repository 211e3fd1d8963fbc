/** What every comparison with a peer needs: inputs, timing, Python, and the shape of a result. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ensurePython, ROOT } from "../../notebooks/python_env.ts";

/** The median of several runs, the first (which pays for compiling), the fastest and the slowest. */
export interface Figures {
  ms: number;
  firstMs?: number;
  range?: [number, number];
}

/** One line of the report. `peerMs / ms` is the ratio, and should be at least `target`. */
export interface Row extends Figures {
  name: string;
  peer: string;
  peerMs: number;
  target?: number;
  note?: string;
}

/** The default export of each `suites/*_suite.ts`: comparisons by name, each run on its own. */
export type Suite = Record<string, () => Promise<Row[]>>;

/** The figures of several runs, and the last one's result. */
export interface Timing<T> extends Required<Figures> {
  result: T;
}

/** How often each side runs; the median counts. */
export const RUNS = Number(Deno.env.get("MESHFRAME_BENCH_RUNS") ?? 3);

const SCRATCH = Deno.env.get("MESHFRAME_BENCH_DIR") ?? join(ROOT, "out", "bench");

/** Where inputs and answers are kept between runs. */
export function scratchPath(name: string): string {
  mkdirSync(SCRATCH, { recursive: true });
  return join(SCRATCH, name);
}

/** The path of a corpus file, or undefined, with a notice, if there is no corpus. */
export function corpusFile(name: string): string | undefined {
  const corpus = Deno.env.get("MESHFRAME_CORPUS");
  if (corpus) return join(corpus, name);
  console.error(`Skipped ${name}: MESHFRAME_CORPUS is not set`);
}

/** The path of a mesh that `inputs.py` knows by this name, made on first use. */
export async function inputFile(name: string): Promise<string> {
  const path = scratchPath(`${name}.vtu`);
  if (!existsSync(path)) await python("inputs.py", name, path);
  return path;
}

export async function time<T>(action: () => T | Promise<T>, runs = RUNS): Promise<Timing<T>> {
  const times: number[] = [];
  let result!: T;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    result = await action();
    times.push(performance.now() - start);
  }
  return { ...summarise(times), result };
}

export function summarise(times: readonly number[]): Required<Figures> {
  const sorted = times.toSorted((a, b) => a - b), middle = (times.length - 1) / 2;
  const ms = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { ms, firstMs: times[0], range: [sorted[0], sorted.at(-1)!] };
}

/** What a row shows of a timing. */
export function figuresOf({ ms, firstMs, range }: Figures): Figures {
  return { ms, firstMs, range };
}

/** Runs a script of `python/` and returns the JSON on the last line that it prints. */
export async function python<T>(script: string, ...args: string[]): Promise<T> {
  const command = new Deno.Command(
    await ensurePython(new URL("requirements.txt", import.meta.url)),
    {
      args: [join(import.meta.dirname!, "python", script), ...args],
      env: { MESHFRAME_BENCH_RUNS: String(RUNS) },
      stderr: "inherit",
    },
  );
  const { success, stdout } = await command.output();
  if (!success) throw new Error(`${script} ${args.join(" ")} failed`);
  return JSON.parse(new TextDecoder().decode(stdout).trim().split("\n").at(-1) || "null");
}

/** Stores an array for `numpy.fromfile`, and returns the path. */
export function saveArray(name: string, array: ArrayBufferView): string {
  const path = scratchPath(name);
  writeFileSync(path, new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
  return path;
}

/** Loads what `ndarray.tofile` stored. */
export function loadArray<T>(Type: new (buffer: ArrayBuffer) => T, path: string): T {
  return new Type(new Uint8Array(readFileSync(path)).buffer);
}

/** A ratio means nothing unless both sides gave the same answer. */
export function requireAgreement(agrees: boolean, what: string): void {
  if (!agrees) throw new Error(`The peer's result differs: ${what}`);
}
