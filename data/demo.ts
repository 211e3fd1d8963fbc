/**
 * `deno task demo [file]` reads a mesh, probes it at a million points, and writes the answers as an
 * Arrow table and the mesh as a picture, both to `out/`.
 */
import { mkdir } from "node:fs/promises";
import { basename, join, parse, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { CELL_DIMENSIONS } from "../lib/cells/cell_types.ts";
import { plotMesh } from "../lib/plot/mod.ts";
import { CellType, Mesh, MeshframeError, probe, readMesh, writeTable } from "../mod.ts";

const PROBES = 1_000_000;
const PROBES_PER_CELL = 50;
const OUT = "out";
const SAMPLE = fileURLToPath(new URL("heat_sink.vtu", import.meta.url));

function pointsInBounds({ bounds }: Mesh): Float64Array {
  return new Float64Array(3 * PROBES).map((_, i) => {
    const low = bounds[2 * (i % 3)], high = bounds[2 * (i % 3) + 1];
    return low + Math.random() * (high - low);
  });
}

/** Points on random cells: those in a box would miss a surface. */
function pointsOnCells(mesh: Mesh): Float64Array {
  const points = new Float64Array(3 * PROBES);
  for (let first = 0; first < PROBES; first += PROBES_PER_CELL) {
    const cell = mesh.cell(Math.floor(Math.random() * mesh.cellCount));
    for (let i = first; i < first + PROBES_PER_CELL && cell.type !== CellType.empty; i++) {
      // Parametric coordinates that add up to less than 1 lie in every kind of cell.
      const r = Math.random();
      points.set(cell.toWorld([r, (1 - r) * Math.random(), 0]), 3 * i);
    }
  }
  return points;
}

async function timed<T>(work: () => T | Promise<T>): Promise<[T, string]> {
  const start = performance.now();
  return [await work(), `${Math.round(performance.now() - start)} ms`];
}

async function demo(file: string): Promise<void> {
  const [mesh, readTime] = await timed(() => readMesh(file));
  console.log(`Read ${basename(file)} in ${readTime}\n\n${mesh}\n`);
  if (mesh.cellCount === 0) throw new MeshframeError(`${file} has no cells to probe`);

  const isSolid = mesh.cellTypes.some((type) => CELL_DIMENSIONS[type] === 3);
  const positions = isSolid ? pointsInBounds(mesh) : pointsOnCells(mesh);
  const [answers, probeTime] = await timed(() => probe(mesh, positions));
  const hits = PROBES - answers.getChild("cell")!.nullCount;
  console.log(
    `Probed ${PROBES.toLocaleString("en")} random points ${isSolid ? "in its box" : "on it"} ` +
      `in ${probeTime}, index build included: ${hits.toLocaleString("en")} lie in a cell`,
  );

  await mkdir(OUT, { recursive: true });
  const stem = join(OUT, parse(file).name);
  await writeTable(`${stem}_probes.arrow`, Mesh.from({ positions }).points.assign(answers));
  console.log(`Wrote ${stem}_probes.arrow`);
  const names = [...mesh.pointFields.keys(), ...mesh.cellFields.keys()];
  const field = names.find((name) => !/^normals?$/i.test(name));
  await plotMesh(mesh, { field, title: basename(file) }).save(`${stem}.svg`);
  console.log(`Wrote ${stem}.svg`);
}

const [file = SAMPLE, ...extra] = Deno.args;
if (extra.length > 0 || file.startsWith("-")) {
  console.error("Usage: deno task demo [mesh file]");
  Deno.exit(2);
}
try {
  // A task runs in the project's root; INIT_CWD is where it was typed.
  await demo(file.includes("://") ? file : resolve(Deno.env.get("INIT_CWD") ?? ".", file));
} catch (error) {
  if (!(error instanceof MeshframeError)) throw error;
  console.error(`error: ${error.message}`);
  Deno.exit(1);
}
