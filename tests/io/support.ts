import { assertMatch, assertRejects } from "@std/assert";
import { Buffer } from "node:buffer";
import { fileURLToPath } from "node:url";
import { readMesh, writeMesh, type WriteMeshOptions } from "../../lib/io/mod.ts";
import { CellType, type DataSet, type Fields, FormatError, type Mesh } from "../../mod.ts";
import { withFolder } from "../support/folder.ts";

export const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

export function fixturePath(name: string): string {
  return fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
}

export const fixtureText = (name: string): string => Deno.readTextFileSync(fixturePath(name));

/** The files that VTK wrote; see make_fixtures.py. */
export const VTK_FIXTURES: string[] = [...Deno.readDirSync(fixturePath(""))]
  .map((entry) => entry.name).filter((name) => /\.vt[kupirs]$/.test(name)).sort();

/** What VTK held when it wrote the fixtures whose names start with each key. */
export const EXPECTED = JSON.parse(fixtureText("expected.json"));

/** Values as JSON can hold them. */
export function plain(values: Iterable<unknown>): unknown[] {
  return Array.from(values, (value) => typeof value === "bigint" ? String(value) : value);
}

function fieldContents(fields: Fields) {
  return Object.fromEntries([...fields].map(([name, { values, components }]) => {
    const kind = values.constructor.name.replace(/Big|Array/g, "").toLowerCase();
    return [name, { type: kind || "string", components, values: plain(values) }];
  }));
}

/** Everything in a mesh as plain data, in the shape that vtk_contents.py prints. */
export function contentsOf(mesh: Mesh) {
  const cells = Array.from(mesh.cellTypes, (type, cell) => {
    const nodes = [...mesh.connectivity.subarray(mesh.offsets[cell], mesh.offsets[cell + 1])];
    if (type !== CellType.polyhedron) return { type, nodes };
    const { cellOffsets, faceOffsets, nodes: faceNodes } = mesh.polyhedronFaces!;
    const faces = [];
    for (let face = cellOffsets[cell]; face < cellOffsets[cell + 1]; face++) {
      faces.push([...faceNodes.subarray(faceOffsets[face], faceOffsets[face + 1])]);
    }
    return { type, nodes: nodes.sort((a, b) => a - b), faces };
  });
  return {
    positions: [...mesh.positions],
    cells,
    pointFields: fieldContents(mesh.pointFields),
    cellFields: fieldContents(mesh.cellFields),
    ...mesh.fieldData.size > 0 ? { fieldData: fieldContents(mesh.fieldData) } : {},
  };
}

export async function assertRefused(input: string | Uint8Array, message: RegExp): Promise<void> {
  const bytes = typeof input === "string" ? encode(input) : input;
  assertMatch((await assertRejects(() => readMesh(bytes), FormatError)).message, message);
}

/** A test with a folder of its own. */
export function folderTest(name: string, fn: (folder: string) => Promise<void>, ignore = false) {
  Deno.test(name, { ignore }, () => withFolder(fn));
}

/** Options for a call whose warnings do not matter. */
export const QUIET = { onWarning(): void {} };

/** Reads text or bytes, and gathers the warnings. */
export async function readWarned(input: string | Uint8Array, options = {}) {
  const warnings: string[] = [], bytes = typeof input === "string" ? encode(input) : input;
  const mesh = await readMesh(bytes, { ...options, onWarning: (text) => warnings.push(text) });
  return { mesh, warnings };
}

/** Writes to memory, and gathers the warnings. */
export async function written(mesh: DataSet, options: WriteMeshOptions) {
  const chunks: Uint8Array[] = [], warnings: string[] = [];
  const stream = new WritableStream<Uint8Array>({ write: (chunk) => void chunks.push(chunk) });
  await writeMesh(stream, mesh, { ...options, onWarning: (text) => warnings.push(text) });
  return { bytes: new Uint8Array(Buffer.concat(chunks)), warnings };
}

/** The nodes of each cell, as "0 1 2". */
export function cellsOf(mesh: Mesh): string[] {
  return contentsOf(mesh).cells.map(({ nodes }) => nodes.join(" "));
}
