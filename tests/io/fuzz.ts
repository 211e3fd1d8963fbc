/**
 * Mutates files of every format and reads them: `deno task fuzz [seconds] [seed]`. The only right
 * outcomes are a valid mesh and a MeshframeError, and soon. A third argument keeps the seeds whose
 * names hold it. A format adds seeds by a `fuzz_seeds.ts` in its folder of tests; see seeds.ts.
 */
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { describeFile, Mesh, type MeshFormat, MeshframeError, readMesh } from "../../mod.ts";
import { seededRandom } from "../support/random.ts";
import { SAMPLES } from "./samples.ts";
import { type Seed, seedsOfFormats, withSeed } from "./seeds.ts";
import { encode, fixturePath, QUIET, readWarned, VTK_FIXTURES, written } from "./support.ts";

const SLOWEST_MS = 5000;
const WORDS = [
  "-1",
  "0",
  "1e999",
  "nan",
  "255",
  "65536",
  "2147483647",
  "4294967296",
  "9".repeat(16),
  "0.5",
  '"',
  "<",
  "\\\n",
  "#",
];
const BYTES = [0, 1, 10, 32, 127, 128, 255];

export async function fuzzSeeds(): Promise<Seed[]> {
  const inFolder = (folder: string) =>
    [...Deno.readDirSync(fixturePath(folder))].map(({ name }) => `${folder}/${name}`).sort();
  const tables = inFolder("tables").filter((name) => name.includes("points"));
  const files = [
    ...VTK_FIXTURES,
    ...inFolder("gmsh"),
    ...tables,
    "pieces/joined.vti",
    "grid_version_1.arrow",
  ];
  const seeds = files.map((name) => ({
    name,
    bytes: Deno.readFileSync(fixturePath(name)) as Uint8Array,
  }));
  for (const [format, text] of Object.entries(SAMPLES)) {
    seeds.push({ name: `sample.${format}`, bytes: encode(text) });
  }
  seeds.push({
    name: "semicolons.csv",
    bytes: encode("Title;;\nX;Y;Z\n1,5;2;3\n;;\n4;1.000,25;6\n"),
  });
  seeds.push({ name: "gzipped.obj", bytes: gzipSync(SAMPLES.obj) });
  const { mesh } = await readWarned(SAMPLES.ply);
  for (const format of ["ply", "stl", "arrow", "vtp"] as const) {
    seeds.push({ name: `written.${format}`, bytes: (await written(mesh, { format })).bytes });
  }
  const { bytes } = await written((await readWarned(SAMPLES.stl)).mesh, { format: "twm" });
  seeds.push({ name: "written.twm", bytes });
  return [
    ...seeds.map((seed) => ({ ...seed, format: seed.name.split(".")[1] as MeshFormat })),
    ...await seedsOfFormats(),
  ];
}

function mutate(bytes: Uint8Array, random: () => number): Uint8Array {
  const below = (count: number): number => Math.floor(random() * count);
  const at = below(bytes.length), end = at + 1 + below(random() < 0.7 ? 4 : 200);
  const splice = (from: number, to: number, part: ArrayLike<number>): Uint8Array =>
    Buffer.concat([bytes.subarray(0, from), Uint8Array.from(part), bytes.subarray(to)]);
  const text = Buffer.from(bytes).toString("latin1"), digits = /\d+/g;
  digits.lastIndex = at;
  const { index = at, 0: number = "" } = digits.exec(text) ?? {};
  const mutations = [
    () => splice(at, at + 1, [below(256)]),
    () => splice(at, at + 1, [bytes[at] ^ 1 << below(8)]),
    () => splice(at, at + 4, Array(4).fill(BYTES[below(BYTES.length)])),
    () => splice(at, end, []),
    () => splice(at, at, bytes.subarray(at, end)),
    () => bytes.subarray(0, at),
    () => splice(index, index + number.length, encode(WORDS[below(WORDS.length)])),
    () => splice(index, index + number.length, encode(String(Number(number) + below(5) - 2))),
  ];
  return mutations[below(mutations.length)]();
}

/** Reads one mutant, which depends only on the seed file and `trial`. True if it is refused. */
export async function fuzzOnce(seed: Seed, trial: number): Promise<boolean> {
  const random = seededRandom(trial), start = performance.now();
  const { name, format } = seed, files = { [name]: seed.bytes, ...seed.companions };
  const names = Object.keys(files), victim = names[trial % names.length];
  do files[victim] = mutate(files[victim], random); while (random() < 0.3);
  const options = {
    ...QUIET,
    limits: { decompressedBytes: 1 << 24 },
    format: Math.floor(trial / names.length) % 4 ? format : undefined,
  };
  try {
    const refusal = (error: unknown): undefined => {
      if (!(error instanceof MeshframeError)) throw error;
    };
    const mutant = { ...seed, bytes: files[name], companions: seed.companions && files };
    const mesh = await withSeed(mutant, async (input) => {
      if (trial % 3 === 0) await describeFile(input, options).catch(refusal);
      return await readMesh(input, options).catch(refusal);
    });
    // Making the mesh again checks all of it, whatever the reader skipped.
    if (mesh) Mesh.fromArrow(mesh);
    if (performance.now() - start > SLOWEST_MS) throw new Error("It took too long");
    return !mesh;
  } catch (cause) {
    throw new Error(`${name} failed in trial ${trial}`, { cause });
  }
}

if (import.meta.main) {
  const [seconds = 300, first = Date.now() % 1e9] = Deno.args.slice(0, 2).map(Number);
  const seeds = (await fuzzSeeds()).filter(({ name }) => name.includes(Deno.args[2] ?? ""));
  console.log(`Fuzzing ${seeds.length} files for ${seconds} s from seed ${first}`);
  let reads = 0, refused = 0;
  for (let trial = first, end = Date.now() + 1000 * seconds; Date.now() < end; trial++) {
    for (const seed of seeds) refused += +await fuzzOnce(seed, trial);
    reads += seeds.length;
  }
  console.log(`${reads} reads: ${refused} refused, and the rest valid meshes`);
}
