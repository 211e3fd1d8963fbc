import { assertAlmostEquals, assertEquals } from "@std/assert";
import { cellSizes, type Mesh } from "../../../../mod.ts";
import { contentsOf, readWarned } from "../../support.ts";

export async function read(input: string | Uint8Array, options = {}): Promise<Mesh> {
  return (await readWarned(input, options)).mesh;
}

export function blocksOf(mesh: Mesh): unknown[] {
  return [...mesh.cellField("block").values];
}

export function assertNear(actual: ArrayLike<number>, expected: number[]): void {
  assertEquals(actual.length, expected.length);
  expected.forEach((x, i) => assertAlmostEquals(actual[i], x, 1e-6, `${Array.from(actual)}`));
}

export function assertSizes(mesh: Mesh, expected: number[]): void {
  assertNear(cellSizes(mesh).getChild("size")!.toArray(), expected);
}

/** Checks that line ends, a byte-order mark and blanks at the ends of lines change nothing. */
export async function assertSpellings(text: string): Promise<void> {
  const expected = contentsOf(await read(text));
  const others = ["\r\n", "\r", "  \n", "\n\n"].map((end) => text.replaceAll("\n", end));
  for (const other of [...others, `\ufeff${text}`, text.trimEnd()]) {
    assertEquals(contentsOf(await read(other)), expected, JSON.stringify(other.slice(0, 30)));
  }
}

export const CUBE = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [
  0,
  1,
  1,
]];

/** The mean of the cube's corners that each word lists, from 1: "1 12" is a corner and a midpoint. */
export function cubePoints(words: string): number[][] {
  return words.split(" ").map((word) =>
    [0, 1, 2].map((axis) =>
      [...word].reduce((sum, corner) => sum + CUBE[+corner - 1][axis], 0) / word.length
    )
  );
}
