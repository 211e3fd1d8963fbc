import { CellType } from "../../../cells/cell_types.ts";
import { allocate } from "../../../core/shared_memory.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import { quote, SLICE_BYTES, type Source } from "../../source/source.ts";
import { LineScanner } from "../../text/line_scanner.ts";
import { allocateCells, buildMesh, faceType, type MeshParts } from "../mesh_parts.ts";
import { CornerValues } from "./corner_values.ts";

const SPACE = 32;
const MINUS = 45;
const SLASH = 47;
const ZERO = 48;
const LOWER_F = 102;
const LOWER_V = 118;

const FEWEST_CORNERS = new Map([["f", 3], ["fo", 3], ["l", 2], ["p", 1]]);
const LABELS = new Map([["o", "object"], ["g", "group"], ["usemtl", "material"]]);
const FREE_FORM = /^(curv2?|surf|bsp|bzp|cdc|cdp)$/;
const IGNORED = new Set(
  ("s mg vp vc vw mtllib maplib usemap lod bevel c_interp d_interp shadow_obj trace_obj ctech " +
    "stech cstype deg bmat step parm trim hole scrv sp end con res").split(" "),
);

/** How much of each kind a file holds. */
interface Counts {
  points: number;
  colors: number;
  normals: number;
  uvs: number;
  cells: number;
  corners: number;
  /** Lines that start with no keyword of the format, and the first of them. */
  strays: number;
  firstStray?: { at: number; word: string };
}

/** Reads the faces, lines and points of a Wavefront OBJ file. Its `v` lines are the points. */
export async function readObj(source: Source): Promise<Mesh> {
  const counts: Counts = {
    points: 0,
    colors: 0,
    normals: 0,
    uvs: 0,
    cells: 0,
    corners: 0,
    strays: 0,
  };
  const scanner = new LineScanner(source);
  while (countRecords(scanner, scanner.at + SLICE_BYTES, counts)) {
    await source.reach(scanner.at / 4);
  }
  // Only our own heading tells an empty mesh from a file that was cut before its first vertex.
  if (counts.points === 0 && !source.head.startsWith("# 0 vertices")) {
    throw source.error(scanner.at, 'vertices ("v x y z")', "none");
  }
  if (counts.firstStray) {
    const { at, word } = counts.firstStray;
    source.warn(
      `left out ${counts.strays} line(s) without an OBJ keyword, the first being ${quote(word)} ` +
        `in ${source.where(at)}`,
    );
  }
  const reader = new ObjReader(new LineScanner(source), counts);
  while (reader.readUpTo(reader.scanner.at + SLICE_BYTES)) {
    await source.reach((scanner.end + 3 * reader.scanner.at) / 4);
  }
  return buildMesh(source, 0, reader.finish());
}

/** Makes no string for the keywords that start nearly every line. */
function readKeyword(scanner: LineScanner): string {
  const { bytes, at } = scanner;
  const first = bytes[at];
  if (bytes[at + 1] === SPACE && (first === LOWER_V || first === LOWER_F)) {
    scanner.tokenStart = scanner.at++;
    return first === LOWER_V ? "v" : "f";
  }
  return scanner.word();
}

/** The first pass, which lets the second write straight into arrays of the right size. */
function countRecords(scanner: LineScanner, limit: number, counts: Counts): boolean {
  while (scanner.nextRecord()) {
    if (scanner.at > limit) return true;
    const keyword = readKeyword(scanner);
    const words = scanner.skipWords();
    if (keyword === "v") {
      counts.points++;
      counts.colors += +(words >= 6);
    } else if (keyword === "f" || FEWEST_CORNERS.has(keyword)) {
      counts.cells++;
      counts.corners += words;
    } else if (keyword === "vn") counts.normals++;
    else if (keyword === "vt") counts.uvs++;
    else if (!LABELS.has(keyword) && !IGNORED.has(keyword) && !FREE_FORM.test(keyword)) {
      // Passing over a damaged vertex would shift the numbers of all that follow.
      if (/^v[nt]?[-+.,;\d]/.test(keyword)) {
        throw scanner.unexpected("an OBJ keyword such as v or f");
      }
      counts.strays++;
      counts.firstStray ??= { at: scanner.tokenStart, word: keyword };
    }
  }
  return false;
}

class ObjReader {
  readonly #parts: MeshParts;
  readonly #colors?: Float32Array;
  readonly #normals: CornerValues;
  readonly #uvs: CornerValues;
  /** For each kind of label: the cells at which it changes, and to what. */
  readonly #labels = new Map<string, [firstCell: number, label: string][]>();
  #point = 0;
  #cell = 0;
  #freeForms = 0;

  constructor(readonly scanner: LineScanner, readonly counts: Counts) {
    const { points, cells, corners } = counts;
    const positions = allocate(Float64Array, 3 * points);
    const fields = { pointFields: new Map(), cellFields: new Map() };
    this.#parts = { positions, ...allocateCells(cells, corners), ...fields };
    if (counts.colors > 0) this.#colors = allocate(Float32Array, 3 * points).fill(NaN);
    this.#normals = new CornerValues(counts.normals, 3, points);
    this.#uvs = new CornerValues(counts.uvs, 2, points);
  }

