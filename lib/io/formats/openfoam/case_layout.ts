/** The times, pieces and regions of a case, as its folders show them. */
import { posix } from "node:path";
import type { CaseFiles, Piece } from "./case_files.ts";

const TIME = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const COLLATED_FOLDER = /^processors(\d*)(?:_(\d+)-\d+)?$/;
const WHOLE: Piece = { folder: "", block: 0, processor: 0 };

/** One way in which a case is stored: whole, or decomposed. */
export interface Storage {
  readonly pieces: Piece[];
  /** The names of the time folders, in order. */
  readonly times: string[];
  /** For each region, of which "" is the default one, the folders that hold a mesh of it. */
  readonly meshFolders: Map<string, string[]>;
}

/** A time folder, or `constant` in a case that has none. */
export interface Step {
  readonly folder: string;
  readonly storage: Storage;
}

/** The steps of a case. There is at least one. */
export async function findSteps(files: CaseFiles): Promise<Step[]> {
  const whole = storageOf(files, [WHOLE]), pieces = await findPieces(files);
  const decomposed = pieces.length > 0 ? storageOf(files, pieces) : undefined;
  const wholeTimes = new Set(whole.times.map(Number));
  const isReconstructed = whole.meshFolders.size > 0 &&
    (decomposed?.times ?? []).every((time) => wholeTimes.has(Number(time)));
  // A later storage takes the place of an earlier one at the times that both have.
  const storages = (isReconstructed || !decomposed ? [whole] : [whole, decomposed])
    .filter(({ meshFolders }) => meshFolders.size > 0);
  if (storages.length === 0) throw files.lack("the mesh", "constant/polyMesh");
  const steps = new Map<number, Step>();
  for (const storage of storages) {
    for (const folder of storage.times) steps.set(Number(folder), { folder, storage });
  }
  if (steps.size === 0) return [{ folder: "constant", storage: storages.at(-1)! }];
  return [...steps].sort(([a], [b]) => a - b).map(([, step]) => step);
}

/** The path, within each piece, of the latest copy of a mesh file at a step. */
export function findMeshFile(
  files: CaseFiles,
  { folder, storage }: Step,
  region: string,
  name: string,
): string {
  const pathIn = (folder: string): string => posix.join(folder, region, "polyMesh", name);
  const found = storage.meshFolders.get(region)?.findLast((each) =>
    !(Number(each) > Number(folder)) && files.has(storage.pieces[0].folder, pathIn(each))
  );
  return pathIn(found ?? "constant");
}

function timesIn(files: CaseFiles, folder: string): string[] {
  return (files.names(folder) ?? []).filter((name) => TIME.test(name))
    .filter((name) => files.names(folder, name)).sort((a, b) => Number(a) - Number(b));
}

function storageOf(files: CaseFiles, pieces: Piece[]): Storage {
  const [{ folder }] = pieces, times = timesIn(files, folder);
  const holdsMesh = (time: string, region: string): boolean =>
    ["points", "faces"].some((name) => files.has(folder, time, region, "polyMesh", name));
  const regions = ["constant", ...times.slice(0, 1)].flatMap((time) =>
    (files.names(folder, time) ?? []).filter((name) =>
      files.reaches(folder, time, name, "polyMesh")
    )
  );
  const meshFolders = new Map<string, string[]>();
  for (const region of new Set(["", ...regions])) {
    const found = ["constant", ...times].filter((time) => holdsMesh(time, region));
    if (found.length > 0) meshFolders.set(region, found);
  }
  return { pieces, times, meshFolders };
}

async function findPieces(files: CaseFiles): Promise<Piece[]> {
  const names = files.names(".")!, pieces: Piece[] = [];
  const collated = names.map((name) => COLLATED_FOLDER.exec(name)).filter((match) => !!match);
  // Of several decompositions, the first.
  for (const [folder, count, first = "0"] of collated) {
    if (count !== collated[0][1]) continue;
    const [[region, [time]] = ["", ["constant"]]] = storageOf(files, [{ ...WHOLE, folder }])
      .meshFolders;
    const blocks = await files.blocks(posix.join(folder, time, region, "polyMesh", "boundary"));
    blocks.forEach((_, block) => pieces.push({ folder, block, processor: Number(first) + block }));
  }
  for (const folder of pieces.length > 0 ? [] : names) {
    const number = /^processor(\d+)$/.exec(folder)?.[1];
    if (number) pieces.push({ folder, block: 0, processor: Number(number) });
  }
  return pieces.sort((a, b) => a.processor - b.processor);
}
