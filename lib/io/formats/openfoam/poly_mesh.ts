/** Reads the files of a `polyMesh` folder. */
import { Growable } from "../../../core/growable.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { quote, type Source } from "../../source/source.ts";
import { checkIds, checkOffsets, checkPositions, type IdLists } from "../mesh_parts.ts";
import { type Dictionary, DictionaryParser, type Entry } from "./dictionary.ts";
import { CLOSE, type FoamScanner, OPEN } from "./scanner.ts";

/** Many short calls get a loop compiled sooner than one long one. */
const SLICE_FACES = 1 << 12;

/** A run of boundary faces. */
export interface Patch {
  /** The name under which fields give its values. */
  readonly name: string;
  /** The block that it belongs to; undefined where it only borders on another processor. */
  readonly block?: string;
  readonly groups: string[];
  readonly start: number;
  readonly count: number;
  /** The processor on its other side, if the two touch. */
  readonly neighbour?: number;
}

export function readPoints(scanner: FoamScanner): Float64Array {
  const { source, at } = scanner, positions = scanner.scalars(3, true, "the points");
  checkPositions(source, at, positions);
  return positions;
}

export function readFaces(scanner: FoamScanner, pointCount: number): IdLists {
  const { source, at, header } = scanner;
  const faces = header.className === "faceCompactList"
    ? { offsets: scanner.labels("the faces' offsets"), connectivity: scanner.labels("the faces") }
    : readFaceList(scanner);
  if (faces.offsets.length === 0) faces.offsets = new Int32Array(1);
  const { offsets, connectivity } = faces;
  checkOffsets(source, at, offsets);
  if (offsets.at(-1) !== connectivity.length) {
    throw source.error(at, `${offsets.at(-1)} points of faces`, connectivity.length);
  }
  for (let face = 0; face + 1 < offsets.length; face++) {
    const size = offsets[face + 1] - offsets[face];
    if (size < 3) throw source.error(at, "faces of 3 points or more", `${size} in face ${face}`);
  }
  checkIds(source, at, connectivity, pointCount);
  return faces;
}

function readFaceList(scanner: FoamScanner): IdLists {
  const what = "the faces", stated = scanner.listLength(what), room = Math.max(0, stated);
  scanner.requireRoom(4 * room, what);
  const offsets = new Growable<Int32Array>(Int32Array),
    nodes = new Growable<Int32Array>(Int32Array);
  const size = new Int32Array(1);
  offsets.values = allocate(Int32Array, room + 1);
  nodes.values = allocate(Int32Array, 4 * room);
  offsets.push(0);
  if (stated !== 0) scanner.expectMark(OPEN, what);
  for (let face = 0; stated < 0 ? scanner.peek() !== CLOSE : face < stated; face++) {
    if (!scanner.header.isBinary && face < stated) {
      // The last face of each slice takes the general way below.
      const end = Math.min(face + SLICE_FACES, stated - 1);
      face = scanner.fillPlainFaces(offsets.values, nodes.values, face, end);
      offsets.length = face + 1;
      nodes.length = offsets.values[face];
    }
    if (scanner.header.isBinary || scanner.peek() === OPEN) {
      for (const node of scanner.labels(what)) nodes.push(node);
    } else {
      scanner.fillLabels(size, 0, 1, what);
      if (size[0] < 0) throw scanner.unexpected("the number of points of a face");
      scanner.requireRoom(size[0], what);
      scanner.expectMark(OPEN, what);
      scanner.fillLabels(nodes.reserve(size[0]), nodes.length, nodes.length += size[0], what);
      scanner.expectMark(CLOSE, what);
    }
    offsets.push(nodes.length);
  }
  if (stated !== 0) scanner.expectMark(CLOSE, `${what}, after ${offsets.length - 1} items`);
  return {
    offsets: offsets.values.subarray(0, offsets.length),
    connectivity: nodes.values.subarray(0, nodes.length),
  };
}

/** The cell on one side of each of the first faces, of which there must be `least` or more. */
export function readFaceCells(scanner: FoamScanner, least: number, faceCount: number): Int32Array {
  const { source, at } = scanner, cells = scanner.labels("the cells of the faces");
  // Old versions give boundary faces the neighbour -1.
  let count = cells.length;
  while (count > least && cells[count - 1] === -1) count--;
  if (count < least || count > faceCount) {
    throw source.error(at, `cells for ${least ? "" : "at most "}${faceCount} faces`, count);
  }
  checkIds(source, at, cells.subarray(0, count), faceCount);
  return cells.subarray(0, count);
}

/** `faces` is the range of the boundary faces, if that is known. */
export async function readPatches(
  scanner: FoamScanner,
  caseFile: Source,
  faces = [0, Infinity],
): Promise<Patch[]> {
  const all = await new DictionaryParser(scanner, caseFile).namedDictionaries("patches");
  return all.map(([name, { items, source, at }]) => {
    const patch = items[0] as Dictionary, type = patch.first("type");
    const [start, count, neighbour] = ["startFace", "nFaces", "neighbProcNo"]
      .map((keyword) => patch.first(keyword) as number);
    const isWhole = Number.isInteger(start) && Number.isInteger(count) && count >= 0;
    if (!isWhole || (count > 0 && (start < faces[0] || start + count > faces[1]))) {
      const found = isWhole ? `${count} faces from ${start}` : "no startFace and nFaces";
      throw source.error(at, `the patch ${quote(name)} to lie on boundary faces`, found);
    }
    const groups = patch.get("inGroups")?.items.find(Array.isArray) ?? [];
    const common = {
      name,
      start,
      count,
      groups: groups.filter((each) => typeof each === "string"),
    };
    if (type === "processor") return { ...common, neighbour };
    const referred = type === "processorCyclic" && patch.first("referPatch");
    return { ...common, block: typeof referred === "string" ? referred : name };
  });
}

/** The zones of a file, by name. */
export function readZones(scanner: FoamScanner, caseFile: Source): Promise<[string, Entry][]> {
  return new DictionaryParser(scanner, caseFile).namedDictionaries("zones");
}

export function cellsOfZone({ items, source, at }: Entry, cellCount: number): Int32Array {
  const list = (items[0] as Dictionary).get("cellLabels")?.items.at(-1);
  if (list === 0) return new Int32Array(0);
  if (!(list instanceof Int32Array) && !(Array.isArray(list) && list.every(Number.isInteger))) {
    throw source.error(at, "a list of cells as cellLabels", "none");
  }
  const cells = allocate(Int32Array, list.length);
  cells.set(list as number[]);
  checkIds(source, at, cells, cellCount);
  return cells;
}
