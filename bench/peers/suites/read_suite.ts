import { existsSync, statSync, writeFileSync } from "node:fs";
import { type Mesh, readGrid, readMesh, RegularGrid, writeMesh } from "../../../mod.ts";
import {
  inputFile,
  python,
  requireAgreement,
  type Row,
  RUNS,
  scratchPath,
  type Suite,
  time,
} from "../harness.ts";

/** The files that read_inputs.py makes, by extension. */
const ENCODINGS: Record<string, string[]> = {
  vtu: ["zlib", "raw", "base64", "ascii", "lz4", "lzma"],
  vtk: ["binary", "ascii"],
  vtp: ["zlib"],
  vti: ["zlib", "raw"],
  vtr: ["zlib"],
  vts: ["zlib"],
  obj: ["ascii"],
  off: ["ascii"],
  ply: ["binary", "ascii"],
  stl: ["binary", "ascii"],
  msh: ["binary41", "ascii41", "binary22", "ascii22"],
};

async function fileOf(extension: string, encoding: string): Promise<string> {
  const path = scratchPath(`read-${encoding}.${extension}`);
  if (existsSync(path)) return path;
  if (extension === "off") writeOff(path, await readMesh(await fileOf("obj", "ascii")));
  else await python("read_inputs.py", await inputFile("tetrahedra"), path);
  return path;
}

/** Neither side writes OFF. */
function writeOff(path: string, { positions, connectivity, pointCount, cellCount }: Mesh): void {
  const rows = (values: Float64Array | Int32Array, start: string): string =>
    Array.from(values, (value, i) => (i % 3 ? " " : `\n${start}`) + value).join("");
  const counts = `${pointCount} ${cellCount} 0`;
  writeFileSync(path, `OFF\n${counts}${rows(positions, "")}${rows(connectivity, "3 ")}\n`);
}

/** The sums that read_peer.py describes. */
function sumsOf(mesh: Mesh): number[] {
  const { positions, connectivity, offsets: [, size] } = mesh;
  let nodeSum = 0, fieldSum = 0;
  connectivity.forEach((id, i) => {
    for (let k = 0; k < 3; k++) {
      nodeSum += (i % size + 1) * (k + 1) * Math.abs(positions[3 * id + k]);
    }
  });
  for (const value of mesh.pointFields.get("f")?.values ?? []) fieldSum += Math.abs(Number(value));
  return [mesh.pointCount, mesh.cellCount, nodeSum, fieldSum];
}

async function compareRead(name: string, path: string): Promise<Row[]> {
  const isGmsh = path.endsWith(".msh"), read = path.endsWith(".vti") ? readGrid : readMesh;
  // A read is short, and the first ones overlap the start of the workers.
  const runs = 2 * RUNS + 1;
  const { result, ...figures } = await time<Mesh | RegularGrid>(() => read(path), runs);
  const peer = await python<{ ms: number; sums: number[] }>("read_peer.py", path, String(runs));
  const sums = sumsOf(result instanceof RegularGrid ? result.toMesh() : result);
  // VTK keeps some formats in single precision.
  const agrees = sums.every((sum, i) => Math.abs(sum - peer.sums[i]) <= 1e-7 * sum);
  requireAgreement(agrees, `${name}: ${sums} against ${peer.sums}`);
  return [{
    name: `read: ${name}`,
    ...figures,
    peer: isGmsh ? "meshio" : "VTK",
    peerMs: peer.ms,
    target: isGmsh ? 2 : 1,
    note: `${(statSync(path).size / 1e6).toFixed(0)} MB`,
  }];
}

async function compareArrow(): Promise<Row[]> {
  const vtu = await inputFile("tetrahedra"), path = scratchPath("read-stored.arrow");
  const zlib = await time(() => readMesh(vtu), 3 * RUNS);
  await writeMesh(path, zlib.result);
  const { result, ...figures } = await time(() => readMesh(path), 3 * RUNS);
  requireAgreement(String(sumsOf(result)) === String(sumsOf(zlib.result)), "the stored mesh");
  return [{ name: "read: .arrow", ...figures, peer: "our zlib .vtu", peerMs: zlib.ms, target: 10 }];
}

const suite: Suite = {
  ...Object.fromEntries(
    Object.entries(ENCODINGS).flatMap(([extension, encodings]) =>
      encodings.map((encoding) => [
        `${extension}-${encoding}`,
        async () => compareRead(`${encoding} .${extension}`, await fileOf(extension, encoding)),
      ])
    ),
  ),
  hexahedra: async () => compareRead("zlib .vtu of hexahedra", await inputFile("hexahedra")),
  arrow: compareArrow,
};
export default suite;
