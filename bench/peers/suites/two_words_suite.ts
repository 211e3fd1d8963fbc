import { decodeTwoWords, encodeTwoWords, type Mesh, readMesh, TwoWords } from "../../../mod.ts";
import { randomSphere, sameTriangles } from "../../../tests/codec/support.ts";
import {
  corpusFile,
  type Figures,
  figuresOf,
  requireAgreement,
  type Row,
  RUNS,
  type Suite,
  time,
} from "../harness.ts";
import { dracoDecode, dracoEncode } from "./draco.ts";

const CORPUS = [
  "test-models/cheburashka.obj",
  "test-models/fandisk.obj",
  "test-models/spot.obj",
  "vtk-data/horse.ply",
  "test-models/rocker-arm.obj",
  "ttk-data/fertility.vtu",
  "vtk-data/42400-IDGH.stl",
  "test-models/stanford-bunny.obj",
  "test-models/woody.obj",
];

async function compare(name: string, mesh: Mesh): Promise<Row[]> {
  // Small meshes take under a millisecond, so both sides get more runs.
  const runs = RUNS * Math.ceil(200_000 / mesh.pointCount);
  const encode = await time(() => encodeTwoWords(mesh), runs), { words, order } = encode.result;
  const decode = await time(() => decodeTwoWords(words), runs);
  const pack = await time(() => encodeTwoWords(mesh).words.toBytes(), runs);
  const unpack = await time(() => decodeTwoWords(TwoWords.fromBytes(pack.result)), runs);
  for (const { result } of [decode, unpack]) {
    requireAgreement(sameTriangles(result.map((id) => order[id]), mesh.connectivity), name);
  }
  const [standard, valence] = (["standard", "valence"] as const).map((kind) => {
    const { bytes, ms } = dracoEncode(mesh, kind, kind === "standard" ? runs : 1);
    const decoded = dracoDecode(bytes, runs);
    requireAgreement(decoded.triangles === mesh.cellCount, `Draco's triangles of ${name}`);
    return { bytes, encodeMs: ms, decodeMs: decoded.ms };
  });

  const used = mesh.pointCount - words.surgery.unusedPoints;
  const bits = ({ length }: ArrayLike<number>): string => (8 * length / used).toFixed(2);
  const row = (step: string, ours: Figures, peerMs: number, target: number): Row => (
    {
      name: `two words: ${step}, ${name}`,
      ...figuresOf(ours),
      peer: "Draco standard Edgebreaker",
      peerMs,
      target,
    }
  );
  return [
    {
      ...row("encode", encode, standard.encodeMs, 2),
      note: `surgery adds ${words.vertexCount - used} vertices`,
    },
    row("decode", decode, standard.decodeMs, 2),
    {
      ...row("encode to bytes", pack, standard.encodeMs, 1),
      note: `bits per vertex: ${bits(pack.result)}; Draco valence ${bits(valence.bytes)}, ` +
        `standard ${bits(standard.bytes)}`,
    },
    {
      ...row("decode from bytes", unpack, valence.decodeMs, 1),
      peer: "Draco valence Edgebreaker",
      note: `${(standard.decodeMs / unpack.ms).toFixed(2)}x the standard Edgebreaker`,
    },
  ];
}

const suite: Suite = {
  ...Object.fromEntries(CORPUS.map((file) => {
    const name = file.split("/")[1];
    return [name, async () => {
      const path = corpusFile(file);
      if (!path) return [];
      const mesh = await readMesh(path);
      await compare(name, mesh); // Lets the optimising compiler finish with both sides.
      return compare(name, mesh);
    }];
  })),
  random: () => compare("1M random vertices", randomSphere(1_000_000, 1)),
};
export default suite;