  /** Reads the records that start before `limit`, and tells whether more follow. */
  readUpTo(limit: number): boolean {
    const { scanner } = this;
    while (scanner.nextRecord()) {
      if (scanner.at > limit) return true;
      const keyword = readKeyword(scanner);
      if (keyword === "v") this.#readVertex();
      else if (keyword === "f" || FEWEST_CORNERS.has(keyword)) this.#readCell(keyword);
      else if (keyword === "vn") this.#normals.read(scanner, "a normal", 3);
      else if (keyword === "vt") this.#uvs.read(scanner, "a texture coordinate", 1);
      else this.#readOther(keyword);
    }
    return false;
  }

  finish(): MeshParts {
    const { pointFields, cellFields } = this.#parts;
    if (this.#colors) pointFields.set("color", { values: this.#colors, components: 3 });
    const [normal, uv] = [this.#normals.toField(), this.#uvs.toField()];
    if (normal) pointFields.set("normal", normal);
    if (uv) pointFields.set("uv", uv);
    for (const [name, changes] of this.#labels) {
      const runs = [[0, ""] as const, ...changes]
        .map(([begin, label], i) => ({ begin, end: changes[i]?.[0] ?? this.#cell, label }))
        .filter(({ begin, end }) => end > begin);
      if (runs.every(({ label }) => label === runs[0].label)) continue;
      const values = new Array<string>(this.#cell);
      for (const { begin, end, label } of runs) values.fill(label, begin, end);
      cellFields.set(name, { values, components: 1 });
    }
    if (this.#freeForms > 0) {
      this.scanner.source.warn(`left out ${this.#freeForms} free-form curve(s) or surface(s)`);
    }
    return this.#parts;
  }

  /** `x y z`, then nothing, a weight, or a colour. */
  #readVertex(): void {
    const { scanner } = this;
    const { positions } = this.#parts;
    const start = 3 * this.#point++;
    for (let axis = 0; axis < 3; axis++) {
      positions[start + axis] = scanner.numberOnLine("a vertex");
    }
    if (!scanner.moreOnLine()) return;
    const extra = [];
    while (scanner.moreOnLine() && extra.length < 4) extra.push(scanner.number("a vertex"));
    scanner.endRecord("a vertex");
    if (extra.length >= 3) this.#colors?.set(extra.slice(0, 3), start);
  }

  #readCell(keyword: string): void {
    const { scanner } = this;
    const { bytes } = scanner;
    const { cellTypes, offsets, connectivity } = this.#parts;
    const cell = this.#cell++;
    let filled = offsets[cell];
    while (scanner.moreOnLine()) {
      scanner.tokenStart = scanner.at;
      const point = connectivity[filled++] = this.#index(this.#point, this.counts.points, "vertex");
      if (bytes[scanner.at] === SLASH) this.#readCorner(point);
      if (bytes[scanner.at] > SPACE && !"#\\".includes(String.fromCharCode(bytes[scanner.at]))) {
        throw scanner.unexpected("a corner such as 1, 1/2, 1//3 or 1/2/3");
      }
    }
    const size = filled - offsets[cell];
    offsets[cell + 1] = filled;
    const fewest = keyword === "f" ? 3 : FEWEST_CORNERS.get(keyword)!;
    if (size < fewest) throw scanner.endedEarly(`at least ${fewest} vertices after "${keyword}"`);
    if (fewest === 3) cellTypes[cell] = faceType(size);
    else if (fewest === 2) cellTypes[cell] = size === 2 ? CellType.line : CellType.polyLine;
    else cellTypes[cell] = size === 1 ? CellType.vertex : CellType.polyVertex;
  }

  /** `/uv`, `/uv/normal` or `//normal`. */
  #readCorner(point: number): void {
    const { scanner } = this;
    for (let slot = 0; slot < 2 && scanner.bytes[scanner.at] === SLASH; slot++) {
      const next = scanner.bytes[++scanner.at];
      if (next === SLASH || !(next > SPACE)) continue;
      const values = slot === 0 ? this.#uvs : this.#normals;
      // Some exporters number texture coordinates and normals that they never write.
      if (values.total === 0) this.#integer();
      else values.assign(point, this.#index(values.count, values.total, slot ? "vn" : "vt"));
    }
  }

  /** Counts from 1, or back from the last of the `seen` so far. */
  #index(seen: number, total: number, what: string): number {
    const number = this.#integer();
    const index = number < 0 ? seen + number : number - 1;
    if (index >= 0 && index < total) return index;
    throw this.scanner.unexpected(`a ${what} number from 1 to ${total} or from -${seen} to -1`);
  }

  #integer(): number {
    const { scanner } = this;
    const { bytes } = scanner;
    let at = scanner.at;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (sign < 0) at++;
    let value = 0;
    for (; at < bytes.length && (bytes[at] - ZERO) >>> 0 < 10; at++) {
      value = value * 10 + bytes[at] - ZERO;
    }
    scanner.at = at;
    return sign * value;
  }

  #readOther(keyword: string): void {
    const { scanner } = this;
    const start = scanner.at;
    scanner.skipWords();
    if (FREE_FORM.test(keyword)) this.#freeForms++;
    const name = LABELS.get(keyword);
    if (!name) return;
    const label = scanner.source.decode(scanner.bytes.subarray(start, scanner.at)).trim().replace(
      /\s+/g,
      " ",
    );
    if (!this.#labels.has(name)) this.#labels.set(name, []);
    this.#labels.get(name)!.push([this.#cell, label]);
  }
}
