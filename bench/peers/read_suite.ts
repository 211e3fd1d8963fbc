import { readMesh } from "../../lib/io/mod.ts";
import {
  inputFile,
  loadArray,
  python,
  requireAgreement,
  type Row,
  RUNS,
  scratchPath,
  type Suite,
  time,
} from "./harness.ts";

/** A read is short, and the first ones overlap the start of the workers. */
const READS = 3 * RUNS;

async function compareRead(input: string): Promise<Row[]> {
  const path = await inputFile(input);
  const { ms, firstMs, result: mesh } = await time(() => readMesh(path), READS);
  const out = scratchPath("read-answer.bin");
  const peer = await python<{ ms: number }>("read_peer.py", path, String(READS), out);

  const theirs = loadArray(Float64Array, out);
  const { positions, offsets, connectivity, cellTypes } = mesh;
  let at = 0;
  for (const ours of [positions, offsets, connectivity, cellTypes, mesh.pointField("f").values]) {
    requireAgreement(ours.every((value) => value === theirs[at++]), `the arrays of ${input}`);
  }
  requireAgreement(at === theirs.length, `the size of ${input}`);
  return [{
    name: `read: zlib .vtu of 1M ${input}`,
    ms,
    peer: "vtkXMLUnstructuredGridReader",
    peerMs: peer.ms,
    target: 1,
    note: `first run ${firstMs.toFixed(0)} ms`,
  }];
}

const suite: Suite = {
  tetrahedra: () => compareRead("tetrahedra"),
  hexahedra: () => compareRead("hexahedra"),
};
export default suite;
