import { assertMatch, assertRejects } from "@std/assert";
import { Buffer } from "node:buffer";
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readMesh, writeMesh, type WriteMeshOptions } from "../../lib/io/mod.ts";
import { CellType, type Fields, FormatError, type Mesh, type RegularGrid } from "../../mod.ts";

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
  Deno.test(name, { ignore }, async () => {
    const folder = await Deno.makeTempDir();
    try {
      await fn(folder);
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  });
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
export async function written(mesh: Mesh | RegularGrid, options: WriteMeshOptions) {
  const chunks: Uint8Array[] = [], warnings: string[] = [];
  const stream = new WritableStream<Uint8Array>({ write: (chunk) => void chunks.push(chunk) });
  await writeMesh(stream, mesh, { ...options, onWarning: (text) => warnings.push(text) });
  return { bytes: new Uint8Array(Buffer.concat(chunks)), warnings };
}

/** The nodes of each cell, as "0 1 2". */
export function cellsOf(mesh: Mesh): string[] {
  return contentsOf(mesh).cells.map(({ nodes }) => nodes.join(" "));
}

/** The Python of `$MESHFRAME_VENV`, if it has the readers that check our files. */
export const ORACLE_PYTHON = findOracles();
export const ORACLE_NOTICE = ORACLE_PYTHON
  ? ""
  : " (skipped: MESHFRAME_VENV lacks VTK, Gmsh or pyarrow)";

function findOracles(): string | undefined {
  const venv = Deno.env.get("MESHFRAME_VENV");
  if (!venv) return undefined;
  const python = join(venv, Deno.build.os === "windows" ? "Scripts" : "bin", "python");
  const check =
    "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))";
  return spawnSync(python, ["-c", check, "vtk", "gmsh", "pyarrow"]).status === 0
    ? python
    : undefined;
}

/** A test with a folder and a way to run a script of this one, skipped if there is no Python. */
export function pythonTest(
  name: string,
  fn: (
    folder: string,
    run: (script: string, ...args: string[]) => ReturnType<typeof JSON.parse>,
  ) => Promise<void>,
): void {
  const run = (script: string, ...args: string[]) => {
    const options = { encoding: "utf8", maxBuffer: 1 << 28 } as const;
    return JSON.parse(
      execFileSync(ORACLE_PYTHON!, [fixturePath(`../${script}`), ...args], options),
    );
  };
  folderTest(name + ORACLE_NOTICE, (folder) => fn(folder, run), !ORACLE_PYTHON);
}
